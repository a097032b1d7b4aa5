/** A duration that may be random, as a scenario writes it. */
import { z } from 'zod';
import type { Distribution } from '../../plant/kernel/distributions.ts';
import { duration, positiveDuration } from './durations.ts';

const shape = z.number().min(0.05).max(1000);

const forms = z.strictObject({
  fixed: z.strictObject({ value: duration }).optional(),
  exponential: z.strictObject({ mean: positiveDuration }).optional(),
  uniform: z
    .strictObject({ min: duration, max: duration })
    .refine(({ min, max }) => min <= max, '`min` must not be more than `max`.')
    .optional(),
  triangular: z
    .strictObject({ min: duration, mode: duration, max: duration })
    .refine(
      ({ min, mode, max }) => min <= mode && mode <= max,
      '`mode` must lie from `min` to `max`.',
    )
    .optional(),
  normal: z.strictObject({ mean: duration, sd: duration }).optional(),
  lognormal: z.strictObject({ mean: positiveDuration, sd: duration }).optional(),
  gamma: z.strictObject({ shape, scale: positiveDuration }).optional(),
  weibull: z.strictObject({ shape, scale: positiveDuration }).optional(),
  empirical: z.strictObject({ values: z.array(duration).min(1) }).optional(),
});

/**
 * Expands a plain duration to `{ fixed: { value } }`. The duration is checked here, so that an
 * error names the key as the user wrote it.
 */
function inFull(value: unknown, context: z.RefinementCtx): unknown {
  if (typeof value === 'object' && value !== null) return value;
  for (const { message } of duration.safeParse(value).error?.issues ?? []) {
    context.addIssue({ code: 'custom', message });
  }
  return { fixed: { value } };
}

export const randomDuration = z
  .preprocess(inFull, forms)
  .transform((given, context): Distribution => {
    const entries = Object.entries(given);
    if (entries.length === 1) return { kind: entries[0]![0], ...entries[0]![1] } as Distribution;
    const message =
      'must be a duration, or one distribution such as { exponential: { mean: 8h } }.';
    context.addIssue({ code: 'custom', message });
    return z.NEVER;
  });
