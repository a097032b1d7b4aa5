/** Ranges of a scenario's values, and a Latin hypercube sample of them. */
import { range, shuffler } from 'd3-array';
import { z } from 'zod';
import { createStreams, newStream, uniform } from '../../plant/kernel/random.ts';
import { toSeconds } from '../../proto/time.ts';
import { parseSpan } from '../text/parse-duration.ts';

export interface Range {
  readonly min: number;
  readonly max: number;
  readonly isWhole: boolean;
}

const NUMBER = /^-?\d+(\.\d+)?$/;

/**
 * The schema of a range: `2..8` is whole numbers, `2.0..8.0` any numbers, and `10s..2min` seconds.
 */
export const rangeSchema = z.unknown().transform((text, context): Range => {
  const ends = typeof text === 'string' ? text.split('..').map((end) => end.trim()) : [];
  const [min = NaN, max = NaN] = ends.map((end) =>
    NUMBER.test(end) ? Number(end) : toSeconds(parseSpan(end) ?? NaN),
  );
  if (ends.length === 2 && min < max) {
    return { min, max, isWhole: ends.every((end) => /^-?\d+$/.test(end)) };
  }
  const message = `must be a range from low to high, such as 2..8, 0.5..1.5 or 10s..2min, not ${JSON.stringify(text)}.`;
  context.addIssue({ code: 'custom', message });
  return z.NEVER;
});

/**
 * Draws a Latin hypercube sample, as one record of values by path for each sample. Each range is
 * cut into as many equal parts as there are samples, and each part is drawn from once.
 */
export function latinHypercube(
  ranges: Readonly<Record<string, Range>>,
  samples: number,
  seed: number,
): Record<string, number>[] {
  const columns = Object.entries(ranges).map(([path, { min, max, isWhole }]) => {
    const stream = newStream(createStreams(seed, 0), path, 'sample');
    const parts = shuffler(() => uniform(stream))(range(samples));
    const values = parts.map((part) => {
      const share = (part + uniform(stream)) / samples;
      if (isWhole) return min + Math.floor(share * (max - min + 1));
      // Enough decimals to tell a hundred places apart within a part.
      const decimals = Math.max(0, Math.ceil(Math.log10((100 * samples) / (max - min))));
      return Number((min + share * (max - min)).toFixed(Math.min(decimals, 20)));
    });
    return [path, values] as const;
  });
  return range(samples).map((row) =>
    Object.fromEntries(columns.map(([path, values]) => [path, values[row]!])),
  );
}
