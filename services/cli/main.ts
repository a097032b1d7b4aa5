#!/usr/bin/env node
/** The command line. Each command is loaded only when it is used, which keeps `--help` quick. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { PACKAGE_ROOT } from '../package-root.ts';
import { withoutPasswords } from '../secrets.ts';
import { reportError } from './exit.ts';
import type { RunFlags, ScenarioFlags } from './flags.ts';

const manifest = readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8');
const { version } = JSON.parse(manifest) as { version: string };

const program = new Command('twinyard')
  .description('Runs statechart controllers against a simulated plant.')
  .version(version)
  .option('--debug', 'show the stack trace of an error')
  .configureHelp({ showGlobalOptions: true })
  .configureOutput({ outputError: (text, write) => write(withoutPasswords(text)) })
  .exitOverride();

function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

function scenarioCommand(name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .argument('<scenario>', 'a YAML or JSON file, its folder, or an example: hub, cell, factory')
    .option(
      '--set <path=value>',
      'replace a scenario value, as in plant.shuffleCells=8 (repeatable)',
      collect,
    )
    .option('--overlay <name>', 'apply one of the scenario’s overlays (repeatable)', collect)
    .option('--json', 'print one JSON document and nothing else');
}

scenarioCommand('run', 'run a scenario once')
  .option('--seed <n>', 'the seed of all random numbers')
  .option('--until <time>', 'stop at this simulated time, as in 90min or 6h')
  .option('--out <dir>', 'write the journal, the tables and report.html here')
  .option('--strict', 'send every message through the codec, and check that state is plain data')
  .action(async (scenario: string, flags: RunFlags) => {
    await (await import('./run.ts')).runCommand(scenario, flags);
  });

scenarioCommand('check', 'validate a scenario and its data without running').action(
  async (scenario: string, flags: ScenarioFlags) => {
    await (await import('./check.ts')).checkCommand(scenario, flags);
  },
);

program
  .command('compare')
  .description('show what differs between two runs')
  .argument('<before>', 'the --out folder of one run')
  .argument('<after>', 'the --out folder of another')
  .option('--json', 'print one JSON document and nothing else')
  .action(async (before: string, after: string, flags: { json?: boolean }) => {
    await (await import('./compare.ts')).compareCommand(before, after, flags);
  });

program
  .command('init')
  .description('copy an example as a starting project')
  .argument('<example>', 'hub, cell or factory')
  .argument('<dir>', 'the folder to copy it into')
  .action(async (example: string, folder: string) => {
    (await import('./init.ts')).initCommand(example, folder);
  });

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
    listsAll: program.args[0] === 'check',
  });
}
