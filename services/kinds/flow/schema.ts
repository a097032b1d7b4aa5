/** The keys of a flow network in a scenario. */
import { z } from 'zod';
import { MERGE_RULES, ROUTE_RULES } from '../../../controllers/flow/model.ts';
import type { Detail } from '../../../plant/flow/config.ts';
import { duration } from '../../scenario/durations.ts';
import { roleSchema } from '../../scenario/roles.ts';
import { viaSchema } from '../../scenario/via.ts';
import { componentSchema, listsOfNames, name, names } from './components.ts';

const MAX_COMPONENTS = 5000;
const DEFAULT_DISTANCE = 3;
/** The level that `coarsest` stands for, which is higher than any hierarchy goes. */
const COARSEST = 1000;

const detailKeys = {
  level: z
    .union([z.int().min(0), z.literal('coarsest')], 'must be a level from 0, or `coarsest`.')
    .optional(),
  focus: name.optional(),
  distance: z.int().min(1).optional(),
};

const isOneDetail = ({
  level,
  focus,
  distance,
}: z.output<z.ZodObject<typeof detailKeys>>): boolean =>
  level === undefined ? focus !== undefined : (focus ?? distance) === undefined;
const ONE_DETAIL = 'needs either `level`, or `focus` and perhaps `distance`.';

export const detailSchema = z.strictObject(detailKeys).refine(isOneDetail, ONE_DETAIL);

export function detailOf({
  level,
  focus,
  distance = DEFAULT_DISTANCE,
}: z.output<typeof detailSchema>): Detail {
  return level === undefined
    ? { focus: focus!, distance }
    : { level: level === 'coarsest' ? COARSEST : level };
}

const plant = z.strictObject({
  kind: z.literal('flow'),
  endpoint: viaSchema.optional(),
  components: z
    .record(z.string(), componentSchema)
    .refine(
      (all) => Object.keys(all).length <= MAX_COMPONENTS,
      `has more than the limit of ${MAX_COMPONENTS}.`,
    ),
  links: listsOfNames('components').refine(
    ({ length }) => length <= 4 * MAX_COMPONENTS,
    `has more than the limit of ${4 * MAX_COMPONENTS}.`,
  ),
  levels: z.string().min(1).optional(),
  detail: z
    .array(
      z.strictObject({ at: duration.prefault(0), ...detailKeys }).refine(isOneDetail, ONE_DETAIL),
    )
    .max(10_000)
    .default([]),
  mapping: z.enum(['noted', 'plain']).default('noted'),
});

const shortFor = (value: unknown): unknown => (typeof value === 'string' ? { rule: value } : value);

const route = z.preprocess(
  shortFor,
  z.strictObject({
    rule: z.enum(ROUTE_RULES).optional(),
    priority: names.optional(),
    shares: z.record(z.string(), z.number().min(0)).optional(),
    byType: z.record(z.string(), names).default({}),
  }),
);

const merge = z.preprocess(
  shortFor,
  z.strictObject({ rule: z.enum(MERGE_RULES).optional(), priority: names.optional() }),
);

const controllers = z
  .strictObject({
    router: roleSchema
      .extend({
        routes: z.record(z.string(), route).default({}),
        merges: z.record(z.string(), merge).default({}),
      })
      .prefault({}),
  })
  .prefault({});

export const flowSchema = { plant, controllers };

export type PlantKeys = z.output<typeof plant>;
export type RouterKeys = z.output<typeof controllers>['router'];

export type Settings = z.output<typeof controllers>;
