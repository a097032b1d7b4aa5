/**
 * A change of focus on the page is one more entry of `plant.detail`, so the run can be saved and
 * repeated.
 */
import { z } from 'zod';
import { duration } from '../scenario/durations.ts';
import type { Overrides, Scenario } from '../scenario/scenario.ts';
import { InputError } from '../text/errors.ts';
import type { Refocus } from './api.ts';
import { momentSchema, secondsAfter } from './fork.ts';

const schema = z.strictObject({
  atMicros: momentSchema,
  detail: z.union([
    z.strictObject({ level: z.literal([0, 'coarsest']) }),
    z.strictObject({ focus: z.string(), distance: z.number() }),
  ]),
}) satisfies z.ZodType<Refocus>;

/** Returns the overrides that add a posted change of focus. It replaces all later changes. */
export function refocused({ document, kind }: Scenario, body: unknown): Overrides {
  const { data } = schema.safeParse(body);
  if (!data || !kind.detail) throw new InputError('The focus cannot be read.');
  const { detail = [] } = document.data.plant as { detail?: { at?: unknown }[] };
  const earlier = detail.filter(({ at = 0 }) => duration.parse(at) <= data.atMicros);
  return [['plant.detail', [...earlier, { at: secondsAfter(data.atMicros), ...data.detail }]]];
}
