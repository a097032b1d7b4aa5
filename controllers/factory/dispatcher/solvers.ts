import { byPriority } from '../../core/by-priority.ts';
import type { Solver } from '../../core/define-controller.ts';
import type { QueuedOperation } from './queues.ts';

/** Picks what a resource with an idle machine does next. */
export type DispatchSolver = Solver<QueuedOperation>;

const inSequence: DispatchSolver = Object.assign(
  (operations: readonly QueuedOperation[]) => operations.find(({ isNext }) => isNext) ?? null,
  { priority: ({ position }: QueuedOperation) => position },
);

export const solvers: Readonly<Record<string, DispatchSolver>> = {
  fifo: byPriority((operation) => operation.queuedMicros),
  spt: byPriority((operation) => operation.durationMicros),
  edd: byPriority((operation) => operation.dueMicros),
  mwkr: byPriority((operation) => -operation.remainingWorkMicros),
  mopnr: byPriority((operation) => -operation.remainingOperations),
  'critical-ratio': byPriority(
    ({ dueMicros, remainingWorkMicros }, nowMicros) =>
      (dueMicros - nowMicros) / Math.max(remainingWorkMicros, 1),
  ),
  'least-setup': byPriority((operation) => operation.setupMicros),
  sequence: inSequence,
};
