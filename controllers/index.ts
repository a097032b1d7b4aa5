/** The `twinyard/controller` entry point. */
export {
  defineController,
  type ControllerDefinition,
  type ControllerTypes,
  type Solver,
  type SolverContext,
  type Turn,
  type View,
} from './core/define-controller.ts';
export { byPriority } from './core/by-priority.ts';
export { minBy } from './core/min-by.ts';
export type { QueuedOperation } from './factory/dispatcher/queues.ts';
export type { DispatchSolver } from './factory/dispatcher/solvers.ts';
export type { Move } from './hub/cell/moves.ts';
export type { CellSolver } from './hub/cell/solvers.ts';
export type { HubSolver } from './hub/hub/solvers.ts';
export type { RackVisit } from './hub/hub/visits.ts';
