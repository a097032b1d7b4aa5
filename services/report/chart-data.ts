/** The charts that a twin can have drawn, as data. */
import type { Floor } from '../../plant/kernel/floor.ts';

interface Titled {
  readonly title: string;
  /** A sentence below the title that says how to read the chart. */
  readonly caption?: string;
}

export interface Tick {
  readonly value: number;
  readonly label: string;
}

export interface TimeAxis {
  readonly from: number;
  readonly to: number;
  readonly label: string;
  /** The marks on the axis. Without these, it has round numbers. */
  readonly ticks?: readonly Tick[];
}

/** A count that starts at zero and changes in steps. */
export interface LevelChart extends Titled {
  readonly form: 'level';
  readonly x: TimeAxis;
  readonly yLabel: string;
  /** The steps of the count, in any order. */
  readonly changes: readonly { readonly x: number; readonly by: number }[];
}

export interface LineChart extends Titled {
  readonly form: 'lines';
  readonly x: TimeAxis;
  readonly yLabel: string;
  /** The lines, of which there are at most five. */
  readonly series: readonly {
    readonly label: string;
    readonly points: readonly { readonly x: number; readonly y: number }[];
  }[];
}

export interface BarChart extends Titled {
  readonly form: 'bars';
  readonly xLabel: string;
  readonly yLabel: string;
  /** The top of the axis. Without this, it is the highest bar. */
  readonly yMax?: number;
  /** No bar's value may be below zero. */
  readonly bars: readonly { readonly label: string; readonly value: number }[];
}

export interface Histogram extends Titled {
  readonly form: 'histogram';
  readonly xLabel: string;
  readonly yLabel: string;
  readonly values: readonly number[];
  /** What the values below zero mean, and what the others do. */
  readonly legend?: { readonly below: string; readonly above: string };
}

export interface GanttBar {
  readonly from: number;
  readonly to: number;
  readonly label: string;
  readonly tone: 'good' | 'bad';
}

export interface GanttLane {
  readonly label: string;
  /** Yields the bars in any order. There may be far more than can be drawn, so none are kept. */
  bars(): Iterable<GanttBar>;
  readonly pauses: readonly (readonly [from: number, to: number])[];
}

export interface GanttChart extends Titled {
  readonly form: 'gantt';
  readonly x: TimeAxis;
  readonly lanes: readonly GanttLane[];
  readonly legend: { readonly good: string; readonly bad: string; readonly pause: string };
}

export interface TableChart extends Titled {
  readonly form: 'table';
  readonly columns: readonly string[];
  /** The number of columns, from the left, that hold text. The others hold figures. */
  readonly textColumns: number;
  readonly rows: readonly (readonly string[])[];
}

export interface Interval {
  readonly mean: number;
  readonly low: number;
  readonly high: number;
}

export interface IntervalChart extends Titled {
  readonly form: 'intervals';
  readonly xLabel: string;
  readonly showsZero?: boolean;
  readonly rows: readonly (Interval & {
    readonly label: string;
    readonly note: string;
    /** The values of which this row is the mean. */
    readonly values?: readonly number[];
    readonly isFaint?: boolean;
  })[];
}

export interface ScatterChart extends Titled {
  readonly form: 'scatter';
  readonly xLabel: string;
  readonly yLabel: string;
  readonly marks: readonly (Interval & { readonly x: number; readonly series: string })[];
  /** Whether a line runs through the marks of each series, in their order. */
  readonly isJoined?: boolean;
}

/** A floor's walls and lanes, the lanes coloured by their traffic. */
export interface HeatMap extends Titled {
  readonly form: 'heat';
  readonly floor: Floor;
}

export type Chart =
  | HeatMap
  | IntervalChart
  | ScatterChart
  | LevelChart
  | LineChart
  | BarChart
  | Histogram
  | GanttChart
  | TableChart;
