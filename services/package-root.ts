import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The folder that holds `services/`: the checkout, or its `dist/` once built. */
export const CODE_ROOT = dirname(dirname(fileURLToPath(import.meta.url)));

/** The folder that holds package.json, the examples and the .proto files. */
export const PACKAGE_ROOT = existsSync(join(CODE_ROOT, 'package.json'))
  ? CODE_ROOT
  : dirname(CODE_ROOT);
