import { z } from 'zod';

/** What a file cannot say of itself. */
export const formatKeys = {
  sheet: z.coerce.string().optional(),
  encoding: z.coerce.string().optional(),
  decimal: z.enum(['.', ',']).optional(),
  dateOrder: z.enum(['day-first', 'month-first']).optional(),
};

/** A table in a scenario: its file alone, or with its format. */
export const tableSource = z.preprocess(
  (value) => (typeof value === 'object' ? value : { file: value }),
  z.strictObject({ file: z.string().min(1), ...formatKeys }),
);

export type TableSource = z.output<typeof tableSource>;

export interface TableFormat extends Omit<TableSource, 'file'> {
  /** The title of each column that the source calls something else. */
  readonly columns?: Readonly<Record<string, string | undefined>> | undefined;
  /** What a bare number stands for in a column of times, in microseconds. By column, and for all. */
  readonly units?: Readonly<Record<string, number | undefined>> | undefined;
  readonly timeUnit?: number | undefined;
}
