import type { Solver } from '../core/define-controller.ts';
import { minBy } from '../core/min-by.ts';
import type { ForkliftJob } from './jobs.ts';

/** Picks the next pallet to carry. */
export type TerminalSolver = Solver<ForkliftJob>;

const nearest: TerminalSolver = (jobs) =>
  minBy(
    jobs,
    (job) => job.emptyMeters,
    (job) => job.sinceMicros,
  );

const longestWaiting: TerminalSolver = (jobs) =>
  minBy(
    jobs,
    (job) => job.sinceMicros,
    (job) => job.emptyMeters,
  );

/** Trucks are turned round before anything is carried across the floor. */
const trucksFirst: TerminalSolver = (jobs) =>
  minBy(
    jobs,
    (job) => Number(job.kind === 'handle'),
    (job) => job.emptyMeters,
  );

export const solvers = { nearest, 'longest-waiting': longestWaiting, 'trucks-first': trucksFirst };
