import { toSeconds } from '../proto/time.ts';
import { kpisOf, type RunResult } from './result.ts';
import type { Failure } from './runtime/failure.ts';
import { Run } from './runtime/run.ts';
import type { Ending } from './runtime/twin.ts';
import { describeMiss, judge, type Verdict } from './scenario/expectations.ts';
import type { Scenario } from './scenario/load-scenario.ts';
import type { Summary } from './scenario/plant-kind.ts';

/** Reading the wall clock at every instant would cost more than the instant. */
const INSTANTS_PER_PROGRESS = 500;

const NOT_STARTED: Summary = { headline: 'The plant did not start.', isGood: false, sections: [] };

export interface Progress {
  /** Of the work, or of the time until the stop, whichever is further along. From 0 to 1. */
  readonly share: number;
  readonly nowMicros: number;
}

export interface Execution {
  readonly strict?: boolean | undefined;
  readonly out?: string | undefined;
  /** A file for the run's state at its end. */
  readonly snapshot?: string | undefined;
  /** By `performance.now`: when work on the scenario began. */
  readonly startedMillis: number;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

/** Runs a scenario to its end, and writes its files if there is a folder for them. */
export async function execute(
  scenario: Scenario,
  execution: Execution,
): Promise<{ result: RunResult; summary: Summary }> {
  const { twin, seed, kind } = scenario;
  const { strict, out, snapshot, startedMillis, onProgress } = execution;
  const save = snapshot === undefined ? undefined : await snapshotSaver(snapshot, scenario);
  const folder =
    out === undefined
      ? undefined
      : new (await import('./output/run-folder.ts')).RunFolder(out, scenario);

  try {
    const run = new Run(twin, {
      ...scenario,
      strict,
      journal: folder?.journal,
      onTask: folder?.onTask,
    });
    const ending = runToEnd(run, scenario.untilMicros, onProgress);
    const { timeMicros } = ending;
    run.journal.close(ending.status, timeMicros);

    const kpis = kpisOf(twin, run.plantState, timeMicros);
    // What is saved half way is not yet expected to be done.
    const isJudged = !ending.failure && !(save && ending.status === 'stopped');
    const expectations = isJudged ? scenario.expectations.map((each) => judge(each, kpis)) : [];
    const failure = ending.failure ?? failureOf(expectations, timeMicros);
    const isCutShort =
      expectations.length > 0 && ending.status === 'stopped' && run.workLeft < Infinity;
    const warnings = [
      ...scenario.warnings,
      ...(ending.status === 'completed' ? run.idleFaults : []),
      ...(isCutShort ? ['The expectations were judged at `until`, with work left.'] : []),
      ...(save && ending.failure ? ['The run failed, so no snapshot was written.'] : []),
    ];
    const result: RunResult = {
      twinyard: 1,
      kind: scenario.kindName,
      status: failure ? 'failed' : ending.status,
      digest: run.journal.digest,
      seed,
      events: run.events,
      messages: run.tally.messages,
      refusedCommands: run.tally.refusals,
      faults: run.faults,
      simulatedSeconds: toSeconds(timeMicros),
      wallSeconds: Math.round(performance.now() - startedMillis) / 1000,
      kpis,
      warnings,
      ...(expectations.length > 0 && { expectations }),
      ...(failure && { failure }),
    };
    const summary =
      run.plantState === null ? NOT_STARTED : kind.summarize(kpis, run.plantState, timeMicros);
    folder?.finish(result, summary, run.plantState, timeMicros);
    if (!ending.failure) save?.(run);
    return { result, summary };
  } finally {
    folder?.discard();
  }
}

function runToEnd(
  run: Run,
  untilMicros: number | undefined,
  onProgress: Execution['onProgress'],
): Ending {
  let ending = run.step(untilMicros);
  const work = ending ? 0 : run.workLeft;
  for (let instants = 1; !ending; instants++) {
    if (onProgress && instants % INSTANTS_PER_PROGRESS === 0) {
      const share = Math.max(
        1 - run.workLeft / work || 0,
        run.nowMicros / (untilMicros ?? Infinity),
      );
      onProgress({ share, nowMicros: run.nowMicros });
    }
    ending = run.step(untilMicros);
  }
  return ending;
}

async function snapshotSaver(path: string, scenario: Scenario): Promise<(run: Run) => void> {
  const { checkSnapshotPath, writeSnapshot } = await import('./recording/snapshot-file.ts');
  const { takeSnapshot } = await import('./recording/snapshot.ts');
  checkSnapshotPath(path);
  return (run) => writeSnapshot(path, takeSnapshot(scenario, run));
}

function failureOf(verdicts: readonly Verdict[], timeMicros: number): Failure | undefined {
  const message = verdicts
    .filter(({ passed }) => !passed)
    .map(describeMiss)
    .join('\n');
  if (message === '') return undefined;
  return { kind: 'expectation', timeSeconds: toSeconds(timeMicros), actors: [], message };
}
