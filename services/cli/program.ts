/**
 * The commands and their flags. Each command is loaded only when it is used, which keeps `--help`
 * quick.
 */
import { Command } from 'commander';
import { registerKindCommands } from '../kinds/bundled-commands.ts';
import type { ScenarioFlags } from '../scenario/scenario-flags.ts';
import { readManifest } from '../system/package-root.ts';
import { withoutPasswords } from '../text/secrets.ts';
import type { ConformanceFlags } from './conformance.ts';
import type { ExperimentFlags } from './experiment.ts';
import type { RunFlags } from './flags.ts';
import type { FleetFlags } from './fleet.ts';
import type { ForecastFlags } from './forecast.ts';
import type { FuzzFlags } from './fuzz.ts';
import type { HostFlags } from './host.ts';
import type { JournalFlags } from './journal.ts';
import {
  collect,
  fleetCommand,
  join,
  recordingCommand,
  scenarioCommand,
  withAccess,
  withPool,
} from './options.ts';
import type { ServeFlags } from './serve.ts';
import type { UiFlags } from './ui.ts';
import type { WorkerFlags } from './worker.ts';

const EXPERIMENT_FOLDER = 'experiment-results';

export const program = new Command('twinyard')
  .description('Runs statechart controllers against a simulated plant.')
  .version(readManifest().version)
  .option('--debug', 'show the stack trace of an error')
  .configureHelp({ showGlobalOptions: true })
  .configureOutput({ outputError: (text, write) => write(withoutPasswords(text)) })
  .exitOverride();

scenarioCommand(program, 'run', 'run a scenario once')
  .option('--seed <n>', 'the seed of all random numbers')
  .option('--replication <n>', 'the random numbers of this replication of an experiment')
  .option('--until <time>', 'stop at this simulated time, as in 90min or 6h')
  .option('--warmup <time>', 'keep this much time out of the statistics')
  .option('--out <dir>', 'write the journal, the tables and report.html here')
  .option('--strict', 'send every message through the codec, and check that state is plain data')
  .option('--snapshot <file>', 'save the run here when it stops')
  .option('--from <file>', 'go on from a snapshot')
  .option('--speed <x>', 'follow the wall clock, at this many times its speed')
  .option('--junit <file>', 'write the outcome and the expectations as JUnit XML')
  .action(async (scenario: string, flags: RunFlags) => {
    await (await import('./run.ts')).runCommand(scenario, flags);
  });

scenarioCommand(program, 'check', 'validate a scenario and its data without running').action(
  async (scenario: string, flags: ScenarioFlags) => {
    await (await import('./check.ts')).checkCommand(scenario, flags);
  },
);

const fuzz = scenarioCommand(
  program,
  'fuzz',
  'try the controllers under many seeds, each with its own faults',
)
  .option('--runs <n>', 'how many seeds (default: 500)')
  .option('--seed <n>', 'the first seed')
  .option('--faults <types>', 'choose only among these, as in drop,crash, or none')
  .option('--size <n>', 'the most totes, orders or items in one run (default: 100)')
  .option('--out <dir>', 'write the scenario that repeats a failure here', 'fuzz-failures')
  .option('--junit <file>', 'write the outcome as JUnit XML')
  .action(async (scenario: string, flags: FuzzFlags) => {
    await (await import('./fuzz.ts')).fuzzCommand(scenario, flags);
  });
withPool(fuzz);

const experiment = scenarioCommand(
  program,
  'experiment',
  'compare configurations over many runs; also takes an experiment file',
)
  .option('--replications <n>', 'runs of each configuration (default: 10)')
  .option('--vary <path=a,b,c>', 'try each of these values (repeatable)', collect)
  .option(
    '--sample <path=min..max>',
    'draw a Latin hypercube from this range (repeatable)',
    collect,
  )
  .option('--samples <n>', 'how many to draw (default: 10 for each range)')
  .option('--kpi <name>', 'show this KPI, and hold it to the precision (repeatable)', collect)
  .option('--precision <share>', 'replicate until the interval is this near the mean, as in 1%')
  .option('--max-replications <n>', 'but no more often than this (default: 200)')
  .option('--seed <n>', 'the seed of all random numbers')
  .option('--until <time>', 'stop each run at this simulated time')
  .option('--warmup <time>', 'keep this much time out of the statistics')
  .option('--from <file>', 'start each run from this snapshot')
  .option('--out <dir>', 'save runs here as they end, and write the report', EXPERIMENT_FOLDER)
  .option('--fresh', 'do not reuse runs that were saved earlier')
  .option('--detach', 'with --nats: queue the runs, and do not wait')
  .action(async (scenario: string, flags: ExperimentFlags) => {
    await (await import('./experiment.ts')).experimentCommand(scenario, flags);
  });
withPool(experiment);

const serve = scenarioCommand(
  program,
  'serve',
  'run a twin live: take job orders from an MES, and offer its plant',
)
  .option('--http <address>', 'B2MML at POST /b2mml, on this port of loopback or on HOST:PORT')
  .option('--opcua <address>', 'OPC UA Job Control, and a factory’s machines')
  .option('--grpc <address>', 'job orders, and the plant for controllers and forecasts')
  .option('--speed <x>', 'its clock against the wall’s (default: 1)')
  .option('--state <dir>', 'keep orders and reports here (default: under twinyard-state)')
  .option('--fresh', 'begin anew, and set the earlier state aside')
  .option('--out <dir>', 'write the journal and the report here (default: beside the state)')
  .option('--seed <n>', 'the seed of all random numbers')
  .option('--until <time>', 'stop at this simulated time')
  .option('--max-rate <n>', 'refuse more requests a second than this', '5000')
  .option('--heartbeat <file>', 'keep this file fresh, for health probes')
  .action(async (scenario: string, flags: ServeFlags) => {
    await (await import('./serve.ts')).serveCommand(scenario, flags);
  });
withAccess(serve);

const forecast = scenarioCommand(
  program,
  'forecast',
  'run ahead from a live plant’s state, under each solver',
)
  .option('--from <source>', 'grpc://HOST:PORT or a snapshot (default: plant.endpoint)')
  .option('--horizon <time>', 'how far ahead (default: until the known work is done)')
  .option('--solvers <a,b>', 'try these (default: all)')
  .option('--vary <path=a,b,c>', 'try each of these values (repeatable)', collect)
  .option('--replications <n>', 'runs of each (default: 10)')
  .option('--kpi <name>', 'show this KPI (repeatable)', collect)
  .option('--out <dir>', 'write the state and the report here', 'forecast-results')
  .action(async (scenario: string, flags: ForecastFlags) => {
    await (await import('./forecast.ts')).forecastCommand(scenario, flags);
  });
withPool(forecast);

registerKindCommands({
  scenarioCommand: (name, description) => scenarioCommand(program, name, description),
  withPool,
  loadCatalog: async () => (await import('./catalog.ts')).CATALOG,
  async runExperiment(file, flags) {
    const { experimentCommand } = await import('./experiment.ts');
    return experimentCommand(file, { ...flags, set: [], overlay: undefined, isQuiet: true });
  },
});

scenarioCommand(program, 'conformance', 'tell what a plant’s endpoint gets wrong')
  .option('--endpoint <url>', 'grpc://… or opc.tcp://… (default: plant.endpoint)')
  .option('--move', 'also have each OPC UA machine make one item')
  .action(async (scenario: string, flags: ConformanceFlags) => {
    await (await import('./conformance.ts')).conformanceCommand(scenario, flags);
  });

fleetCommand(program, 'worker', 'take runs from a broker’s queue')
  .option('--workers <n>', 'how many threads (default: one for each core)')
  .option('--allow-modules', 'run the code that comes with an experiment')
  .option('--grace <time>', 'on a signal, how long the runs in hand may go on', '20s')
  .option('--heartbeat <file>', 'keep this file fresh, for health probes')
  .action(async (flags: WorkerFlags) => {
    await (await import('./worker.ts')).workerCommand(flags);
  });

fleetCommand(program, 'experiments', 'list the experiments on a broker')
  .option('--json', 'print one JSON document and nothing else')
  .action(async (flags: FleetFlags) => {
    await (await import('./fleet.ts')).listCommand(flags);
  });

fleetCommand(program, 'collect', 'wait for an experiment on a broker, and write its results')
  .argument('<id>', 'as `experiments` lists it')
  .option('--out <dir>', 'write the results here', EXPERIMENT_FOLDER)
  .option('--json', 'print one JSON document and nothing else')
  .action(async (id: string, flags: FleetFlags) => {
    await (await import('./fleet.ts')).collectCommand(id, flags);
  });

fleetCommand(program, 'cancel', 'stop an experiment on a broker')
  .argument('<id>', 'as `experiments` lists it')
  .option('--delete', 'also delete its results and inputs there')
  .action(async (id: string, flags: FleetFlags) => {
    await (await import('./fleet.ts')).cancelCommand(id, flags);
  });

scenarioCommand(
  program,
  'ui',
  'watch it in a browser; also takes the folder of a run, a live twin or an experiment',
)
  .option('--port <n>', 'of loopback; 0 takes a free one', '0')
  .option('--no-open', 'do not open a browser')
  .option('--seed <n>', 'the seed of all random numbers')
  .option('--replication <n>', 'the random numbers of this replication of an experiment')
  .option('--until <time>', 'stop at this simulated time')
  .option('--from <file>', 'go on from a snapshot')
  .action(async (location: string, flags: UiFlags) => {
    await (await import('./ui.ts')).uiCommand(location, flags);
  });

scenarioCommand(program, 'chart', 'print the controllers’ statecharts for Mermaid')
  .option('--role <name>', 'only this role’s')
  .action(async (scenario: string, flags: ScenarioFlags) => {
    await (await import('./chart.ts')).chartCommand(scenario, flags);
  });

recordingCommand(program, 'replay', 'run a recorded run again and show the first difference')
  .option('--set <path=value>', 'replace a value of the recorded scenario (repeatable)', collect)
  .option('--feed <role>', 'run no plant, and hand this role or actor what was recorded')
  .action(async (recording: string, flags: ScenarioFlags) => {
    await (await import('./replay.ts')).replayCommand(recording, flags);
  });

recordingCommand(program, 'journal', 'print the messages of a recorded run')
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

const host = program
  .command('host')
  .description('serve controllers to runs in other processes')
  .option('--nats <url>', 'through this broker', join)
  .option('--grpc <address>', 'on this port of loopback, or on HOST:PORT', join)
  .option('--module <file>', 'also serve this solver, controller or twin (repeatable)', collect)
  .option('--heartbeat <file>', 'keep this file fresh, for health probes')
  .action(async (flags: HostFlags) => {
    await (await import('./host.ts')).hostCommand(flags);
  });
withAccess(host);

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
  .argument('<example>', 'hub, cell, factory, terminal, line, conveyor or filler')
  .argument('<dir>', 'the folder to copy it into')
  .action(async (example: string, folder: string) => {
    (await import('./init.ts')).initCommand(example, folder);
  });
