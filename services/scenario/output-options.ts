/** What a twin shows of a run: in the terminal, in the files of `--out`, and in the viewer. */
import type { PlantTypes, Task } from '../../plant/kernel/define-plant.ts';
import type { Chart } from '../report/chart-data.ts';
import type { CsvRow } from '../report/csv.ts';
import type { TaskLog } from '../report/task-log.ts';

/** A run's outcome in words, for the command line and the report alike. */
export interface Summary {
  /** One sentence that answers the main question, such as `All 96 parcels left on time.` */
  readonly headline: string;
  /** Whether the headline is good news, which sets its colour. */
  readonly isGood: boolean;
  readonly sections: readonly {
    readonly title: string;
    readonly rows: readonly (readonly [label: string, value: string])[];
  }[];
}

/** A CSV file of `--out` that is written when the run ends. */
export interface OutputTable<State> {
  /** The file's name, such as `parcels.csv`. */
  readonly file: string;
  readonly columns: readonly string[];
  /** Yields the rows, each with a value for every column. `undefined` is an empty cell. */
  rows(this: void, state: State, endMicros: number): Iterable<CsvRow>;
}

/** A CSV file of `--out` with a row for each completed task. It is written as the run goes. */
export interface TaskTable {
  readonly file: string;
  readonly columns: readonly string[];
  row(this: void, task: Task, endMicros: number): CsvRow;
}

/** Says which output table shows what was late, so that `compare` can list what a change has cured. */
export interface LatenessTable {
  readonly file: string;
  /** The word for one row, such as `order`. */
  readonly noun: string;
  readonly idColumn: string;
  /** The column that holds the lateness in seconds. A row is late if that is above zero. */
  readonly secondsColumn: string;
  /** A column that says `no` of each row that the statistics leave out. */
  readonly countedColumn?: string;
}

/** An item that is past its due time, or was when it left. */
interface LateItem {
  readonly id: string;
  readonly arrivalMicros: number;
  readonly dueMicros: number;
  readonly lateMicros: number;
}

export interface OutputOptions<T extends PlantTypes> {
  /** Puts the outcome into words. Without this, the summary lists the KPIs. */
  summary?(
    this: void,
    kpis: Readonly<Record<string, number>>,
    state: T['state'],
    endMicros: number,
  ): Summary;
  readonly tables?: readonly OutputTable<T['state']>[];
  readonly taskTable?: TaskTable;
  /** The charts of the report and the viewer. A Gantt chart of the tasks follows, unless one is among them. */
  charts?(this: void, state: T['state'], endMicros: number, tasks: TaskLog): readonly Chart[];
  /** Set this to `false` to keep no tasks in memory for the report, which then has no Gantt chart. */
  readonly keepsTasks?: boolean;
  /** The KPIs that an experiment shows, the chief one first. Without these, it shows the first few. */
  readonly mainKpis?: readonly string[];
  /** The KPIs that the viewer plots over time. Without these, it plots the first few. */
  readonly trendKpis?: readonly string[];
  /** Of a plant with many resources, those that the viewer charts first: `crane` for `crane-1`, … */
  readonly mainResources?: string;
  readonly lateness?: LatenessTable;
  /** Lists what is or was late by this time, for the viewer. */
  lateItems?(this: void, state: T['state'], nowMicros: number): LateItem[];
  /** Gives each resource's stretches off shift, as start and end, for the viewer's Gantt chart. */
  breaks?(this: void, state: T['state'], untilMicros: number): Map<string, [number, number][]>;
}
