import { inspect } from 'node:util';
import { CommanderError } from 'commander';
import { EnvironmentError, messageOf } from '../system/environment-error.ts';
import { print, printJson } from '../text/console.ts';
import { InputError } from '../text/errors.ts';
import { formatNumber } from '../text/format.ts';
import { withoutPasswords } from '../text/secrets.ts';

export const EXIT = { done: 0, failed: 1, badInput: 2, environment: 3, interrupted: 130 } as const;

/** The most problems to print, lest the first scroll away. `check` and `--json` give them all. */
const MAX_PROBLEMS_SHOWN = 20;

interface ErrorFlags {
  readonly json: boolean;
  readonly debug: boolean;
  readonly listsAll: boolean;
}

/** Tells the user what went wrong, and returns the exit status. */
export function reportError(error: unknown, flags: ErrorFlags): number {
  if (error instanceof CommanderError && error.exitCode === 0) return EXIT.done;
  const problems =
    error instanceof InputError ? error.problems : [withoutPasswords(messageOf(error))];
  if (flags.json) printJson({ error: { message: problems.join('\n'), problems } });

  // Commander has already printed its own message.
  if (error instanceof CommanderError) return EXIT.badInput;
  const shown = flags.listsAll ? problems : problems.slice(0, MAX_PROBLEMS_SHOWN);
  const hidden = problems.length - shown.length;
  print(process.stderr, [
    ...shown.map((problem) => `error: ${problem}`),
    ...(hidden > 0
      ? [`… and ${formatNumber(hidden)} more. \`twinyard check\` lists them all.`]
      : []),
    ...(flags.debug ? [withoutPasswords(inspect(error))] : []),
  ]);

  if (error instanceof InputError) return EXIT.badInput;
  if (error instanceof EnvironmentError) return EXIT.environment;
  if (!flags.debug) print(process.stderr, ['This is a fault in Twinyard. --debug shows where.']);
  return EXIT.failed;
}
