/** Runs an experiment to its end, and prints its progress and results. */
import { join } from 'node:path';
import { conduct, type ExperimentProgress } from '../experiments/conduct.ts';
import { FILES, writeFiles } from '../experiments/files.ts';
import type { Ledger } from '../experiments/ledger.ts';
import type { ExperimentPlan } from '../experiments/plan.ts';
import { summarize, type ExperimentSummary } from '../experiments/summary.ts';
import {
  estimatesTable,
  failuresOf,
  headlineOf,
  titleOf,
  verdictOf,
} from '../experiments/wording.ts';
import { columns, print, printJson, styled, warn } from '../text/console.ts';
import { formatCount, formatDuration, formatNumber } from '../text/format.ts';
import type { WorkerPool } from '../work/task.ts';
import { EXIT } from './exit.ts';
import { interruption } from './interruption.ts';
import { ProgressBar } from './progress-bar.ts';

const MAX_ROWS = 40;
const MAX_COMPARISONS = 12;
const MAX_FAILURES = 3;

export interface OutputFlags {
  readonly out: string;
  readonly json?: boolean;
  readonly fresh?: boolean;
  readonly detach?: boolean;
  /** Print no results, because the caller presents them itself. */
  readonly isQuiet?: boolean;
}

interface OnFleet {
  readonly id: string;
  readonly url: string;
}

/**
 * Runs an experiment on a pool, writes its files and returns its summary. Returns `undefined` if it
 * was interrupted, or detached and left to the fleet.
 */
export async function carryOut(
  plan: ExperimentPlan,
  pool: WorkerPool,
  ledger: Ledger,
  flags: OutputFlags,
  fleet?: OnFleet,
): Promise<ExperimentSummary | undefined> {
  const startedMillis = performance.now();
  const seconds = (): number => (performance.now() - startedMillis) / 1000;
  const signal = interruption();
  const bar = new ProgressBar(process.stderr);
  let progress: ExperimentProgress = { runs: 0, done: 0, reused: 0 };
  const onProgress = (latest: ExperimentProgress): void => {
    const { runs, done, reused } = (progress = latest);
    const left =
      done > reused
        ? `, ${formatDuration(Math.ceil((seconds() / (done - reused)) * (runs - done)))} left`
        : '';
    bar.update(done / runs, `${formatNumber(done)} of ${formatCount(runs, 'run')}${left}`);
  };
  let outcomes;
  try {
    const inputs = new Set(flags.fresh ? [] : plan.points.map((point) => point.inputs));
    const earlier = await ledger.read((hash) => inputs.has(hash));
    if (!flags.json && !flags.isQuiet) {
      print(process.stdout, [
        styled('bold', `Twinyard: ${plan.name}`),
        ...(plan.forecast ? [plan.forecast.fact] : []),
        ...(fleet ? [`Experiment ${fleet.id}`] : []),
        '',
      ]);
    }
    outcomes = await conduct(plan, { pool, ledger, earlier, signal, onProgress });
  } finally {
    bar.clear();
    await pool.close();
  }
  if (!outcomes) return void tellOfRest(progress, signal.aborted, flags, fleet);

  const summary = summarize(plan, outcomes);
  writeFiles(flags.out, plan, summary, outcomes);
  warn(summary.warnings.slice(plan.warnings.length));
  const reused =
    progress.reused > 0 ? `, with ${formatCount(progress.reused, 'run')} from before` : '';
  if (flags.json && !flags.isQuiet) printJson(summary);
  else if (!flags.isQuiet) {
    print(process.stdout, [
      ...summaryLines(plan, summary),
      `Done in ${formatDuration(seconds())}${reused}.`,
      `Report: ${join(flags.out, FILES.report)}`,
    ]);
  }
  if (summary.status === 'completed') return summary;
  print(
    process.stderr,
    failuresOf(summary)
      .slice(0, MAX_FAILURES)
      .flatMap((failure) => ['', failure]),
  );
  process.exitCode = EXIT.failed;
  return summary;
}

function tellOfRest(
  { runs, done }: ExperimentProgress,
  isInterrupted: boolean,
  { json }: OutputFlags,
  fleet?: OnFleet,
): void {
  const status = isInterrupted ? 'interrupted' : 'submitted';
  const sequel = fleet
    ? `The workers go on. Get the results with: twinyard collect ${fleet.id} --nats ${fleet.url}`
    : 'The same command goes on from here.';
  if (json) printJson({ twinyard: 1, status, id: fleet?.id, runs, done });
  else {
    print(process.stdout, [
      `${formatNumber(done)} of ${formatCount(runs, 'run')} are done and saved. ${sequel}`,
    ]);
  }
  if (isInterrupted) process.exitCode = EXIT.interrupted;
}

function summaryLines(plan: ExperimentPlan, summary: ExperimentSummary): string[] {
  const table = estimatesTable(plan, summary);
  const more = (hidden: number): string[] =>
    hidden > 0 ? [`… and ${formatNumber(hidden)} more in ${FILES.summary}.`] : [];
  const comparisons = summary.comparisons
    .slice(0, MAX_COMPARISONS)
    .flatMap((comparison) => [
      '',
      styled('bold', titleOf(comparison, summary)),
      ...columns(plan.kpis.map((kpi) => ['', kpi, verdictOf(comparison, kpi, summary)])),
    ]);
  return [
    styled(['bold', summary.status === 'completed' ? 'green' : 'yellow'], headlineOf(summary)),
    'Means, ± half their 95% confidence interval:',
    '',
    ...columns(table.slice(0, MAX_ROWS + 1), Object.keys(plan.points[0]!.params).length),
    ...more(table.length - 1 - MAX_ROWS),
    ...comparisons,
    ...more(summary.comparisons.length - MAX_COMPARISONS),
    '',
  ];
}
