import { deviation, fsum, range, sort } from 'd3-array';
import jStat from 'jstat';

const ALPHA = 0.05;

export interface Estimate {
  readonly mean: number;
  /** The 95% confidence interval by Student's t. Both ends are null if there is only one value. */
  readonly ci95: readonly [low: number, high: number] | readonly [null, null];
  readonly n: number;
}

export interface PairedDifference extends Estimate {
  /** The two-sided p-value of the paired t test, or null if there is only one pair. */
  readonly pValue: number | null;
}

/** Returns the mean of one or more values, with its 95% confidence interval. */
export function estimate(values: readonly number[]): Estimate {
  const { mean, error, n } = momentsOf(values);
  if (n < 2) return { mean, ci95: [null, null], n };
  const halfWidth = jStat.studentt.inv(1 - ALPHA / 2, n - 1) * error;
  return { mean, ci95: [mean - halfWidth, mean + halfWidth], n };
}

/**
 * Runs a paired t test. Each difference is one configuration's value less another's, on the same
 * random numbers.
 */
export function pairedDifference(differences: readonly number[]): PairedDifference {
  const { mean, error, n } = momentsOf(differences);
  const pValue =
    error > 0 ? 2 * jStat.studentt.cdf(-Math.abs(mean) / error, n - 1) : Number(mean === 0);
  return { ...estimate(differences), pValue: n < 2 ? null : pValue };
}

/**
 * Returns whether each p-value is significant by Holm's method, so that the chance of any false
 * positive among them is at most 5%. A null p-value is not significant.
 */
export function significantAmong(pValues: readonly (number | null)[]): boolean[] {
  const verdicts = pValues.map(() => false);
  const tested = range(pValues.length).filter((index) => pValues[index] !== null);
  for (const [rank, index] of sort(tested, (each) => pValues[each]).entries()) {
    if (pValues[index]! > ALPHA / (tested.length - rank)) break;
    verdicts[index] = true;
  }
  return verdicts;
}

/**
 * Returns the confidence interval's half-width as a share of the mean, or `Infinity` for one value.
 */
export function precisionOf({ mean, ci95: [, high] }: Estimate): number {
  if (high === null) return Infinity;
  return high === mean ? 0 : (high - mean) / Math.abs(mean);
}

/**
 * Returns the mean and its standard error. Equal values give exactly that value and an error of 0,
 * which summing would not guarantee.
 */
function momentsOf(values: readonly number[]): { mean: number; error: number; n: number } {
  const n = values.length;
  if (values.every((value) => value === values[0])) return { mean: values[0]!, error: 0, n };
  return { mean: fsum(values) / n, error: deviation(values)! / Math.sqrt(n), n };
}
