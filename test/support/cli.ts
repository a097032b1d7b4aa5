import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { skipIfQuick } from './quick.ts';

export const CLI = resolve('dist/services/cli/main.js');

/** Runs the built command line in a process of its own. */
export function twinyard(args, cwd?) {
  skipIfQuick();
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
    cwd,
    encoding: 'utf8',
  });
  return { status, stdout, stderr };
}
