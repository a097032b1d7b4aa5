#!/usr/bin/env node
/** Runs the command line as a process. */
import { reportError } from './exit.ts';
import { program } from './program.ts';

// A reader such as `head` may stop listening, and that is no error of ours.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  // Taken from the raw arguments, because the error may be that they could not be parsed.
  const given = (flag: string): boolean => process.argv.includes(flag);
  process.exitCode = reportError(error, {
    json: given('--json'),
    debug: given('--debug'),
    listsAll: ['check', 'calibrate'].includes(program.args[0] ?? ''),
  });
}

// Once all is printed, a socket that a library has left open must not keep the process alive.
process.stdout.write('', () => {
  process.stderr.write('', () => setTimeout(() => process.exit(), 100).unref());
});
