import { sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { EnvironmentError, messageOf } from '../system/environment-error.ts';
import { CODE_FOLDERS } from '../system/package-root.ts';
import { InputError } from './errors.ts';

const OWN_FOLDERS = CODE_FOLDERS.flatMap((folder) => {
  const path = `${folder}${sep}`;
  return [path, pathToFileURL(path).href];
});

/**
 * Returns the frames of an error's stack trace that are in the user's own code. Frames below
 * `Run.step`, which belong to the code that drives the run, are left out.
 */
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

/** Returns an error's message, followed by the stack frames that are in the user's code. */
export function withUserFrames(error: unknown): string {
  return [messageOf(error).trim(), ...userFrames(error)].join('\n    ');
}

/**
 * Calls a function that may be a user's. What their code throws or rejects with becomes an
 * `InputError` that names `subject`.
 */
export function inUserCode<Result>(subject: string, call: () => Result): Result {
  try {
    const result = call();
    if (!(result instanceof Promise)) return result;
    return result.catch((error: unknown) => {
      throw blamed(subject, error);
    }) as Result;
  } catch (error) {
    throw blamed(subject, error);
  }
}

/** Turns an error that a user's code has thrown into an `InputError`. Any other stays as it is. */
export function blamed(subject: string, error: unknown): unknown {
  const isExplained = error instanceof InputError || error instanceof EnvironmentError;
  if (isExplained || (error instanceof Error && userFrames(error).length === 0)) return error;
  return new InputError(`${subject} failed: ${withUserFrames(error)}`, { cause: error });
}
