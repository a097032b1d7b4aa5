import { spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { twinyard } from './cli.ts';
import { folderWith } from './files.ts';
import { skipIfQuick } from './quick.ts';

/** What `twinyard init` writes. Links to this checkout's packages stand in for `npm install`. */
export function initProject(example, files = {}) {
  const folder = folderWith(files);
  twinyard(['init', example, '.'], folder);
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(resolve('.'), join(folder, 'node_modules/twinyard'));
  for (const name of ['xstate', 'vitest', '@types']) {
    symlinkSync(resolve('node_modules', name), join(folder, 'node_modules', name));
  }
  return folder;
}

/** Without what npm and the test runner have added. */
export function userEnvironment() {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(VITEST|npm_(?!config_registry)|CI$)/.test(name),
  );
  const path = process.env.PATH.split(':').filter(
    (folder) => !folder.endsWith('node_modules/.bin'),
  );
  return { ...Object.fromEntries(inherited), PATH: path.join(':'), NO_COLOR: '1' };
}

/** Runs the project's own `npm test`. */
export function npmTest(folder) {
  skipIfQuick();
  const env = { ...userEnvironment(), PATH: `${resolve('node_modules/.bin')}:${process.env.PATH}` };
  const { status, stdout, stderr } = spawnSync('npm', ['test'], {
    cwd: folder,
    env,
    encoding: 'utf8',
  });
  return { status, output: stdout + stderr };
}
