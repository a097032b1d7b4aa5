/** What makes an example's folder a project whose types are checked and whose tests run. */
import { sep } from 'node:path';
import { PACKAGE_ROOT, readManifest } from '../package-root.ts';

export function projectFiles(): Record<string, string> {
  const { version, dependencies, devDependencies } = readManifest();
  const isInstalled = PACKAGE_ROOT.split(sep).includes('node_modules');
  const tools = ['@types/node', 'typescript', 'vitest'].map(
    (name) => [name, devDependencies[name]] as const,
  );
  const manifest = {
    private: true,
    type: 'module',
    scripts: { start: 'twinyard run .', test: 'tsc && vitest run', fuzz: 'twinyard fuzz .' },
    dependencies: {
      twinyard: isInstalled ? `^${version}` : `file:${PACKAGE_ROOT}`,
      xstate: dependencies.xstate,
    },
    devDependencies: Object.fromEntries(tools),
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
