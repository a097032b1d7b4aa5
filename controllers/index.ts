/** The `twinyard/controller` entry point. */
export type { Refused, Restarted } from '../proto/message.ts';
export { key, type Key, type ValuesOf } from '../proto/keys.ts';
export { DAY, HOUR, MINUTE, SECOND } from '../proto/time.ts';
export type * as factory from '../proto/twinyard/v1/factory.ts';
export type * as flow from '../proto/twinyard/v1/flow.ts';
export type * as hub from '../proto/twinyard/v1/hub.ts';
export type * as terminal from '../proto/twinyard/v1/terminal.ts';
export { byPriority } from './core/by-priority.ts';
export { defineChart, type ChartTypes } from './core/define-chart.ts';
export {
  defineController,
  type ControllerDefinition,
  type ControllerTypes,
  type Solver,
  type SolverContext,
  type Turn,
  type View,
} from './core/define-controller.ts';
export { extendController, type Extended } from './core/extend-controller.ts';
export type { ControllerMigration } from './core/migrate-memory.ts';
export { minBy } from './core/min-by.ts';
export type { Resynchronisation } from './core/resynchronisation.ts';
export {
  dispatcher as factoryDispatcher,
  type FactoryDispatcher,
} from './factory/dispatcher/dispatcher.ts';
export type { QueuedOperation } from './factory/dispatcher/queues.ts';
export type { DispatchSolver } from './factory/dispatcher/solvers.ts';
export type { JobMove, RouterSolver } from './flow/moves.ts';
export { router as flowRouter, type FlowRouter } from './flow/router.ts';
export { cellController, type CellController } from './hub/cell/cell-controller.ts';
export type { Move } from './hub/cell/moves.ts';
export type { CellSolver } from './hub/cell/solvers.ts';
export { hubController, type HubController } from './hub/hub/hub-controller.ts';
export type { HubSolver } from './hub/hub/solvers.ts';
export type { RackVisit } from './hub/hub/visits.ts';
export { robotController, type RobotController } from './hub/robot/robot-controller.ts';
export { terminalDispatcher, type TerminalDispatcher } from './terminal/dispatcher.ts';
export type { ForkliftJob } from './terminal/jobs.ts';
export type { TerminalSolver } from './terminal/solvers.ts';
