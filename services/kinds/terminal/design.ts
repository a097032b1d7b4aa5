/** What the terminal's design view and its server tell each other. */
import type { Block } from '../../../plant/terminal/blocks.ts';
import type { Yard } from '../../../plant/terminal/sketch.ts';

/** What a terminal's planner may draw and set on the page. */
export interface TerminalDesign {
  readonly rows: readonly string[];
  readonly yard: Yard | undefined;
  readonly blocks: readonly Block[];
  readonly numbers: readonly {
    /** The number's dotted path in the scenario, such as `plant.forklifts`. */
    readonly key: string;
    readonly label: string;
    /**
     * The scenario's value, or `undefined` if it has none and the number follows from the sketch.
     */
    readonly value: number | undefined;
  }[];
}

/** What the planner has drawn and set. */
export interface Redesign {
  readonly rows: readonly string[];
  readonly yard: Yard;
  /** The numbers, keyed by dotted path. Null lets a number follow from the sketch. */
  readonly numbers: Readonly<Record<string, number | null>>;
}
