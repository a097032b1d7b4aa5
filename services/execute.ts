import { toSeconds } from '../proto/time.ts';
import type { RunResult } from './result.ts';
import { Run } from './runtime/run.ts';
import type { Scenario } from './scenario/load-scenario.ts';
import type { Summary } from './scenario/plant-kind.ts';

/** Reading the wall clock at every instant would cost more than the instant. */
const INSTANTS_PER_PROGRESS = 500;

export interface Progress {
  /** Of the work, or of the time until the stop, whichever is further along. From 0 to 1. */
  readonly share: number;
  readonly nowMicros: number;
}

export interface Execution {
  readonly strict?: boolean | undefined;
  readonly out?: string | undefined;
  /** By `performance.now`: when work on the scenario began. */
  readonly startedMillis: number;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

/** Runs a scenario to its end, and writes its files if there is a folder for them. */
export async function execute(
  scenario: Scenario,
  execution: Execution,
): Promise<{ result: RunResult; summary: Summary }> {
  const { twin, seed, replication, untilMicros, warnings } = scenario;
  const { strict, out, startedMillis, onProgress } = execution;
  const folder =
    out === undefined
      ? undefined
      : new (await import('./output/run-folder.ts')).RunFolder(out, scenario);

  try {
    const run = new Run(twin, {
      seed,
      replication,
      kind: scenario.kindName,
      scenario: scenario.document.data,
      strict,
      untilMicros,
      journal: folder?.journal,
      onTask: folder?.onTask,
    });
    const work = run.workLeft;
    let ending = run.step();
    for (let instants = 1; !ending; instants++) {
      if (onProgress && instants % INSTANTS_PER_PROGRESS === 0) {
        const share = Math.max(1 - run.workLeft / work, run.nowMicros / (untilMicros ?? Infinity));
        onProgress({ share, nowMicros: run.nowMicros });
      }
      ending = run.step();
    }

    const { status, digest, timeMicros, failure } = ending;
    const result: RunResult = {
      twinyard: 1,
      kind: scenario.kindName,
      status,
      digest,
      seed,
      events: run.events,
      messages: run.messages,
      refusedCommands: run.refusals,
      simulatedSeconds: toSeconds(timeMicros),
      wallSeconds: Math.round(performance.now() - startedMillis) / 1000,
      kpis: twin.plant.kpis(run.plantState, timeMicros),
      warnings,
      ...(failure && { failure }),
    };
    const summary = scenario.kind.summarize(result.kpis, run.plantState, timeMicros);
    folder?.finish(result, summary, run.plantState, timeMicros);
    return { result, summary };
  } finally {
    folder?.discard();
  }
}
