/** The `twinyard/testing` entry point. */
export type { Fault } from '../scenario/faults.ts';
export { fuzz } from './fuzz.ts';
export { isolate, type IsolatedController } from './isolate.ts';
export { simulate } from './simulate.ts';
export type { SimulatedTwin } from './simulated-twin.ts';
export { TwinFailure } from './twin-failure.ts';
