import { byPriority, type DispatchSolver } from 'twinyard/controller';

/** The order with the least time to spare once its work is counted. */
const leastSlack: DispatchSolver = byPriority(
  (operation, nowMicros) => operation.dueMicros - nowMicros - operation.remainingWorkMicros,
);

export default leastSlack;
