import type { z } from 'zod';
import type { PlantDefinition, PlantTypes, Task } from '../../plant/kernel/define-plant.ts';
import type { RandomStreams } from '../../plant/kernel/random.ts';
import { formatFinely, formatNumber } from '../format.ts';
import type { LiveKind } from '../live/live-kind.ts';
import type { CsvRow } from '../output/csv.ts';
import type { TaskLog } from '../output/task-log.ts';
import type { Chart } from '../report/chart-data.ts';
import type { Protocol } from '../runtime/protocol.ts';
import type { Design } from '../web/api.ts';
import type { ScenarioDocument } from './document.ts';
import type { AnyController, RoleKeys } from './roles.ts';
import type { Epoch, Timeline } from './timeline.ts';
import type { ViaKeys } from './via.ts';

/** The sections of a scenario that differ from kind to kind. */
export interface KindKeys {
  readonly plant: { readonly endpoint?: ViaKeys | undefined };
  readonly controllers: Readonly<Record<string, RoleKeys>>;
}

/** What a kind may use while it turns a scenario into a plant. */
export interface BuildContext {
  readonly document: ScenarioDocument;
  readonly epoch: Epoch;
  readonly streams: RandomStreams;
  readonly warmupMicros: number;
  /** For what is legal but probably not meant, and for any assumption about the input. */
  readonly warn: (warning: string) => void;
  /** For a kind whose data may say when the run starts. */
  readonly useTimeline: (timeline: Timeline) => void;
}

export interface BuiltPlant<T extends PlantTypes> {
  readonly config: T['config'];
  /** In actor order. */
  readonly actors: readonly { name: string; role: string; setup: unknown }[];
  /** A few lines that say what will be simulated. */
  readonly facts: readonly string[];
  /** Of a plant that is generated from a sketch, which the viewer then lets users draw. */
  readonly design?: Design;
  /** Of a plant whose level of detail can change: what the viewer may focus on. */
  readonly focusable?: readonly string[];
}

/** A run's outcome in words, for the terminal and the report alike. */
export interface Summary {
  readonly headline: string;
  readonly isGood: boolean;
  readonly sections: readonly {
    readonly title: string;
    readonly rows: readonly (readonly [label: string, value: string])[];
  }[];
}

export interface OutputTable<State> {
  readonly file: string;
  readonly columns: readonly string[];
  rows(state: State, endMicros: number): Iterable<CsvRow>;
}

/** What a kind says of each task beyond `tasks.csv`. It is written as the run goes. */
export interface TaskTable {
  readonly file: string;
  readonly columns: readonly string[];
  row(task: Task, endMicros: number): CsvRow;
}

/** The output table that shows, row by row, what was late. `compare` reads it. */
export interface LatenessTable {
  readonly file: string;
  /** What a row is, such as `order`. */
  readonly noun: string;
  readonly idColumn: string;
  readonly secondsColumn: string;
  /** Says `no` of a row that the statistics leave out. */
  readonly countedColumn: string;
}

interface LateItem {
  readonly id: string;
  readonly arrivalMicros: number;
  readonly dueMicros: number;
  readonly lateMicros: number;
}

/** The work of a run as a list, from which `only` and `fuzz` take a part. */
export interface Demand<T extends PlantTypes> {
  /** Such as `tote`. */
  readonly noun: string;
  /** In order of arrival. */
  idsOf(config: T['config']): string[];
  keep(built: BuiltPlant<T>, ids: ReadonlySet<string>): BuiltPlant<T>;
  /** Keys of `plant` that say the same as `only`, where there are such. */
  asKeys?(config: T['config']): Readonly<Record<string, unknown>>;
}

/** Wires a plant to its controllers, inputs and outputs. The runtime knows no more of a kind. */
export interface PlantKind<T extends PlantTypes = PlantTypes, Keys extends KindKeys = KindKeys> {
  readonly plant: PlantDefinition<T>;
  readonly roles: Readonly<Record<string, AnyController>>;
  readonly schema: { readonly [Section in keyof Keys]: z.ZodType<Keys[Section]> };
  /** Sets of keys of `plant`, of each of which only one may be given. */
  readonly rivals: readonly (readonly string[])[];
  /** Those that an experiment shows, the chief one first. Without these, it shows the first few. */
  readonly mainKpis?: readonly string[];
  readonly tables: readonly OutputTable<T['state']>[];
  readonly taskTable?: TaskTable | undefined;
  /** Whether `charts` needs the tasks, which are otherwise not kept. */
  readonly chartsTasks?: boolean;
  readonly lateness?: LatenessTable;
  /** For the viewer: what was or is late by then. */
  readonly lateItems?: ((state: T['state'], nowMicros: number) => LateItem[]) | undefined;
  /** Also for that: by resource, its stretches off shift. And the KPIs to plot over time. */
  readonly breaks?:
    ((state: T['state'], untilMicros: number) => Map<string, [number, number][]>) | undefined;
  readonly trendKpis?: readonly string[];
  /** Of a plant with levels of detail: the event that changes it, from an entry of `plant.detail`. */
  readonly detailEvent?: (document: ScenarioDocument, config: T['config']) => T['event'];
  readonly demand?: Demand<T> | undefined;
  /** What users' tests and invariants see of a bundled plant, whose state is its own affair. */
  readonly observe?: (state: T['state'], nowMicros: number) => unknown;
  /** It is loaded only by the commands that need it. */
  readonly live?: () => Promise<LiveKind<T, object>>;
  protocol(): Protocol;
  build(keys: Keys, context: BuildContext): Promise<BuiltPlant<T>>;
  summarize(kpis: Readonly<Record<string, number>>, state: T['state'], endMicros: number): Summary;
  charts(state: T['state'], endMicros: number, tasks: TaskLog): Chart[];
}

/** Checks a kind's parts against each other, then forgets their types so that kinds can be listed. */
export function defineKind<T extends PlantTypes, Keys extends KindKeys>(
  kind: PlantKind<T, Keys>,
): PlantKind {
  return kind as unknown as PlantKind;
}

/** For a plant of which no more is known. */
export function summarizeByKpis(plant: PlantDefinition<PlantTypes>): PlantKind['summarize'] {
  return (kpis, state) => {
    const left = plant.workLeft(state);
    const rows = Object.entries(kpis).map(([kpi, value]) => [kpi, formatFinely(value)] as const);
    return {
      headline:
        left === Infinity
          ? 'Its work has no end.'
          : left > 0
            ? `Work left: ${formatNumber(left, 3)}.`
            : 'All work is done.',
      isGood: left <= 0,
      sections: rows.length > 0 ? [{ title: 'KPIs', rows }] : [],
    };
  };
}
