import { inspect } from 'node:util';
import { CommanderError } from 'commander';
import { EnvironmentError, InputError, messageOf } from '../errors.ts';
import { print, printJson } from './terminal.ts';

export const EXIT = { done: 0, failed: 1, badInput: 2, environment: 3 } as const;

/** Tells the user what went wrong, and returns the exit status. */
export function reportError(error: unknown, flags: { json: boolean; debug: boolean }): number {
  if (error instanceof CommanderError && error.exitCode === 0) return EXIT.done;
  const problems = error instanceof InputError ? error.problems : [messageOf(error)];
  if (flags.json) printJson({ error: { message: problems.join('\n'), problems } });

  // Commander has said its piece already.
  if (error instanceof CommanderError) return EXIT.badInput;
  print(
    process.stderr,
    problems.map((problem) => `error: ${problem}`),
  );
  if (flags.debug) print(process.stderr, [inspect(error)]);

  if (error instanceof InputError) return EXIT.badInput;
  if (error instanceof EnvironmentError) return EXIT.environment;
  if (!flags.debug) print(process.stderr, ['This is a fault in Twinyard. --debug shows where.']);
  return EXIT.failed;
}
