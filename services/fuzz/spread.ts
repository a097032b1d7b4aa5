/** Fuzzes on a pool, with the report that one thread would give. */
import { EnvironmentError } from '../system/environment-error.ts';
import type { TaskOutcome, WorkerPool, PoolTask } from '../work/task.ts';
import type { CoverageReport, Reach } from './coverage.ts';
import { DEFAULT_RUNS, RUNS_PER_BUILD, type FuzzReport, type FuzzSettings } from './fuzz.ts';

/** A stretch of seeds to fuzz. */
export interface FuzzTask extends PoolTask<FuzzReport> {
  readonly type: 'fuzz';
  readonly settings: FuzzSettings;
  readonly firstSeed: number;
}

/** Splits the seeds into tasks, each a stretch of seeds that share one build of the plant. */
export function fuzzTasks(inputs: string, seed: number, settings: FuzzSettings): FuzzTask[] {
  const tasks: FuzzTask[] = [];
  const end = seed + (settings.runs ?? DEFAULT_RUNS);
  for (let firstSeed = seed; firstSeed < end;) {
    const untilBuild = RUNS_PER_BUILD - ((firstSeed + RUNS_PER_BUILD - 1) % RUNS_PER_BUILD);
    const runs = Math.min(untilBuild, end - firstSeed);
    tasks.push({ type: 'fuzz', inputs, settings: { ...settings, runs }, firstSeed });
    firstSeed += runs;
  }
  return tasks;
}

/**
 * Runs fuzz tasks on a pool and merges their reports. The report ends at the lowest seed that
 * fails, whichever is found first. Returns `undefined` if `signal` aborts.
 */
export async function fuzzOn(
  pool: WorkerPool,
  tasks: readonly FuzzTask[],
  signal: AbortSignal,
  onProgress: (runs: number) => void,
): Promise<FuzzReport | undefined> {
  const early = new Map<FuzzTask, TaskOutcome<FuzzTask>>();
  const enough = new AbortController();
  let report: FuzzReport | undefined;
  let trouble: string | undefined;
  let next = 0;

  const take = (task: FuzzTask, outcome: TaskOutcome<FuzzTask>): void => {
    early.set(task, outcome);
    for (let due; !enough.signal.aborted && early.has((due = tasks[next]!)); next++) {
      const { result, error } = early.get(due)!;
      early.delete(due);
      if (result) report = report ? joined(report, result) : result;
      else {
        trouble = `Seeds ${due.firstSeed} to ${due.firstSeed + due.settings.runs! - 1}: ${error}`;
      }
      if (result?.status !== 'passed') enough.abort();
    }
    onProgress(report?.runs ?? 0);
  };
  await pool.run(tasks, take, AbortSignal.any([signal, enough.signal]));
  if (trouble !== undefined) throw new EnvironmentError(trouble);
  return signal.aborted ? undefined : report;
}

function joined(before: FuzzReport, after: FuzzReport): FuzzReport {
  const faults = { ...before.faults };
  for (const [type, count] of Object.entries(after.faults)) {
    faults[type] = (faults[type] ?? 0) + count;
  }
  const common = (a: Reach, b: Reach): Reach => ({
    total: a.total,
    unreached: a.unreached.filter((name) => b.unreached.includes(name)),
  });
  const coverage: CoverageReport = Object.fromEntries(
    Object.entries(before.coverage).map(([role, { states, transitions }]) => [
      role,
      {
        states: common(states, after.coverage[role]!.states),
        transitions: common(transitions, after.coverage[role]!.transitions),
      },
    ]),
  );
  return { ...after, runs: before.runs + after.runs, faults, coverage };
}
