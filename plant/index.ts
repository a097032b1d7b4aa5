/** The `twinyard/plant` entry point. */
export { DAY, HOUR, MINUTE, SECOND } from '../proto/time.ts';
export {
  definePlant,
  refuse,
  type PlantDefinition,
  type PlantFault,
  type PlantMigration,
  type PlantTypes,
  type Simulation,
} from './kernel/define-plant.ts';
export type { Figure, Floor } from './kernel/floor.ts';
export { eventually, type InvariantContext, type Invariants } from './kernel/invariants.ts';
export { uniform, type Stream } from './kernel/random.ts';
