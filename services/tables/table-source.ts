import { z } from 'zod';

/** What a file cannot say of itself. */
export const formatKeys = {
  sheet: z.coerce.string().optional(),
  encoding: z.coerce.string().optional(),
  decimal: z.enum(['.', ',']).optional(),
  dateOrder: z.enum(['day-first', 'month-first']).optional(),
};

/** A table that stands in the scenario itself. */
export const inlineRows = z.array(
  z.record(z.string(), z.union([z.string(), z.number(), z.boolean()], 'must be text or a number.')),
);

const sourceKeys = z.strictObject({
  file: z.string().min(1).optional(),
  rows: inlineRows.optional(),
  ...formatKeys,
});
const ONE_ORIGIN = 'needs either `file` or `rows`.';

/** A table in a scenario: its file or its rows alone, or either with a format. */
export const tableSource = z.preprocess(inFull, sourceKeys.refine(hasOneOrigin, ONE_ORIGIN));

/** The same for a table of these columns, which the file may call otherwise and give in other units. */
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
  /** The title of each column that the source calls something else. */
  readonly columns?: Readonly<Record<string, string | undefined>> | undefined;
  /** What a bare number stands for in a column of times, in microseconds. By column, and for all. */
  readonly units?: Readonly<Record<string, number | undefined>> | undefined;
  readonly timeUnit?: number | undefined;
}
