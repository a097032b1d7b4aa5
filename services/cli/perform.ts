/**
 * The entry point of a worker thread: it performs one task of an experiment or of `fuzz` at a time.
 */
import { Console } from 'node:console';
import { sep } from 'node:path';
import type { RunRecord, RunTask } from '../experiments/run-task.ts';
import type { FuzzReport } from '../fuzz/fuzz.ts';
import type { FuzzTask } from '../fuzz/spread.ts';
import { execute } from '../run/execute.ts';
import { resume } from '../run/recording/resume.ts';
import { openSnapshot } from '../run/recording/snapshot-file.ts';
import { ScenarioDocument } from '../scenario/document.ts';
import { blueprintOf } from '../scenario/load-scenario.ts';
import type { Blueprint, Scenario } from '../scenario/scenario.ts';
import { messageOf } from '../system/environment-error.ts';
import type { TaskOutcome } from '../work/task.ts';
import type { UnpackedInputs } from '../work/unpacker.ts';
import { CATALOG } from './catalog.ts';

// What a user's controller logs must not get into the JSON.
globalThis.console = new Console(process.stderr);

/**
 * The snapshot that was opened last, whose path is a hash of its content. `fits` holds the hashes
 * of the inputs that it has been checked against.
 */
let opened: (ReturnType<typeof openSnapshot> & { path: string; fits: Set<string> }) | undefined;

/** Performs one task, and returns its `TaskOutcome` as JSON, as a fleet would deliver it. */
export default async function perform([task, unpacked]: [
  RunTask | FuzzTask,
  UnpackedInputs,
]): Promise<string> {
  const outcome = await resultOf(task, unpacked).then(
    (result): TaskOutcome => ({ result }),
    (error: unknown): TaskOutcome => ({ error: messageOf(error) }),
  );
  return JSON.stringify(outcome, (_, value: unknown) =>
    typeof value === 'string'
      ? unpacked.folders.reduce((text, folder) => text.replaceAll(folder + sep, ''), value)
      : value,
  );
}

/**
 * Runs one task. The user's modules are loaded anew each time, so that no result depends on which
 * tasks its thread had before.
 */
async function resultOf(
  task: RunTask | FuzzTask,
  unpacked: UnpackedInputs,
): Promise<RunRecord | FuzzReport> {
  const document = new ScenarioDocument('scenario', '', unpacked.scenario);
  document.confinement = unpacked;
  if (task.type === 'run') {
    return replicate(await blueprintOf(CATALOG, document, []), task, unpacked.snapshot);
  }
  const { fuzzScenario } = await import('../fuzz/fuzz.ts');
  const blueprint = await blueprintOf(CATALOG, document, [], { invariants: {} });
  return fuzzScenario(blueprint, task.settings, task.firstSeed);
}

async function replicate(
  { withSeed, seed }: Blueprint,
  { inputs, replication }: RunTask,
  snapshot: string | undefined,
): Promise<RunRecord> {
  let scenario = await withSeed(seed, replication);
  if (snapshot !== undefined) scenario = await resumeFrom(scenario, snapshot, inputs);
  const { result } = await execute(scenario, { startedMillis: 0, isDisposable: true });
  const { status, digest, events, simulatedSeconds, kpis, failure } = result;
  // The warnings about the input were already given when it was packed.
  const warnings = result.warnings.slice(scenario.warnings.length);
  return { status, digest, events, simulatedSeconds, kpis, warnings, ...(failure && { failure }) };
}

/**
 * Resumes a scenario from a snapshot. The snapshot is cached, because reading it and checking it
 * against the model can take longer than the run from it.
 */
async function resumeFrom(scenario: Scenario, path: string, inputs: string): Promise<Scenario> {
  if (opened?.path !== path) opened = { ...openSnapshot(path), path, fits: new Set() };
  const { title, fresh, fits } = opened;
  const resumed = await resume(scenario, { title, state: fresh() }, path, fits.has(inputs));
  fits.add(inputs);
  return resumed;
}
