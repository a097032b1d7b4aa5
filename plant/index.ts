/** The `twinyard/plant` entry point. The bundled plants import nothing else from the kernel. */
export type { Distribution } from '../proto/distribution.ts';
export { key, type Key, type ValuesOf } from '../proto/keys.ts';
export { DAY, HOUR, MINUTE, SECOND, toMicros, toSeconds } from '../proto/time.ts';

export {
  definePlant,
  refuse,
  type PartEvent,
  type PlantDefinition,
  type PlantFault,
  type PlantMigration,
  type PlantTypes,
  type Simulation,
  type Task,
} from './kernel/define-plant.ts';
export { drawFactor, drawMicros } from './kernel/distributions.ts';
export type { Figure, Floor, Lane, Pending, Point, Waypoint } from './kernel/floor.ts';
export { eventually, type InvariantContext, type Invariants } from './kernel/invariants.ts';
export {
  areaUntil,
  changeLevel,
  createLevel,
  meanLevel,
  ratio,
  restartLevel,
  type Level,
} from './kernel/level.ts';
export {
  streamOf,
  uniform,
  uniformInteger,
  type RandomStreams,
  type Stream,
} from './kernel/random.ts';
export { dayAt, runTimeAt, weekdayOf, type WallClock } from './kernel/wall-clock.ts';

export {
  addArrival,
  arrivalsLeft,
  arrivalSource,
  pauseArrivals,
  removeArrival,
  resumeArrivals,
  type ArrivalSource,
} from './parts/arrival-source.ts';
export { assemblePlant, startParts, type Parts, type PartStates } from './parts/assemble-plant.ts';
export {
  breakdownClock,
  redrawUptime,
  repairIfFailed,
  resumeClock,
  suspendClock,
  workUntilFailure,
  type BreakdownClock,
} from './parts/breakdown-clock.ts';
export {
  definePart,
  eventFor,
  type PartSimulation,
  type PartState,
  type PartTypes,
} from './parts/define-part.ts';
export {
  addLevel,
  addToSample,
  meanSample,
  restartTally,
  tally,
  type Sample,
  type Tally,
} from './parts/tally.ts';
