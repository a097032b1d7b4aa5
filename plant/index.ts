/** The `twinyard/plant` entry point. */
export {
  definePlant,
  refuse,
  type PlantDefinition,
  type PlantTypes,
  type Simulation,
} from './kernel/define-plant.ts';
export { uniform, type Stream } from './kernel/random.ts';
