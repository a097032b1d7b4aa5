/** The key `blocks`: an expert's own building blocks. */
import { z } from 'zod';
import { BLOCK_METERS, isOnPath, type Block, type Spot } from '../../../plant/terminal/blocks.ts';

const meters = z.number().min(0).max(BLOCK_METERS);
const spot = z.tuple([meters, meters], 'must be [x, y], in metres from the north-west corner.');

const block = z
  .strictObject({
    name: z.string().min(1),
    symbols: z.coerce
      .string()
      .regex(
        /^[!-\-/-~]([!-\-/-~]{3})?$/,
        'must be one character, or four for its quarter turns, and no full stop.',
      ),
    paths: z
      .array(
        z
          .tuple([spot, spot], 'must be two spots, as in [[0, 5], [19.5, 5]].')
          .refine(
            ([from, to]) => (from[0] === to[0]) !== (from[1] === to[1]),
            'must run east and west, or north and south.',
          ),
      )
      .min(1)
      .max(24),
    docks: z
      .array(z.strictObject({ door: spot, area: spot, pallets: z.int().min(1).max(1000) }))
      .max(8)
      .default([]),
    station: z.strictObject({ at: spot, chargers: z.int().min(1).max(1000) }).optional(),
  })
  .superRefine(({ paths, docks, station }: Block, context) => {
    const problem = (path: (string | number)[], message: string): void =>
      context.addIssue({ code: 'custom', path, message });
    const checkOnPath = (at: Spot, ...path: (string | number)[]): void => {
      if (!paths.some((each) => isOnPath(at, each))) problem(path, 'is on none of the paths.');
    };
    docks.forEach(({ door, area }, index) => {
      checkOnPath(door, 'docks', index, 'door');
      checkOnPath(area, 'docks', index, 'area');
      if (door[1] !== 0) {
        problem(['docks', index, 'door'], 'must be in the north edge, where y is 0.');
      }
      if (area[0] !== door[0] || area[1] === 0) {
        problem(['docks', index, 'area'], 'must be straight in from its door.');
      }
    });
    if (station) checkOnPath(station.at, 'station', 'at');
  });

export const blocksSchema = z
  .array(block)
  .max(30)
  .default([])
  .refine((blocks) => {
    const symbols = blocks.flatMap((each) => [...each.symbols]);
    return new Set(symbols).size === symbols.length;
  }, 'has a symbol twice.');
