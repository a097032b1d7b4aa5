/** Reads the tables that a twin has declared with `key.table`, through the shared table reader. */
import type { z } from 'zod';
import type { KeyDeclaration, Keys } from '../../proto/keys.ts';
import { toSeconds } from '../../proto/time.ts';
import type { Warn } from '../tables/file-grids.ts';
import type { KeyPath } from '../tables/input-document.ts';
import { readInstants, type Instants } from '../tables/instants.ts';
import { readTable } from '../tables/read-table.ts';
import type { TableSource } from '../tables/table-source.ts';
import type { Row, Table } from '../tables/table.ts';
import { InputError } from '../text/errors.ts';
import { formatCount, quote } from '../text/format.ts';
import type { BuildContext } from './build-context.ts';
import { schemaOfKey } from './key-schema.ts';
import { Timeline } from './timeline.ts';
import { explain } from './validate.ts';

type Values = Readonly<Record<string, unknown>>;

interface Column {
  readonly name: string;
  /** The declaration within any `key.optional`. */
  readonly key: KeyDeclaration;
  readonly isRequired: boolean;
  readonly schema: z.ZodType;
}

/** A table that has been opened. Its `rows` are filled once the start of the run is known. */
interface OpenTable {
  readonly table: Table;
  readonly columns: readonly Column[];
  readonly instants: Readonly<Record<string, Instants>>;
  readonly rows: Values[];
}

const FLAGS = new Map([
  ...['true', 'yes', 'y', '1', 'x'].map((word) => [word, true] as const),
  ...['false', 'no', 'n', '0'].map((word) => [word, false] as const),
]);

/** Returns the values with each table's rows in place of its source, and a fact for each table. */
export async function readInputTables(
  keys: Keys,
  given: Values,
  context: BuildContext,
): Promise<{ values: Values; facts: string[] }> {
  const opened: OpenTable[] = [];
  const values = await withTables(keys, given, ['plant'], async (path, source, columns) => {
    opened.push(await openTable(path, source, columns, context));
    return opened.at(-1)!.rows;
  });
  if (opened.length === 0) return { values, facts: [] };

  const dates = opened.flatMap(({ instants }) => Object.values(instants).flat());
  const timeline = await Timeline.of(context.epoch, dates);
  context.startAt(timeline.start);
  for (const each of opened) fillRows(each, timeline, context.warn);
  const problems = opened.flatMap(({ table }) => table.problems);
  if (problems.length > 0) throw new InputError(problems);
  const facts = opened.map(
    ({ table }) => `${table.name}: ${formatCount(table.rows.length, 'row')}`,
  );
  return { values, facts };
}

async function withTables(
  keys: Keys,
  given: Values,
  path: KeyPath,
  read: (path: KeyPath, source: TableSource, columns: Keys) => Promise<Values[]>,
): Promise<Values> {
  const values = { ...given };
  for (const [name, declared] of Object.entries(keys)) {
    const [key, value, at] = [withinOptional(declared), given[name], [...path, name]];
    if (value === undefined) continue;
    if (key.type === 'table') values[name] = await read(at, value as TableSource, key.columns);
    if (key.type === 'section') {
      values[name] = await withTables(key.keys, value as Values, at, read);
    }
  }
  return values;
}

async function openTable(
  path: KeyPath,
  source: TableSource,
  declared: Keys,
  context: BuildContext,
): Promise<OpenTable> {
  const columns = Object.entries(declared).map(([name, key]): Column => ({
    name,
    key: withinOptional(key),
    isRequired: key.type !== 'optional' && !('default' in key && key.default !== undefined),
    schema: schemaOfKey(key, 'columns', name),
  }));
  const namesOf = (test: (column: Column) => boolean): string[] =>
    columns.filter(test).map(({ name }) => name);
  const table = await readTable(path, source, context, {
    required: namesOf(({ isRequired }) => isRequired),
    optional: namesOf(({ isRequired }) => !isRequired),
    numeric: namesOf(({ key }) => ['count', 'number', 'duration', 'instant'].includes(key.type)),
  });
  const timed = columns
    .filter(({ key }) => key.type === 'instant')
    .map(({ name, isRequired }) => [name, isRequired ? 'required' : 'optional'] as const);
  const instants =
    timed.length > 0 ? readInstants(table, Object.fromEntries(timed), context.warn) : {};
  return { table, columns, instants, rows: [] };
}

function fillRows(
  { table, columns, instants, rows }: OpenTable,
  timeline: Timeline,
  warn: Warn,
): void {
  const placed = new Map(
    Object.entries(instants).map(([name, all]) => [name, timeline.place(table, name, all)]),
  );
  for (const [name, instants] of placed) {
    const early = instants.filter((micros) => micros < 0).length;
    if (early === 0) continue;
    warn(`${table.name}: ${name} is before the start of the run in ${formatCount(early, 'row')}.`);
  }
  table.rows.forEach((row, index) => {
    const entries = columns.map((column): [string, unknown] => {
      const micros = placed.get(column.name)?.[index];
      if (micros === undefined) return [column.name, valueIn(table, row, column)];
      return [column.name, Number.isNaN(micros) ? undefined : micros];
    });
    rows.push(Object.fromEntries(entries));
  });
}

/** A cell's value. A bad cell is noted in the table, and gives `undefined`. */
function valueIn(table: Table, row: Row, column: Column): unknown {
  const { name, isRequired, schema } = column;
  if (!isRequired && table.isBlank(row, name)) return schema.parse(undefined);
  if (table.cell(row, name) === '') return table.problem(row, name, 'is empty.');
  const written = asWritten(table, row, column);
  if (Number.isNaN(written)) return undefined;
  const { data, error } = schema.safeParse(written, { error: explain });
  return error ? table.problem(row, name, error.issues[0]!.message) : data;
}

/** A cell as a scenario would write its value. `NaN` if it has a problem, which is then noted. */
function asWritten(table: Table, row: Row, { name, key }: Column): unknown {
  const cell = table.cell(row, name);
  switch (key.type) {
    case 'duration':
      return toSeconds(table.duration(row, name));
    case 'count':
      return table.number(row, name);
    case 'number':
      return key.unit === undefined ? table.number(row, name) : table.quantity(row, name, key.unit);
    case 'flag': {
      const flag = FLAGS.get(String(cell).toLowerCase());
      if (flag === undefined) table.problem(row, name, `${quote(String(cell))} is not yes or no.`);
      return flag ?? NaN;
    }
    default:
      return String(cell);
  }
}

function withinOptional(key: KeyDeclaration): KeyDeclaration {
  return key.type === 'optional' ? withinOptional(key.key) : key;
}
