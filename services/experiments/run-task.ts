import type { RunResult } from '../run/result.ts';
import type { PoolTask } from '../work/task.ts';

/** What an experiment keeps of one run. */
export type RunRecord = Pick<
  RunResult,
  'status' | 'digest' | 'events' | 'simulatedSeconds' | 'kpis' | 'warnings' | 'failure'
>;

/** One replication of one configuration. */
export interface RunTask extends PoolTask<RunRecord> {
  readonly type: 'run';
  readonly replication: number;
}
