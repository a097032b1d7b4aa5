import { join } from 'node:path';
import { toSeconds } from '../../proto/time.ts';
import type { DistributedLink } from '../links/distributed.ts';
import type { Failure } from '../runtime/failure.ts';
import { kpisOf } from '../runtime/kpis.ts';
import { NoHost } from '../runtime/link.ts';
import { Run } from '../runtime/run.ts';
import type { Ending } from '../runtime/twin.ts';
import { describeMiss, judge, type Verdict } from '../scenario/expectations.ts';
import type { Summary } from '../scenario/output-options.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { EnvironmentError, messageOf } from '../system/environment-error.ts';
import { startTelemetry, type Telemetry } from '../telemetry/telemetry.ts';
import { formatClock, formatFinely, shellWord } from '../text/format.ts';
import { drive, driveAsync, type Pacer, type RunProgress } from './drive.ts';
import { type RunResult } from './result.ts';

const NOT_STARTED: Summary = { headline: 'The plant did not start.', isGood: false, sections: [] };
const NO_SUMMARY: Summary = { headline: 'The summary failed.', isGood: false, sections: [] };

export interface ExecutionOptions {
  readonly strict?: boolean | undefined;
  readonly out?: string | undefined;
  /** The file in which to save the run's state at its end. */
  readonly snapshot?: string | undefined;
  /** Whether to skip saving the run when no host is left, because it can simply be run again. */
  readonly isDisposable?: boolean | undefined;
  /**
   * Paces the run by the wall clock. Without a pacer, it runs in virtual time as fast as it can.
   */
  readonly pace?: Pacer | undefined;
  /** When work on the scenario began, by `performance.now`. */
  readonly startedMillis: number;
  readonly onProgress?: ((progress: RunProgress) => void) | undefined;
  /** Called at once with news of hosts and telemetry collectors, such as a lost host. */
  readonly onNotice?: ((notice: string) => void) | undefined;
}

/** Runs a scenario to its end, and writes its files if there is a folder for them. */
export async function execute(
  scenario: Scenario,
  execution: ExecutionOptions,
): Promise<{ result: RunResult; summary: Summary }> {
  const { twin, kindName, seed, untilMicros } = scenario;
  const { strict, out, snapshot, pace, onProgress } = execution;
  if (snapshot !== undefined) {
    (await import('./recording/snapshot-file.ts')).checkSnapshotPath(snapshot);
  }
  const telemetry = await startTelemetry();
  const folder =
    out === undefined
      ? undefined
      : new (await import('./run-folder.ts')).RunFolder(out, scenario, pace);
  const warnings = [...scenario.warnings];
  let link: DistributedLink | undefined;

  try {
    link = await linkFor(scenario, execution, telemetry, warnings);
    const run = new Run(twin, {
      ...scenario,
      strict,
      link,
      journal: folder?.journal,
      onTask(task, endMicros) {
        folder?.onTask(task, endMicros);
        pace?.onTask?.(task, endMicros);
      },
      onMessage: pace?.onMessage,
      inbox: pace?.inbox,
      isEndless: pace?.liaison?.isEndless,
    });
    const span = telemetry?.beginRun({ kind: kindName, seed }, run);
    const driving =
      pace?.drive(run, untilMicros, onProgress) ??
      (link && driveAsync(run, untilMicros, onProgress));
    const ending = !driving
      ? drive(run, untilMicros, onProgress)
      : await driving.catch(async (error: unknown) => {
          span?.end('interrupted');
          throw error instanceof NoHost && !execution.isDisposable && !pace?.liaison
            ? await saveForLater(scenario, run, execution, error)
            : error;
        });
    run.journal.close(ending.status, ending.timeMicros);
    const result = resultOf(scenario, run, ending, execution, warnings);
    span?.end(result.status, result.digest);

    const { plantState } = run;
    let summary = plantState === null ? NOT_STARTED : NO_SUMMARY;
    try {
      if (plantState !== null) summary = summaryOf(scenario, result, plantState, ending);
    } finally {
      folder?.finish(result, summary, plantState, ending.timeMicros);
    }
    if (snapshot !== undefined && !ending.failure) {
      await link?.settle();
      await save(scenario, run, snapshot);
    }
    return { result, summary };
  } finally {
    folder?.discard();
    await link?.close();
    if ((await telemetry?.flush()) === false) execution.onNotice?.('Telemetry could not be sent.');
  }
}

/**
 * Connects the run's link. Returns `undefined` for a run that has neither hosts nor telemetry,
 * which then pays for neither.
 */
async function linkFor(
  { twin: { actors, protocol }, kindName: kind, seed, replication }: Scenario,
  { strict, onNotice: notify = (): void => {} }: ExecutionOptions,
  telemetry: Telemetry | undefined,
  warnings: string[],
): Promise<DistributedLink | undefined> {
  if (!telemetry && !actors.some(({ via }) => via)) return undefined;
  const warn = (warning: string): void => {
    warnings.push(warning);
    notify(warning);
  };
  const { DistributedLink } = await import('../links/distributed.ts');
  return DistributedLink.connect(actors, {
    kind,
    protocol,
    seed,
    replication,
    strict,
    telemetry,
    warn,
    notify,
  });
}

function resultOf(
  scenario: Scenario,
  run: Run,
  ending: Ending,
  { snapshot, pace, startedMillis }: ExecutionOptions,
  earlier: readonly string[],
): RunResult {
  const { status, timeMicros } = ending;
  // Expectations are not judged on a run that is saved half way or interrupted.
  const isJudged =
    status === 'completed' ||
    (status === 'stopped' && snapshot === undefined && timeMicros === scenario.untilMicros);
  const kpis = kpisOf(scenario.twin, run.plantState, timeMicros, isJudged ? 'final' : undefined);
  const expectations = isJudged ? scenario.expectations.map((each) => judge(each, kpis)) : [];
  const failure = ending.failure ?? failureOf(expectations, timeMicros);
  const isCutShort = expectations.length > 0 && status === 'stopped' && run.workLeft < Infinity;
  return {
    twinyard: 1,
    kind: scenario.kindName,
    status: failure ? 'failed' : status,
    digest: run.journal.digest,
    seed: scenario.seed,
    replication: scenario.replication,
    events: run.events,
    turns: run.tally.turns,
    messages: run.tally.messages,
    refusedCommands: run.tally.refusals,
    faults: run.faults,
    simulatedSeconds: toSeconds(timeMicros),
    wallSeconds: Math.round(performance.now() - startedMillis) / 1000,
    ...(pace && { speed: pace.speed, maxLagSeconds: Math.round(pace.maxLagSeconds * 1000) / 1000 }),
    kpis,
    warnings: [
      ...earlier,
      ...(status === 'completed' ? run.idleFaults : []),
      ...(isJudged && timeMicros < (scenario.twin.warmupMicros ?? 0)
        ? ['The run ended within its warm-up.']
        : []),
      ...(isJudged ? Object.keys(kpis) : [])
        .filter((name) => Number.isNaN(kpis[name]))
        .map((name) => `The KPI ${name} is NaN.`),
      ...(isCutShort ? ['The expectations were judged at `until`, with work left.'] : []),
      ...(status === 'failed' && snapshot !== undefined
        ? ['The run failed, so no snapshot was written.']
        : []),
    ],
    ...(expectations.length > 0 && { expectations }),
    ...(failure && { failure }),
  };
}

/** The kind's summary, and after it the KPIs that the scenario has added. */
function summaryOf(
  { kind, twin: { ownKpis = [] } }: Scenario,
  { kpis }: RunResult,
  plantState: unknown,
  { timeMicros }: Ending,
): Summary {
  const isOwn = (kpi: string): boolean => ownKpis.some(({ name }) => name === kpi);
  const entries = Object.entries(kpis);
  const ofPlant = Object.fromEntries(entries.filter(([kpi]) => !isOwn(kpi)));
  const summary = kind.summarize(ofPlant, plantState, timeMicros);
  const rows = entries
    .filter(([kpi]) => isOwn(kpi))
    .map(([kpi, value]) => [kpi, formatFinely(value)] as const);
  if (rows.length === 0) return summary;
  return { ...summary, sections: [...summary.sections, { title: 'The scenario’s KPIs', rows }] };
}

function failureOf(verdicts: readonly Verdict[], timeMicros: number): Failure | undefined {
  const message = verdicts
    .filter(({ passed }) => !passed)
    .map(describeMiss)
    .join('\n');
  if (message === '') return undefined;
  return { kind: 'expectation', timeSeconds: toSeconds(timeMicros), actors: [], message };
}

async function save(scenario: Scenario, run: Run, path: string): Promise<void> {
  const { checkSnapshotPath, writeSnapshot } = await import('./recording/snapshot-file.ts');
  const { takeSnapshot } = await import('./recording/snapshot.ts');
  checkSnapshotPath(path);
  writeSnapshot(path, takeSnapshot(scenario, run));
}

/**
 * Saves a run that has lost its hosts, and returns the error that says how to resume it. The
 * default file name holds the digest, so it replaces only a snapshot of the very same moment.
 */
async function saveForLater(
  scenario: Scenario,
  run: Run,
  { snapshot, out = '' }: ExecutionOptions,
  cause: NoHost,
): Promise<Error> {
  const path = snapshot ?? join(out, `twinyard-${run.journal.digest.slice(0, 8)}.snapshot`);
  const sequel = await save(scenario, run, path).then(
    () =>
      `The run is saved at ${formatClock(run.nowMicros)}. To go on, run it again with --from ${shellWord(path)}`,
    (error: unknown) => `The run could not be saved. ${messageOf(error)}`,
  );
  return new EnvironmentError(`${cause.message}\n${sequel}`);
}
