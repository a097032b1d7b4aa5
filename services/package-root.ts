import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The folder that holds `services/`: the checkout, or its `dist/` once built. */
export const CODE_ROOT = dirname(dirname(fileURLToPath(import.meta.url)));

/** The folder that holds package.json, the examples and the .proto files. */
export const PACKAGE_ROOT = existsSync(join(CODE_ROOT, 'package.json'))
  ? CODE_ROOT
  : dirname(CODE_ROOT);

interface Manifest {
  readonly version: string;
  readonly dependencies: Readonly<Record<string, string>>;
  readonly peerDependencies: Readonly<Record<string, string>>;
  readonly devDependencies: Readonly<Record<string, string>>;
}

export function readManifest(): Manifest {
  return JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')) as Manifest;
}
