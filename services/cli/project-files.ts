/** What makes an example's folder a project whose types are checked and whose tests run. */
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { PACKAGE_ROOT, readManifest } from '../system/package-root.ts';

/** Returns the versions of the packages that a project's tests need, keyed by package name. */
export function testTools(): Record<string, string> {
  const { devDependencies } = readManifest();
  const names = ['@types/node', 'typescript', 'vitest'];
  return Object.fromEntries(names.map((name) => [name, devDependencies[name]!]));
}

export function projectFiles(): Record<string, string> {
  const { dependencies } = readManifest();
  const manifest = {
    private: true,
    type: 'module',
    scripts: { start: 'twinyard run .', test: 'tsc && vitest run', fuzz: 'twinyard fuzz .' },
    dependencies: {
      twinyard: ownSource(),
      xstate: dependencies.xstate,
    },
    devDependencies: testTools(),
  };
  const compilerOptions = {
    target: 'es2023',
    module: 'nodenext',
    types: ['node'],
    strict: true,
    allowImportingTsExtensions: true,
    skipLibCheck: true,
    noEmit: true,
  };
  const json = (value: object): string => `${JSON.stringify(value, null, 2)}\n`;
  return {
    'package.json': json(manifest),
    'tsconfig.json': json({ compilerOptions }),
    '.gitignore': 'node_modules/\nout/\n',
  };
}

/**
 * Returns the specifier by which a new project depends on Twinyard. It is that of the project that
 * installed this copy (a tarball, a git URL or a version), or else this copy's own folder.
 */
function ownSource(): string {
  const project = dirname(dirname(PACKAGE_ROOT));
  const file = join(project, 'package.json');
  const isInstalled = basename(dirname(PACKAGE_ROOT)) === 'node_modules' && existsSync(file);
  const { dependencies, devDependencies } = (
    isInstalled ? JSON.parse(readFileSync(file, 'utf8')) : {}
  ) as Record<string, Record<string, string> | undefined>;
  const source = dependencies?.twinyard ?? devDependencies?.twinyard ?? `file:${PACKAGE_ROOT}`;
  return source.startsWith('file:')
    ? `file:${resolve(project, source.slice('file:'.length))}`
    : source;
}
