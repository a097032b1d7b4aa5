/** A twin's outputs with their defaults, and with checks of what its own functions return. */
import type { PlantDefinition, PlantTypes } from '../../plant/kernel/define-plant.ts';
import type { Chart } from '../report/chart-data.ts';
import { checkChart } from '../report/check-chart.ts';
import type { CsvRow } from '../report/csv.ts';
import { taskCharts } from '../report/task-chart.ts';
import type { TaskLog } from '../report/task-log.ts';
import { InputError } from '../text/errors.ts';
import { formatCount, formatFinely, formatNumber } from '../text/format.ts';
import { blamed, inUserCode } from '../text/user-frames.ts';
import type { AnyTwin } from './define-twin.ts';
import type { OutputOptions, OutputTable, Summary, TaskTable } from './output-options.ts';

type Options = OutputOptions<PlantTypes>;

export interface KindOutputs extends Omit<Options, 'summary' | 'charts'> {
  readonly tables: readonly OutputTable<unknown>[];
  readonly keepsTasks: boolean;
  summarize(
    this: void,
    kpis: Readonly<Record<string, number>>,
    state: unknown,
    endMicros: number,
  ): Summary;
  charts(this: void, state: unknown, endMicros: number, tasks: TaskLog): Chart[];
}

export function outputsOf(twin: AnyTwin): KindOutputs {
  const { summary, charts, tables = [], taskTable, keepsTasks = true } = twin;
  return {
    mainKpis: twin.mainKpis,
    trendKpis: twin.trendKpis,
    mainResources: twin.mainResources,
    lateness: twin.lateness,
    lateItems: twin.lateItems,
    breaks: twin.breaks,
    keepsTasks,
    tables: tables.map(checkedTable),
    taskTable: taskTable && checkedTaskTable(taskTable),
    summarize: summary
      ? (...given) => checkedSummary(inUserCode("The twin's `summary`", () => summary(...given)))
      : summarizeByKpis(twin.plant),
    charts(state, endMicros, tasks) {
      const own = inUserCode("The twin's `charts`", () => charts?.(state, endMicros, tasks) ?? []);
      if (!Array.isArray(own)) throw new InputError("The twin's `charts` must return a list.");
      const checked = own.map(checkChart);
      const hasGantt = checked.some(({ form }) => form === 'gantt');
      return hasGantt || !keepsTasks ? checked : [...checked, ...taskCharts(endMicros, tasks)];
    },
  };
}

/** The summary of a plant of which no more is known than its KPIs. */
export function summarizeByKpis(plant: PlantDefinition<PlantTypes>): KindOutputs['summarize'] {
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

function checkedSummary(summary: Summary): Summary {
  const isSection = (section: Summary['sections'][number]): boolean =>
    Array.isArray(section?.rows) && section.rows.every((row) => Array.isArray(row));
  const { headline, sections } = summary ?? {};
  if (typeof headline === 'string' && Array.isArray(sections) && sections.every(isSection)) {
    return summary;
  }
  throw new InputError(
    "The twin's `summary` must return { headline, isGood, sections: [{ title, rows: [[label, value]] }] }.",
  );
}

function checkedTable(table: OutputTable<unknown>): OutputTable<unknown> {
  return {
    ...table,
    *rows(state, endMicros) {
      try {
        for (const row of table.rows(state, endMicros)) yield checkedRow(table, row);
      } catch (error) {
        throw blamed(`The table ${table.file}`, error);
      }
    },
  };
}

function checkedTaskTable(table: TaskTable): TaskTable {
  return { ...table, row: (task, endMicros) => checkedRow(table, table.row(task, endMicros)) };
}

/** A row that is too short or too long would put its values under the wrong columns. */
function checkedRow({ file, columns }: Pick<TaskTable, 'file' | 'columns'>, row: CsvRow): CsvRow {
  const isList = Array.isArray(row);
  if (isList && row.length === columns.length) return row as CsvRow;
  const found = isList ? `has ${formatCount(row.length, 'value')}` : 'is no list';
  throw new InputError(
    `A row of the table ${file} ${found}, and needs one for each of ${columns.join(', ')}.`,
  );
}
