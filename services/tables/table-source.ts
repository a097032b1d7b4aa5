import { z } from 'zod';

/** The schemas of the keys that say how to read a table, where its file cannot show that. */
export const formatKeys = {
  sheet: z.coerce.string().optional(),
  encoding: z.coerce.string().optional(),
  decimal: z.enum(['.', ',']).optional(),
  dateOrder: z.enum(['day-first', 'month-first']).optional(),
};

/** The schema of a table whose rows are written in the scenario itself. */
export const inlineRows = z.array(
  z.record(z.string(), z.union([z.string(), z.number(), z.boolean()], 'must be text or a number.')),
);

const sourceKeys = z.strictObject({
  file: z.string().min(1).optional(),
  rows: inlineRows.optional(),
  ...formatKeys,
});
const ONE_ORIGIN = 'needs either `file` or `rows`.';

/**
 * The schema of a table in a scenario: a file name, a list of rows, or an object that has `file` or
 * `rows` together with format keys.
 */
export const tableSource = z.preprocess(inFull, sourceKeys.refine(hasOneOrigin, ONE_ORIGIN));

/**
 * Like `tableSource`, with the keys `columns`, `units` and `timeUnit`, by which a file may give
 * these columns other titles and other units of time.
 */
export function tableSourceWith(columns: readonly string[], timeUnit: z.ZodType): z.ZodType {
  const byColumn = (value: z.ZodType): z.ZodType =>
    z.strictObject(Object.fromEntries(columns.map((name) => [name, value.optional()]))).optional();
  const keys = sourceKeys.extend({
    columns: byColumn(z.coerce.string()),
    timeUnit: timeUnit.optional(),
    units: byColumn(timeUnit),
  });
  return z.preprocess(inFull, keys.refine(hasOneOrigin, ONE_ORIGIN));
}

function inFull(value: unknown): unknown {
  if (Array.isArray(value)) return { rows: value };
  return typeof value === 'object' || value === undefined ? value : { file: value };
}

function hasOneOrigin({ file, rows }: z.output<typeof sourceKeys>): boolean {
  return !file !== !rows;
}

export type TableSource = z.output<typeof tableSource>;

export interface TableFormat extends Omit<TableSource, 'file' | 'rows'> {
  /** The source's title for each column that it calls something else, keyed by our column name. */
  readonly columns?: Readonly<Record<string, string | undefined>> | undefined;
  /**
   * The microseconds that a bare 1 stands for in each column of times, by column name. `timeUnit`
   * is the same for all other columns.
   */
  readonly units?: Readonly<Record<string, number | undefined>> | undefined;
  readonly timeUnit?: number | undefined;
}
