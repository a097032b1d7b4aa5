import { byPriority } from '../../core/by-priority.ts';
import type { Solver } from '../../core/define-controller.ts';
import type { QueuedOperation } from './queues.ts';

/** Picks what a resource with an idle machine does next. */
export type DispatchSolver = Solver<QueuedOperation>;

const inSequence: DispatchSolver = Object.assign(
  (operations: readonly QueuedOperation[]) => operations.find(({ isNext }) => isNext) ?? null,
  { priority: ({ position }: QueuedOperation) => position },
);

export const solvers = {
  fifo: byPriority<QueuedOperation>((operation) => operation.queuedMicros),
  spt: byPriority<QueuedOperation>((operation) => operation.durationMicros),
  edd: byPriority<QueuedOperation>((operation) => operation.dueMicros),
  mwkr: byPriority<QueuedOperation>((operation) => -operation.remainingWorkMicros),
  mopnr: byPriority<QueuedOperation>((operation) => -operation.remainingOperations),
  'critical-ratio': byPriority<QueuedOperation>(
    ({ dueMicros, remainingWorkMicros }, nowMicros) =>
      (dueMicros - nowMicros) / Math.max(remainingWorkMicros, 1),
  ),
  'least-setup': byPriority<QueuedOperation>((operation) => operation.setupMicros),
  sequence: inSequence,
};
