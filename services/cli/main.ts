#!/usr/bin/env node
/** The command line. Each command is loaded only when it is used, which keeps `--help` quick. */
import { Command } from 'commander';
import { readManifest } from '../package-root.ts';
import { withoutPasswords } from '../secrets.ts';
import { reportError } from './exit.ts';
import type { RunFlags, ScenarioFlags } from './flags.ts';
import type { FuzzFlags } from './fuzz.ts';
import type { HostFlags } from './host.ts';
import type { JournalFlags } from './journal.ts';

const program = new Command('twinyard')
  .description('Runs statechart controllers against a simulated plant.')
  .version(readManifest().version)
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
    .argument(
      '<scenario>',
      'a YAML or JSON file, its folder, or an example: hub, cell, factory, filler',
    )
    .option(
      '--set <path=value>',
      'replace a scenario value, as in plant.shuffleCells=8 (repeatable)',
      collect,
    )
    .option('--overlay <name>', 'apply one of the scenario’s overlays (repeatable)', collect)
    .option('--json', 'print one JSON document and nothing else');
}

function recordingCommand(name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .argument('<run>', 'the --out folder of a run, or its journal.pb')
    .option('--json', 'print one JSON document and nothing else');
}

scenarioCommand('run', 'run a scenario once')
  .option('--seed <n>', 'the seed of all random numbers')
  .option('--until <time>', 'stop at this simulated time, as in 90min or 6h')
  .option('--out <dir>', 'write the journal, the tables and report.html here')
  .option('--strict', 'send every message through the codec, and check that state is plain data')
  .option('--snapshot <file>', 'save the run here when it stops')
  .option('--from <file>', 'go on from a snapshot')
  .option('--junit <file>', 'write the outcome and the expectations as JUnit XML')
  .action(async (scenario: string, flags: RunFlags) => {
    await (await import('./run.ts')).runCommand(scenario, flags);
  });

scenarioCommand('check', 'validate a scenario and its data without running').action(
  async (scenario: string, flags: ScenarioFlags) => {
    await (await import('./check.ts')).checkCommand(scenario, flags);
  },
);

scenarioCommand('fuzz', 'try the controllers under many seeds, each with its own faults')
  .option('--runs <n>', 'how many seeds (default: 500)')
  .option('--seed <n>', 'the first seed')
  .option('--faults <types>', 'choose only among these, as in drop,crash, or none')
  .option('--size <n>', 'the most totes, orders or items in one run (default: 100)')
  .option('--out <dir>', 'write the scenario that repeats a failure here', 'fuzz-failures')
  .option('--junit <file>', 'write the outcome as JUnit XML')
  .action(async (scenario: string, flags: FuzzFlags) => {
    await (await import('./fuzz.ts')).fuzzCommand(scenario, flags);
  });

scenarioCommand('chart', 'print the controllers’ statecharts for Mermaid')
  .option('--role <name>', 'only this role’s')
  .action(async (scenario: string, flags: ScenarioFlags) => {
    await (await import('./chart.ts')).chartCommand(scenario, flags);
  });

recordingCommand('replay', 'run a recorded run again and show the first difference')
  .option('--set <path=value>', 'replace a value of the recorded scenario (repeatable)', collect)
  .option('--feed <role>', 'run no plant, and hand this role or actor what was recorded')
  .action(async (recording: string, flags: ScenarioFlags) => {
    await (await import('./replay.ts')).replayCommand(recording, flags);
  });

recordingCommand('journal', 'print the messages of a recorded run')
  .option('--actor <name>', 'only those to or from this actor')
  .option('--tote <id>', 'only those that name this tote')
  .option('--order <id>', 'only those that name this order')
  .option('--about <name>', 'only those of this type, or that hold this name')
  .option('--from <time>', 'only those at or after this simulated time')
  .option('--until <time>', 'only those at or before this simulated time')
  .option('--all', 'also acknowledgements, and timers that led to nothing')
  .action(async (recording: string, flags: JournalFlags) => {
    await (await import('./journal.ts')).journalCommand(recording, flags);
  });

program
  .command('host')
  .description('serve controllers to runs in other processes')
  .option('--nats <url>', 'through this broker')
  .option('--grpc <address>', 'on this port of loopback, or on HOST:PORT')
  .option('--module <file>', 'also serve this solver, controller or twin (repeatable)', collect)
  .option('--cert <file>', 'this process’s certificate, for TLS')
  .option('--key <file>', 'its private key')
  .option('--ca <file>', 'who vouches for the broker, or for runs that connect over gRPC')
  .option('--credentials <file>', 'a NATS .creds file')
  .option('--insecure', 'allow an address other than loopback without TLS and a token')
  .action(async (flags: HostFlags) => {
    await (await import('./host.ts')).hostCommand(flags);
  });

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
  .argument('<example>', 'hub, cell, factory or filler')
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
