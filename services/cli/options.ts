/** The arguments and flags that several commands have. */
import type { Command } from 'commander';

export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

/** Joins the values of a repeated flag with commas, so a cluster's servers can be given singly. */
export function join(value: string, earlier: string | undefined): string {
  return earlier === undefined ? value : `${earlier},${value}`;
}

export function scenarioCommand(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .argument(
      '<scenario>',
      'a YAML or JSON file, its folder, or an example: hub, cell, factory, terminal, line, conveyor, filler',
    )
    .option(
      '--set <path=value>',
      'replace a scenario value, as in plant.shuffleCells=8 (repeatable)',
      collect,
    )
    .option('--overlay <name>', 'apply one of the scenario’s overlays (repeatable)', collect)
    .option('--json', 'print one JSON document and nothing else');
}

export function withAccess(command: Command): Command {
  return command
    .option('--cert <file>', 'this process’s certificate, for TLS')
    .option('--key <file>', 'its private key')
    .option('--ca <file>', 'who vouches for the other end’s certificate')
    .option('--credentials <file>', 'a NATS .creds file')
    .option('--insecure', 'allow an address other than loopback without TLS and a token');
}

export function withPool(command: Command): Command {
  command
    .option('--workers <n>', 'how many threads (default: one for each core)')
    .option('--timeout <time>', 'give a run up that takes longer (default: 10min)')
    .option('--nats <url>', 'run on the workers of this broker', join);
  return withAccess(command);
}

export function fleetCommand(program: Command, name: string, description: string): Command {
  const command = program.command(name).description(description);
  return withAccess(command.requiredOption('--nats <url>', 'the broker', join));
}

export function recordingCommand(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .argument('<run>', 'the --out folder of a run, or its journal.pb')
    .option('--json', 'print one JSON document and nothing else');
}
