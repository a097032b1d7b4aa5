/**
 * Carries out a plan's runs in waves. How many a point gets follows only from the waves before, so
 * the outcome does not depend on how many run at once, or on where the experiment was interrupted.
 */
import { range, sum } from 'd3-array';
import { idOf, type TaskOutcome, type WorkerPool } from '../work/task.ts';
import type { Ledger } from './ledger.ts';
import type { ExperimentPlan } from './plan.ts';
import type { RunRecord, RunTask } from './run-task.ts';
import { estimate, precisionOf } from './statistics.ts';

/** The outcome of each run, indexed by point and then by replication. */
export type Outcomes = readonly (readonly TaskOutcome<RunTask>[])[];

export interface ExperimentProgress {
  /** The number of runs planned in the waves so far, done or not. */
  readonly runs: number;
  readonly done: number;
  /** How many of the `done` runs were taken from the ledger instead of being run. */
  readonly reused: number;
}

export interface ExperimentResources {
  readonly pool: WorkerPool;
  readonly ledger: Ledger;
  /** The results that the ledger already holds, by task id. */
  readonly earlier: ReadonlyMap<string, RunRecord>;
  readonly signal: AbortSignal;
  readonly onProgress: (progress: ExperimentProgress) => void;
}

/**
 * Carries out an experiment's runs and returns their outcomes. Returns `undefined` if the pool has
 * left runs undone, as when it is interrupted.
 */
export async function conduct(
  plan: ExperimentPlan,
  resources: ExperimentResources,
): Promise<Outcomes | undefined> {
  const { pool, ledger, earlier, signal, onProgress } = resources;
  const outcomes = plan.points.map((): TaskOutcome<RunTask>[] => []);
  let [done, reused] = [0, 0];

  for (let wanted = plan.points.map(() => plan.replications); sum(wanted) > done;) {
    const runs = sum(wanted);
    // Points that come to the same scenario share their runs.
    const waiting = new Map<string, { task: RunTask; points: number[] }>();
    plan.points.forEach(({ inputs }, point) => {
      for (const replication of range(outcomes[point]!.length, wanted[point]!)) {
        const task: RunTask = { type: 'run', inputs, replication };
        const [id, result] = [idOf(task), earlier.get(idOf(task))];
        if (result) {
          outcomes[point]![replication] = { result };
          [done, reused] = [done + 1, reused + 1];
        } else if (!waiting.get(id)?.points.push(point)) waiting.set(id, { task, points: [point] });
      }
    });

    const take = (task: RunTask, outcome: TaskOutcome<RunTask>): void => {
      const id = idOf(task);
      if (outcome.result) ledger.add(id, task.inputs, outcome.result);
      for (const point of waiting.get(id)!.points) outcomes[point]![task.replication] = outcome;
      done += waiting.get(id)!.points.length;
      onProgress({ runs, done, reused });
    };
    onProgress({ runs, done, reused });
    // Tasks go in order of replication, across all points, which keeps the estimate of the time
    // remaining accurate.
    const tasks = [...waiting.values()].map(({ task }) => task);
    await pool.run(
      tasks.sort((a, b) => a.replication - b.replication),
      take,
      signal,
    );
    if (done < runs) return undefined;
    wanted = outcomes.map((each) => replicationsWanted(plan, each));
  }
  return outcomes;
}

/** Whether an outcome has the KPIs of a whole run. A run that only missed an expectation counts. */
export function isSound({ result }: TaskOutcome<RunTask>): boolean {
  return result !== undefined && (result.failure?.kind ?? 'expectation') === 'expectation';
}

/** Returns a KPI's finite values over the runs that pass `isSound`. */
export function valuesOf(outcomes: Outcomes[number], kpi: string): number[] {
  return outcomes
    .filter(isSound)
    .map(({ result }) => result!.kpis[kpi]!)
    .filter(Number.isFinite);
}

/** Returns the worst precision among the goal's KPIs, as a half-width relative to the mean. */
export function precisionReached({ goal }: ExperimentPlan, outcomes: Outcomes[number]): number {
  return Math.max(...goal!.kpis.map((kpi) => precisionOf(estimate(valuesOf(outcomes, kpi)))));
}

/**
 * Returns how many replications a point should have after the next wave. An interval narrows with
 * the root of the count, but few runs predict badly, so the count at most doubles.
 */
function replicationsWanted(plan: ExperimentPlan, outcomes: Outcomes[number]): number {
  const { goal } = plan;
  const count = outcomes.length;
  if (!goal || !outcomes.every(isSound)) return count;
  const excess = precisionReached(plan, outcomes) / goal.precision;
  if (excess <= 1) return count;
  return Math.min(Math.ceil(count * excess ** 2), 2 * count, goal.maxReplications);
}
