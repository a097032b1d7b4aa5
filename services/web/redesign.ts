/** A sketch from the page is the same scenario with a few other keys. It can name no file. */
import { z } from 'zod';
import { InputError } from '../errors.ts';
import type { Overrides } from '../scenario/load-scenario.ts';
import type { Design, Redesign } from './api.ts';

const schema = z.strictObject({
  rows: z.array(z.string()),
  yard: z.strictObject({ width: z.number(), depth: z.number() }),
  numbers: z.record(z.string(), z.number().nullable()),
}) satisfies z.ZodType<Redesign>;

export function redesigned(design: Design | undefined, body: unknown): Overrides {
  const { data } = schema.safeParse(body);
  if (!data || !design) throw new InputError('The sketch cannot be read.');
  return [
    ['plant.layout', `${data.rows.join('\n')}\n`],
    ['plant.yard', data.yard],
    ...design.numbers.map(({ key }): [string, unknown] => [key, data.numbers[key] ?? null]),
  ];
}
