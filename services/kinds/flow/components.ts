/** The components of a flow network as a scenario writes them, and as the plant takes them. */
import { mean, range, sum } from 'd3-array';
import { z } from 'zod';
import { UNLIMITED, type Component } from '../../../plant/flow/config.ts';
import { drawMicros, type Distribution } from '../../../plant/kernel/distributions.ts';
import { createStreams, newStream, uniform } from '../../../plant/kernel/random.ts';
import { randomDuration } from '../../scenario/distributions.ts';
import { positiveDuration } from '../../scenario/durations.ts';

const DEFAULT_JOB_TYPE = 'job';

export const name = z.union([z.string().min(1), z.number()], 'must be a name.').transform(String);
/** A list of names. A single name stands for a list of one. */
export const names = z.preprocess((value) => [value].flat(), z.array(name).min(1));

export function listsOfNames(plural: string): z.ZodType<string[][], (string | number)[][]> {
  const isFlat = (value: unknown): boolean =>
    Array.isArray(value) && value.length > 0 && !value.some(Array.isArray);
  return z
    .custom<(string | number)[][]>(
      (value) => !isFlat(value),
      'must be a list of lists, as in [[a, b], [c, d]].',
    )
    .pipe(z.array(z.array(name).min(2, `must name two ${plural} or more.`)));
}

const count = z.int().min(1).max(1_000_000);
const at = z.tuple([z.number(), z.number()], 'must be [x, y].').optional();
export const failuresSchema = z.strictObject({ uptime: randomDuration, repair: randomDuration });

const forms = z.discriminatedUnion('type', [
  z.strictObject({
    type: z.literal('source'),
    at,
    interarrival: randomDuration,
    jobType: name.optional(),
    jobTypes: z
      .record(z.string(), z.number().positive())
      .refine((types) => Object.keys(types).length > 0, 'must not be empty.')
      .optional(),
    jobs: z.int().min(0).optional(),
    whenBlocked: z.enum(['wait', 'lose']).default('wait'),
  }),
  z.strictObject({ type: z.literal('buffer'), at, capacity: count.optional() }),
  z.strictObject({
    type: z.literal('machine'),
    at,
    time: randomDuration,
    times: z.record(z.string(), randomDuration).optional(),
    makes: z.record(z.string(), name).optional(),
    batch: count.default(1),
    failures: failuresSchema.optional(),
  }),
  z.strictObject({
    type: z.literal('assembly'),
    at,
    time: randomDuration,
    needs: z.record(z.string(), count).default({}),
    makes: name.optional(),
    failures: failuresSchema.optional(),
  }),
  z.strictObject({
    type: z.literal('conveyor'),
    at,
    time: positiveDuration,
    capacity: count,
    carries: z.array(name).min(1).optional(),
  }),
  z.strictObject({
    type: z.literal('delay'),
    at,
    time: randomDuration,
    capacity: count.optional(),
  }),
  z.strictObject({ type: z.literal('switch'), at, time: randomDuration.optional() }),
  z.strictObject({ type: z.literal('merge'), at, time: randomDuration.optional() }),
  z.strictObject({ type: z.literal('sink'), at }),
]);

export type ComponentKeys = z.output<typeof forms>;

/**
 * The schema of a component. Its type is checked first, so that a typo gets a suggestion and not a
 * list of the forms that do not fit.
 */
export const componentSchema = (
  z.looseObject({
    type: z.enum(forms.options.map(({ shape }) => shape.type.value)),
  }) as unknown as z.ZodType<z.input<typeof forms>, z.input<typeof forms>>
).pipe(forms);

/** Converts a component's keys to the plant's form. `inputs` are the components that link to it. */
export function componentOf(
  name: string,
  keys: ComponentKeys,
  inputs: readonly string[],
): Component {
  const given = keys.type === 'source' ? keys.interarrival : 'time' in keys ? keys.time : undefined;
  const time: Distribution =
    typeof given === 'object' ? given : { kind: 'fixed', value: given ?? 0 };
  const meanMicros = meanOf(time);
  const sized = (capacity: number): Component => ({
    name,
    type: keys.type,
    capacity,
    time,
    meanMicros,
    meanGapMicros: Math.round(meanMicros / capacity),
  });
  const mapOf = <Value>(
    record: Record<string, Value> | undefined,
  ): Map<string, Value> | undefined => record && new Map(Object.entries(record));
  switch (keys.type) {
    case 'source': {
      const weights = Object.entries(keys.jobTypes ?? { [keys.jobType ?? DEFAULT_JOB_TYPE]: 1 });
      const total = sum(weights, ([, weight]) => weight);
      let upTo = 0;
      const jobTypes = weights.map(([type, weight]) => [type, (upTo += weight / total)] as const);
      return {
        ...sized(1),
        source: {
          jobTypes,
          jobs: keys.jobs ?? Infinity,
          losesBlocked: keys.whenBlocked === 'lose',
        },
      };
    }
    case 'machine':
      return {
        ...sized(keys.batch),
        times: mapOf(keys.times),
        makes: mapOf(keys.makes),
        failures: keys.failures,
      };
    case 'assembly': {
      const needs = new Map(
        inputs.map((input) => [input, Object.hasOwn(keys.needs, input) ? keys.needs[input]! : 1]),
      );
      return { ...sized(sum(needs.values())), needs, product: keys.makes, failures: keys.failures };
    }
    case 'conveyor':
      return {
        ...sized(keys.capacity),
        gap: { kind: 'fixed', value: sized(keys.capacity).meanGapMicros },
        carries: keys.carries,
      };
    case 'switch':
    case 'merge':
      return sized(1);
    default:
      return sized(('capacity' in keys ? keys.capacity : undefined) ?? UNLIMITED);
  }
}

/**
 * Returns a distribution's mean. State mapping needs only an estimate, so where there is no simple
 * formula it takes a sample.
 */
function meanOf(distribution: Distribution): number {
  if (distribution.kind === 'fixed') return distribution.value;
  if ('mean' in distribution) return distribution.mean;
  const stream = newStream(createStreams(0, 0), 'mean', '');
  return Math.round(mean(range(1000), () => drawMicros(distribution, () => uniform(stream)))!);
}
