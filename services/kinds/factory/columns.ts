/** The factory's tables, and their columns. */
import type { Columns } from '../../tables/read-table.ts';

export const STEP_TIMES = ['setup_time', 'load_time', 'cycle_time', 'unload_time'] as const;

/** The columns of `shifts` that flag the days of the week, from Monday. */
export const DAY_FLAGS = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'] as const;

interface TableSpec extends Columns {
  /** The columns in which a bare number is a time, and so has a unit. */
  readonly timed: readonly string[];
}

/** Describes a table from the types of its columns. `!` marks a column that is required. */
function table(
  columns: Readonly<Record<string, `${'text' | 'number' | 'time'}${'!' | ''}`>>,
): TableSpec {
  const those = (kind: RegExp): string[] =>
    Object.keys(columns).filter((name) => kind.test(columns[name]!));
  return {
    required: those(/!$/),
    optional: those(/[^!]$/),
    numeric: those(/number|time/),
    timed: those(/time/),
  };
}

const stepTimes = {
  setup_time: 'time',
  load_time: 'time',
  cycle_time: 'time',
  unload_time: 'time',
} as const;

export const TABLES = {
  orders: table({
    order_number: 'text!',
    article_number: 'text!',
    number_of_items: 'number!',
    start_date: 'time',
    stop_date: 'time',
    next_operation: 'number',
    items_done: 'number',
  }),
  operations: table({
    article_number: 'text',
    order_number: 'text',
    resource_number: 'text!',
    operation_number: 'number!',
    ...stepTimes,
    preference: 'number',
  }),
  articles: table({
    article_number: 'text!',
    article_name: 'text',
    standard_cost: 'number',
    lead_days: 'number',
    lot_size: 'number',
    max_lot_size: 'number',
    reorder_point: 'number',
  }),
  resources: table({
    resource_number: 'text!',
    resource_name: 'text',
    ...stepTimes,
    resource_cost: 'number',
    machines: 'number',
    shifts: 'text',
    mtbf: 'time',
    mttr: 'time',
  }),
  bom: table({ article_number: 'text!', component_number: 'text!', quantity: 'number!' }),
  stock: table({ article_number: 'text!', quantity: 'number!' }),
  master_plan: table({
    article_number: 'text!',
    number_of_items: 'number!',
    due_date: 'time!',
    from_date: 'time',
  }),
  variants: table({ product_number: 'text!', article_number: 'text!', share: 'number!' }),
  shifts: table({
    shift_name: 'text!',
    start_time: 'text!',
    end_time: 'text!',
    days: 'text',
    ...Object.fromEntries(DAY_FLAGS.map((day) => [day, 'text'] as const)),
  }),
  holidays: table({ date: 'text!', end_date: 'text', name: 'text' }),
  sequence: table({
    resource_number: 'text!',
    order_number: 'text!',
    operation_number: 'number',
    position: 'number',
  }),
};

export type TableName = keyof typeof TABLES;

export const TABLE_NAMES = Object.keys(TABLES) as TableName[];
