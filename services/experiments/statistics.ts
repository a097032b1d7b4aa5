import { deviation, fsum, range, sort } from 'd3-array';
import jStat from 'jstat';

const ALPHA = 0.05;

export interface Estimate {
  readonly mean: number;
  /** Student's interval. One value has none. */
  readonly ci95: readonly [low: number, high: number] | readonly [null, null];
  readonly n: number;
}

export interface PairedDifference extends Estimate {
  /** Two-sided, of the paired t test. One pair has none. */
  readonly pValue: number | null;
}

/** Of one value or more. */
export function estimate(values: readonly number[]): Estimate {
  const { mean, error, n } = momentsOf(values);
  if (n < 2) return { mean, ci95: [null, null], n };
  const halfWidth = jStat.studentt.inv(1 - ALPHA / 2, n - 1) * error;
  return { mean, ci95: [mean - halfWidth, mean + halfWidth], n };
}

/** Each value is what one configuration gave beyond another, on the same random numbers. */
export function pairedDifference(differences: readonly number[]): PairedDifference {
  const { mean, error, n } = momentsOf(differences);
  const pValue =
    error > 0 ? 2 * jStat.studentt.cdf(-Math.abs(mean) / error, n - 1) : Number(mean === 0);
  return { ...estimate(differences), pValue: n < 2 ? null : pValue };
}

/** Holm's method: the chance that any of them is called significant in error is at most 5%. */
export function significantAmong(pValues: readonly (number | null)[]): boolean[] {
  const verdicts = pValues.map(() => false);
  const tested = range(pValues.length).filter((index) => pValues[index] !== null);
  for (const [rank, index] of sort(tested, (each) => pValues[each]).entries()) {
    if (pValues[index]! > ALPHA / (tested.length - rank)) break;
    verdicts[index] = true;
  }
  return verdicts;
}

/** The interval's half-width as a share of the mean. */
export function precisionOf({ mean, ci95: [, high] }: Estimate): number {
  if (high === null) return Infinity;
  return high === mean ? 0 : (high - mean) / Math.abs(mean);
}

/** Equal values have exactly their mean and no error, which summing would not promise. */
function momentsOf(values: readonly number[]): { mean: number; error: number; n: number } {
  const n = values.length;
  if (values.every((value) => value === values[0])) return { mean: values[0]!, error: 0, n };
  return { mean: fsum(values) / n, error: deviation(values)! / Math.sqrt(n), n };
}
