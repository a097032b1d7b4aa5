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

/** A table in a scenario: its file or its rows alone, or either with a format. */
export const tableSource = z.preprocess(
  (value) =>
    Array.isArray(value) ? { rows: value } : typeof value === 'object' ? value : { file: value },
  z
    .strictObject({
      file: z.string().min(1).optional(),
      rows: inlineRows.optional(),
      ...formatKeys,
    })
    .refine(({ file, rows }) => !file !== !rows, 'needs either `file` or `rows`.'),
);

export type TableSource = z.output<typeof tableSource>;

export interface TableFormat extends Omit<TableSource, 'file' | 'rows'> {
  /** The title of each column that the source calls something else. */
  readonly columns?: Readonly<Record<string, string | undefined>> | undefined;
  /** What a bare number stands for in a column of times, in microseconds. By column, and for all. */
  readonly units?: Readonly<Record<string, number | undefined>> | undefined;
  readonly timeUnit?: number | undefined;
}
