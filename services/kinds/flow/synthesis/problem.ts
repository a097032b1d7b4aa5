import type { Machine, Typing } from './term.ts';

export interface Candidate extends Machine {
  /** How many of it a variant may have. */
  readonly min: number;
  readonly max: number;
  readonly cost: number;
}

/** What is to be synthesised, and within which bounds. */
export interface Problem {
  /** By bit. */
  readonly labels: readonly string[];
  readonly machines: readonly Candidate[];
  readonly target: Typing;
  /** Of each list, a variant has only one kind. */
  readonly alternatives: readonly (readonly string[])[];
  readonly conveyorCost: number;
  readonly switchCost: number;
  readonly maxCost: number;
  readonly maxConveyors: number;
  readonly maxSize: number;
  readonly maxSteps: number;
}
