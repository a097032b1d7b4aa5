/** The terminal's keys in a scenario, with their defaults and limits. */
import { z } from 'zod';
import { DOCK_RULES, LOADING_STRATEGIES } from '../../../controllers/terminal/model.ts';
import { SHAPES } from '../../../plant/terminal/shapes.ts';
import { MAX_DOCKS } from '../../../plant/terminal/sketch.ts';
import { randomDuration } from '../../scenario/distributions.ts';
import { duration } from '../../scenario/durations.ts';
import { roleSchema } from '../../scenario/roles.ts';
import { viaSchema } from '../../scenario/via.ts';
import { tableSource } from '../../tables/table-source.ts';
import { blocksSchema } from './blocks.ts';

export const RIVALS = [
  ['layout', 'shape'],
  ['layout', 'dockBlocks'],
  ['demand', 'shipments'],
  ['demand', 'trucks'],
  ['unloadingDocks', 'unloadingShare'],
] as const;
export const MAX_PALLETS = 2_000_000;
export const MAX_TRUCK_CAPACITY = 200;

const count = (min: number, max: number): z.ZodInt => z.int().min(min).max(max);
const amount = (min: number, max: number): z.ZodNumber => z.number().min(min).max(max);
const triangular = (min: number, mode: number, max: number): object => ({
  triangular: { min, mode, max },
});

const demand = z.strictObject({
  shipments: count(0, MAX_PALLETS).optional(),
  destinations: count(1, 5000).optional(),
  skew: amount(0, 5).default(0),
  palletsPerShipment: z
    .strictObject({ min: count(1, MAX_TRUCK_CAPACITY), max: count(1, MAX_TRUCK_CAPACITY) })
    .refine(({ min, max }) => min <= max, '`min` must not be more than `max`.')
    .default({ min: 1, max: 1 }),
  span: duration.prefault('8h'),
});

const plant = z
  .strictObject({
    kind: z.literal('terminal'),
    endpoint: viaSchema.optional(),
    shape: z
      .preprocess(
        (value) => (typeof value === 'string' ? value.toUpperCase() : value),
        z.enum(SHAPES).optional(),
      )
      .optional(),
    dockBlocks: count(2, MAX_DOCKS / 3).optional(),
    layout: z.string().max(100_000).optional(),
    blocks: blocksSchema,
    yard: z.strictObject({ width: amount(1, 1950), depth: amount(1, 1950) }).optional(),
    unloadingShare: z.number().gt(0).lt(1).optional(),
    unloadingDocks: z
      .union(
        [count(1, MAX_DOCKS), z.array(z.string()).min(1)],
        'must be a number, or docks by name, as in [dock-4, dock-5].',
      )
      .optional(),

    demand: demand.optional(),
    trucks: tableSource.optional(),
    shipments: tableSource.optional(),
    revenuePerPallet: amount(0, 1e9).default(40),

    truckCapacity: count(1, MAX_TRUCK_CAPACITY).default(34),
    dockTime: randomDuration.prefault('3min'),
    undockTime: randomDuration.prefault('2min'),
    callTime: randomDuration.prefault('10min'),

    forklifts: count(1, 2000).optional(),
    workers: count(1, 2000).optional(),
    emptySpeed: amount(0.01, 100).default(3),
    loadedSpeed: amount(0.01, 100).default(2.5),
    pickTime: randomDuration.prefault(triangular(10, 15, 30)),
    dropTime: randomDuration.prefault(triangular(10, 15, 30)),
    kwhPerKm: amount(0, 1000).default(0.5),
    kwhPerPallet: amount(0, 1000).default(0.03),
    batteryKwh: amount(0.001, 10_000).default(24),
    chargerKw: amount(0.1, 10_000).default(10),
    emissions: z
      .strictObject({
        kgPerKwh: amount(0, 100).default(0.38),
        buildingWattsPerSquareMeter: amount(0, 10_000).default(5),
        waitingTruckKgPerHour: amount(0, 1000).default(2),
      })
      .prefault({}),
  })
  .superRefine((keys, context) => {
    const problem = (path: string[], message: string): void =>
      context.addIssue({ code: 'custom', path, message });
    for (const [one, other] of RIVALS) {
      if (keys[one] !== undefined && keys[other] !== undefined) {
        problem([other], `cannot go together with \`${one}\`.`);
      }
    }
    if ((keys.shape ?? keys.layout) === undefined) {
      problem([], 'needs `layout`, or `shape` with `dockBlocks`.');
    } else if ((keys.dockBlocks ?? keys.layout) === undefined) {
      problem(['dockBlocks'], 'is missing. Each block has three docks.');
    }
    if (!keys.trucks !== !keys.shipments) {
      problem([keys.trucks ? 'shipments' : 'trucks'], 'is missing. The two tables go together.');
    }
    if ((keys.demand?.palletsPerShipment.max ?? 1) > keys.truckCapacity) {
      problem(
        ['demand', 'palletsPerShipment'],
        `must fit a truck of ${keys.truckCapacity} pallets.`,
      );
    }
    if ((keys.demand?.shipments ?? 0) * (keys.demand?.palletsPerShipment.max ?? 1) > MAX_PALLETS) {
      problem(['demand', 'shipments'], 'may come to more than the limit of 2 million pallets.');
    }
  })
  .transform((keys) => ({ ...keys, demand: keys.demand ?? demand.parse({}) }));

const controllers = z
  .strictObject({
    dispatcher: roleSchema
      .extend({
        loading: z.enum(LOADING_STRATEGIES).default('auto'),
        docks: z.enum(DOCK_RULES).default('in-turn'),
        chargeBelow: amount(0, 0.9).default(0.2),
        topUpBelow: amount(0, 0.9).default(0.7),
      })
      .prefault({}),
  })
  .prefault({});

export const terminalSchema = { plant, controllers };

export type PlantKeys = z.output<typeof plant>;

export type Settings = z.output<typeof controllers>;
