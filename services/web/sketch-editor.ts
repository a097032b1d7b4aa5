import type { Overrides, Scenario } from '../scenario/scenario.ts';

/** The server's side of the Design tab, for a kind whose plant is generated from a sketch. */
export interface SketchEditor {
  /** Returns what the kind's design view starts from, as JSON. */
  designOf(scenario: Scenario): object;
  /**
   * Checks what the design view has posted, and returns the keys that it changes in the scenario.
   */
  overridesOf(scenario: Scenario, posted: unknown): Overrides;
}

/** The editors, by kind. Each is loaded only when it is used. */
export type SketchEditors = Readonly<Partial<Record<string, () => Promise<SketchEditor>>>>;
