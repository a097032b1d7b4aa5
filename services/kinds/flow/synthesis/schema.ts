/** The section `synthesis` of a scenario. */
import { z } from 'zod';
import { randomDuration } from '../../../scenario/distributions.ts';
import { positiveDuration } from '../../../scenario/durations.ts';
import { failuresSchema, listsOfNames, name, names } from '../components.ts';

export const MAX_MACHINES = 24;
const DEFAULT_STEPS = 3_000_000;

const cost = z.number().min(0);
const count = z.int().min(0).max(100);

/**
 * Checks a value against a schema but leaves it unchanged, as it goes into each variant as written.
 */
const asWritten = (schema: z.ZodType): z.ZodType =>
  z.unknown().superRefine((value, context) => {
    const [issue] = schema.safeParse(value).error?.issues ?? [];
    if (issue) context.addIssue({ code: 'custom', path: issue.path, message: issue.message });
  });

const machine = z.strictObject({
  consumes: names.optional(),
  produces: names.optional(),
  time: asWritten(randomDuration).optional(),
  failures: asWritten(failuresSchema).optional(),
  cost: cost.default(100),
  count: z
    .preprocess(
      (value) => (typeof value === 'number' ? { min: value, max: value } : value),
      z
        .strictObject({ min: count.default(0), max: count.optional() })
        .refine(({ min, max = Infinity }) => min <= max, '`min` must not be more than `max`.'),
    )
    .optional(),
});

const source = z.strictObject({
  interarrival: asWritten(randomDuration).default(60),
  jobs: z.int().min(1).default(200),
});

export const DEFAULT_SOURCE = source.parse({});

export const synthesisSchema = z
  .strictObject({
    machines: z.record(z.string(), machine).default({}),
    target: z.strictObject({ consumes: names, produces: names }).optional(),
    part: names.optional(),

    require: z.preprocess((value) => [value].flat(), z.array(name)).default([]),
    forbid: z.preprocess((value) => [value].flat(), z.array(name)).default([]),
    alternatives: listsOfNames('machines').default([]),
    maxCost: cost.optional(),
    maxConveyors: z.int().min(1).optional(),
    maxSize: z.int().min(1).max(200).optional(),
    maxSteps: z.int().min(1).default(DEFAULT_STEPS),

    conveyor: z
      .strictObject({
        time: asWritten(positiveDuration).default(10),
        capacity: z.int().min(1).max(1_000_000).default(3),
        cost: cost.default(5),
      })
      .prefault({}),
    switch: z
      .strictObject({ time: asWritten(randomDuration).default(2), cost: cost.default(10) })
      .prefault({}),
    source: source.optional(),
  })
  .prefault({});

export type SynthesisKeys = z.output<typeof synthesisSchema>;
export type MachineKeys = z.output<typeof machine>;
export const NO_MACHINE_KEYS: MachineKeys = machine.parse({});
