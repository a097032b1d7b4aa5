import { z } from 'zod';

/** A table in a scenario: its file alone, or with what the file cannot say of itself. */
export const tableSource = z.preprocess(
  (value) => (typeof value === 'object' ? value : { file: value }),
  z.strictObject({
    file: z.string().min(1),
    sheet: z.coerce.string().optional(),
    encoding: z.coerce.string().optional(),
    decimal: z.enum(['.', ',']).optional(),
    dateOrder: z.enum(['day-first', 'month-first']).optional(),
  }),
);

export type TableSource = z.output<typeof tableSource>;
