import { spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { twinyard } from './cli.ts';
import { folderWith } from './files.ts';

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

/** Runs the project's own `npm test`. */
export function npmTest(folder) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(VITEST|npm_|CI$)/.test(name),
  );
  const path = `${resolve('node_modules/.bin')}:${process.env.PATH}`;
  const env = { ...Object.fromEntries(inherited), PATH: path, NO_COLOR: '1' };
  const { status, stdout, stderr } = spawnSync('npm', ['test'], {
    cwd: folder,
    env,
    encoding: 'utf8',
  });
  return { status, output: stdout + stderr };
}
