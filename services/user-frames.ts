import { sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf } from './errors.ts';
import { CODE_FOLDERS } from './package-root.ts';

const OWN_FOLDERS = CODE_FOLDERS.flatMap((folder) => {
  const path = `${folder}${sep}`;
  return [path, pathToFileURL(path).href];
});

/** The lines of an error's stack trace that are in the user's own code, but not in what drives the run. */
export function userFrames(error: unknown): string[] {
  const stack = error instanceof Error ? (error.stack ?? '') : '';
  const notTheUsers = [...OWN_FOLDERS, 'node_modules', 'node:'];
  return stack
    .split(/^\s*at Run\.step/m)[0]!
    .split('\n')
    .map((line) => line.trim())
    .filter((line) => /^at .*:\d+:\d+\)?$/.test(line))
    .filter((line) => !notTheUsers.some((mark) => line.includes(mark)));
}

/** What a user's code threw, and where. */
export function withUserFrames(error: unknown): string {
  return [messageOf(error).trim(), ...userFrames(error)].join('\n    ');
}
