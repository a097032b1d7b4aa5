import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The folder that holds package.json, the examples and the .proto files. */
export const PACKAGE_ROOT = rootAbove(fileURLToPath(import.meta.url));

/** The folders that hold Twinyard's running code: the source folders, or `dist` for the bundle. */
export const CODE_FOLDERS = (
  import.meta.url.endsWith('.ts') ? ['proto', 'plant', 'controllers', 'services'] : ['dist']
).map((folder) => join(PACKAGE_ROOT, folder));

interface Manifest {
  readonly version: string;
  readonly exports: Readonly<Record<string, string>>;
  readonly dependencies: Readonly<Record<string, string>>;
  readonly peerDependencies: Readonly<Record<string, string>>;
  readonly devDependencies: Readonly<Record<string, string>>;
}

export function readManifest(): Manifest {
  return JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')) as Manifest;
}

function rootAbove(path: string): string {
  const folder = dirname(path);
  return folder === path || existsSync(join(folder, 'package.json')) ? folder : rootAbove(folder);
}
