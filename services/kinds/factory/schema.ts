/** The factory's keys in a scenario, with their defaults and limits. */
import { z } from 'zod';
import { DAY } from '../../../proto/time.ts';
import { randomDuration } from '../../scenario/distributions.ts';
import { duration, timeUnit } from '../../scenario/durations.ts';
import { roleSchema } from '../../scenario/roles.ts';
import { wallTime } from '../../scenario/timeline.ts';
import { viaSchema } from '../../scenario/via.ts';
import { formatKeys, inlineRows } from '../../tables/table-source.ts';
import { quote } from '../../text/format.ts';
import { parseClock } from '../../text/parse-duration.ts';
import { TABLE_NAMES, TABLES, type TableName } from './columns.ts';
import { parseWeekdays, WEEKDAYS_FORM } from './weekdays.ts';

export const MAX_MACHINES = 10_000;

/** Matches a query that begins with SELECT or WITH, after any comments and opening brackets. */
const SELECT = /^(\s|--[^\n]*\n|\/\*[^*]*\*\/|\()*(select|with)\b/i;

/** YAML reads a name such as 4711 as a number. */
const name = z.preprocess(
  (value) => (typeof value === 'number' ? String(value) : value),
  z.string().min(1),
);
const listOf = <Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[]> =>
  z.preprocess((value) => [value].flat(), z.array(item));

function parsed<Value>(parse: (text: string) => Value | undefined, form: string): z.ZodType<Value> {
  return z.unknown().transform((value, context) => {
    const text = [value].flat().join(',');
    const result = parse(text);
    if (result !== undefined) return result;
    const message = value === undefined ? 'is missing.' : `must be ${form}, not ${quote(text)}.`;
    context.addIssue({ code: 'custom', message });
    return z.NEVER;
  });
}

const weekdays = parsed(parseWeekdays, WEEKDAYS_FORM);
const timeOfDay = parsed((text) => {
  const micros = parseClock(text);
  return micros !== undefined && micros <= DAY ? micros : undefined;
}, 'a time of day such as 06:00');

function section<Value extends z.ZodType>(
  keys: readonly string[],
  value: Value,
): z.ZodType<Partial<Record<string, z.output<Value>>>> {
  return z.strictObject(Object.fromEntries(keys.map((key) => [key, value.optional()])));
}

const mappingKeys = z.strictObject({
  table: name.optional(),
  file: z.string().min(1).optional(),
  query: z.string().regex(SELECT, 'must begin with SELECT or WITH.').optional(),
  rows: inlineRows.optional(),
  read: z.boolean().default(true),
  timeUnit: timeUnit.optional(),
  ...formatKeys,
});

export type Mapping = z.output<typeof mappingKeys> & {
  readonly columns?: Partial<Record<string, string>> | undefined;
  readonly units?: Partial<Record<string, number>> | undefined;
};

/**
 * Returns the schema of one entry of `plant.tables`. A name alone is short for `{ table: NAME }`, a
 * list for `{ rows }`, and `false` for `{ read: false }`.
 */
function mapping(table: TableName): z.ZodType<Mapping> {
  const { required, optional, timed } = TABLES[table];
  const keys = mappingKeys
    .extend({
      columns: section([...required, ...optional], name).optional(),
      units: section(timed, timeUnit).optional(),
    })
    .refine(
      ({ table, file, query, rows }) => [table, file, query, rows].filter(Boolean).length < 2,
      'takes only one of `table`, `file`, `query` and `rows`.',
    );
  const expand = (value: unknown): unknown => {
    if (Array.isArray(value)) return { rows: value };
    if (typeof value === 'boolean') return { read: value };
    return typeof value === 'object' ? value : { table: value };
  };
  return z.preprocess(expand, keys);
}

const variation = z.number().min(0).max(3);
const breakdowns = z.strictObject({ between: randomDuration, repair: randomDuration });

const resource = z.strictObject({
  machines: z.int().min(1).max(MAX_MACHINES).optional(),
  shifts: listOf(name).optional(),
  addShifts: listOf(name).optional(),
  variation: variation.optional(),
  breakdowns: breakdowns.optional(),
  outsource: z
    .strictObject({
      leadTime: duration,
      cost: z.number().min(0).default(0),
      articles: listOf(name).optional(),
    })
    .optional(),
});

const shift = z.strictObject({ start: timeOfDay, end: timeOfDay, days: weekdays.optional() });

const plant = z.strictObject({
  kind: z.literal('factory'),
  endpoint: viaSchema.optional(),
  source: z.string().min(1).optional(),
  instance: name.optional(),
  timeUnit: timeUnit.prefault('s'),
  encoding: formatKeys.encoding,
  decimal: formatKeys.decimal,
  dateOrder: formatKeys.dateOrder,
  tables: z
    .strictObject(
      Object.fromEntries(TABLE_NAMES.map((table) => [table, mapping(table).optional()])),
    )
    .prefault({}),
  dueTime: timeOfDay.default(DAY),

  workdays: weekdays.optional(),
  holidays: listOf(wallTime).default([]),
  shifts: z.record(z.string(), shift).default({}),
  resources: z.record(z.string(), resource).default({}),

  keepSetup: z.boolean().default(false),
  variation: variation.default(0),
  breakdowns: breakdowns.optional(),
  randomStock: z
    .strictObject({ minDays: z.number().min(0).max(3650), maxDays: z.number().min(0).max(3650) })
    .refine(
      ({ minDays, maxDays }) => minDays <= maxDays,
      '`minDays` must not be more than `maxDays`.',
    )
    .optional(),
});

const controllers = z.strictObject({ dispatcher: roleSchema.prefault({}) }).prefault({});

export const factorySchema = { plant, controllers };

export type PlantKeys = z.output<typeof plant>;
