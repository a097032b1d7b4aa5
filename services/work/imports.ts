/** Finds all that a user's module is made of. */
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, isAbsolute, join, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { hashOf, hashOfCode } from '../system/hashes.ts';

/** Matches an import's specifier. It also matches in comments and strings, which does no harm. */
const IMPORT = /\b(?:from|import|require)\s*\(?\s*['"`]([^'"`\n]+)['"`]/g;
const PACKAGE_NAME = /^(@\w[\w.-]*\/)?\w[\w.-]*/;
/** The packages that are not packed, because a module is given the running process's copies. */
const PROVIDED = ['twinyard', 'xstate'];

export interface Imports {
  /** The paths of the module and of all files that it imports. The module itself comes first. */
  readonly files: readonly string[];
  /** The folder of each imported package, by package name. */
  readonly packages: ReadonlyMap<string, string>;
}

export async function importsOf(module: string): Promise<Imports> {
  const jiti = (await import('jiti')).createJiti(import.meta.url, { fsCache: false });
  const files = new Set([realpathSync(module)]);
  const packages = new Map<string, string>();
  for (const file of files) {
    for (const [, specifier = ''] of readFileSync(file, 'utf8').matchAll(IMPORT)) {
      const name = PACKAGE_NAME.exec(specifier)?.[0];
      if (specifier.startsWith('.') || isAbsolute(specifier)) {
        const url = jiti.esmResolve(specifier, { parentURL: pathToFileURL(file), try: true });
        if (url && statSync(fileURLToPath(url)).isFile()) files.add(fileURLToPath(url));
      } else if (name && !PROVIDED.includes(name) && !isBuiltin(specifier)) {
        const folder = findPackage(name, dirname(file));
        if (folder) packages.set(name, folder);
      }
    }
  }
  return { files: [...files], packages };
}

export function findPackage(name: string, from: string): string | undefined {
  const folder = join(from, 'node_modules', name);
  if (existsSync(join(folder, 'package.json'))) return realpathSync(folder);
  return dirname(from) === from ? undefined : findPackage(name, dirname(from));
}

/**
 * Hashes an installed package by its package.json, and a linked one by all its code, since that may
 * change without a new version.
 */
export function hashOfPackage(folder: string): string {
  const isInstalled = folder.split(sep).includes('node_modules');
  return isInstalled ? hashOf(readFileSync(join(folder, 'package.json'))) : hashOfCode(folder);
}
