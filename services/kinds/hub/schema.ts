/** The hub's keys in a scenario, with their defaults and limits. */
import { z } from 'zod';
import { POSITIONS_PER_CELL } from '../../../plant/hub/floor.ts';
import { duration, positiveDuration } from '../../scenario/durations.ts';
import { roleSchema } from '../../scenario/roles.ts';
import { viaSchema } from '../../scenario/via.ts';
import { tableSource } from '../../tables/table-source.ts';
import { kinematicsSchema } from './kinematics.ts';

export const INPUTS = ['totes', 'parcels', 'demand'] as const;

const count = (min: number, max: number): z.ZodInt => z.int().min(min).max(max);
const isOrdered = ({ min, max }: { min: number; max: number }): boolean => min <= max;

const demand = z
  .strictObject({
    parcels: count(0, 20_000_000),
    origins: count(1, 10_000).default(20),
    destinations: count(1, 10_000).default(24),
    skew: z.number().min(0).max(5).default(0.8),
    parcelsPerTote: z
      .strictObject({ min: count(1, 1000), max: count(1, 1000) })
      .refine(isOrdered, '`min` must not be more than `max`.')
      .default({ min: 6, max: 14 }),
    racksPerTrailer: count(1, 1000).default(20),
    span: duration.prefault('24h'),
    waves: count(1, 1000).default(3),
    peak: z.number().min(1).max(2).default(1.6),
    dwell: z.strictObject({ min: duration, max: duration }).prefault({ min: '2h', max: '6h' }),
    departureEvery: positiveDuration.prefault('2h'),
  })
  .refine(({ dwell, departureEvery }) => dwell.max - dwell.min >= departureEvery, {
    path: ['dwell'],
    message:
      '`max` must exceed `min` by `departureEvery` or more, so that a departure falls between.',
  });

const speed = z.number().min(0.01).max(100);

const motionCells = z.union(
  [
    z.literal('all'),
    z.array(z.string()),
    z.string().transform((cell) => (cell === 'none' ? [] : [cell])),
  ],
  'must be `all`, or cells by name, as in [cell-1, cell-7].',
);

const plant = z
  .strictObject({
    kind: z.literal('hub'),
    endpoint: viaSchema.optional(),
    totes: tableSource.optional(),
    parcels: tableSource.optional(),
    demand: demand.optional(),
    parcelsPerTote: count(1, 1000).optional(),
    toteVolume: z.number().positive().optional(),
    rackWindow: duration.prefault(0),

    shuffleCells: count(1, 2000).default(30),
    bufferCells: count(0, 2000).default(5),
    stackRacks: count(1, POSITIONS_PER_CELL - 1).optional(),
    stripRacks: count(1, POSITIONS_PER_CELL - 1).optional(),
    transferLocations: count(1, 60).optional(),
    rackLevels: count(1, 10).default(4),
    rackSides: count(1, 6).default(2),
    cycleTimes: tableSource.optional(),
    motionCells: motionCells.default([]),
    kinematics: kinematicsSchema.prefault({}),

    receivingDoors: count(1, 2000).optional(),
    shippingDoors: count(1, 2000).optional(),
    inboundStaging: count(0, 20_000).optional(),
    outboundStaging: count(0, 20_000).optional(),
    unloadTime: duration.prefault('20s'),
    loadTime: duration.prefault('20s'),

    rackMovers: count(1, 20_000).optional(),
    rackMoverSpeed: speed.default(1.5),
    rackHandlingTime: duration.prefault('8s'),
    toteBots: count(0, 20_000).optional(),
    toteBotSpeed: speed.default(2),
    toteHandlingTime: duration.prefault('3s'),
  })
  .superRefine((keys, context) => {
    const problem = (path: string[], message: string): void =>
      context.addIssue({ code: 'custom', path, message });
    const inputs = INPUTS.filter((input) => keys[input] !== undefined);
    if (inputs.length === 0) problem([], 'needs one of `totes`, `parcels` or `demand`.');
    if (inputs.length > 1) problem([inputs[1]!], `cannot go together with \`${inputs[0]}\`.`);

    const { stackRacks = 0, stripRacks = 0 } = keys;
    if (stackRacks + stripRacks > POSITIONS_PER_CELL) {
      const racks = `${stackRacks} stack and ${stripRacks} strip racks`;
      problem(['stackRacks'], `${racks} do not fit a cell's ${POSITIONS_PER_CELL} positions.`);
    }
    if ((keys.transferLocations ?? 0) > keys.rackLevels * keys.rackSides) {
      problem(['transferLocations'], 'must not be more than the slots of a rack.');
    }
    for (const key of ['parcelsPerTote', 'toteVolume'] as const) {
      if (keys[key] !== undefined && !keys.parcels) {
        problem([key], 'applies only to a `parcels` file.');
      }
    }
  })
  .transform(({ shuffleCells: cells, ...keys }) => {
    const stripRacks = keys.stripRacks ?? POSITIONS_PER_CELL - (keys.stackRacks ?? 4);
    const doors = Math.max(2, Math.ceil(cells / 2));
    return {
      ...keys,
      shuffleCells: cells,
      stripRacks,
      stackRacks: keys.stackRacks ?? POSITIONS_PER_CELL - stripRacks,
      transferLocations: keys.transferLocations ?? Math.min(2, keys.rackLevels * keys.rackSides),
      receivingDoors: keys.receivingDoors ?? doors,
      shippingDoors: keys.shippingDoors ?? doors,
      inboundStaging: keys.inboundStaging ?? Math.max(16, 4 * cells),
      outboundStaging: keys.outboundStaging ?? Math.max(4, 2 * cells),
      rackMovers: keys.rackMovers ?? 3 * cells,
      toteBots: keys.toteBots ?? cells,
    };
  });

const controllers = z
  .strictObject({
    hub: roleSchema
      .extend({
        releaseLead: duration.prefault('20min'),
        patience: duration.prefault('10min'),
        transferUpTo: count(0, 60).default(2),
      })
      .prefault({}),
    cell: roleSchema.prefault({}),
    robot: roleSchema.extend({ gripAttempts: count(1, 100).default(2) }).prefault({}),
  })
  .prefault({});

export const hubSchema = { plant, controllers };

export type PlantKeys = z.output<typeof plant>;
export type DemandKeys = z.output<typeof demand>;

export type Settings = z.output<typeof controllers>;
