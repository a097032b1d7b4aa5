/**
 * An estimate as charts take it. It is apart from the statistics, so that drawing does not load
 * jStat.
 */
import type { Interval } from '../report/chart-data.ts';
import type { Estimate } from './statistics.ts';

/**
 * Converts an estimate to a chart's interval, scaled by `factor`. With one value it has no width.
 */
export function intervalOf({ mean, ci95: [low, high] }: Estimate, factor = 1): Interval {
  return { mean: mean * factor, low: (low ?? mean) * factor, high: (high ?? mean) * factor };
}
