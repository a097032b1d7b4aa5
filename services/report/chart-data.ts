/** What a plant kind wants drawn, as data. */
interface Labelled {
  readonly title: string;
  readonly caption: string;
  readonly xLabel: string;
  readonly yLabel: string;
}

/** A count that starts at zero and changes in steps. */
export interface LevelChart extends Labelled {
  readonly form: 'level';
  readonly xMax: number;
  /** In any order. */
  readonly changes: readonly { readonly x: number; readonly by: number }[];
}

export interface BarChart extends Labelled {
  readonly form: 'bars';
  readonly yMax: number;
  readonly bars: readonly { readonly label: string; readonly value: number }[];
}

export interface Histogram extends Labelled {
  readonly form: 'histogram';
  readonly values: readonly number[];
  /** What the values below zero mean, and what the others do. */
  readonly legend: { readonly below: string; readonly above: string };
}

export type Chart = LevelChart | BarChart | Histogram;
