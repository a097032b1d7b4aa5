import type { Machine, Typing } from './term.ts';

export interface Candidate extends Machine {
  /** The fewest copies of this machine that a variant may have. `max` is the most. */
  readonly min: number;
  readonly max: number;
  readonly cost: number;
}

/** What is to be synthesised, and within which bounds. */
export interface Problem {
  /** The names of the labels, indexed by their bit in a `Labels` set. */
  readonly labels: readonly string[];
  readonly machines: readonly Candidate[];
  readonly target: Typing;
  /** Lists of machines that exclude each other: a variant uses at most one name of each list. */
  readonly alternatives: readonly (readonly string[])[];
  readonly conveyorCost: number;
  readonly switchCost: number;
  readonly maxCost: number;
  readonly maxConveyors: number;
  readonly maxSize: number;
  readonly maxSteps: number;
}
