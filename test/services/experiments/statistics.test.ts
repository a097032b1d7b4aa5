import { range } from 'd3-array';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createStreams, newStream, uniform } from '../../../plant/kernel/random.ts';
import { latinHypercube, rangeSchema } from '../../../services/experiments/ranges.ts';
import {
  estimate,
  pairedDifference,
  significantAmong,
} from '../../../services/experiments/statistics.ts';

/** The hours of sleep that two drugs gave ten patients, from Student's paper of 1908. */
const FIRST_DRUG = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2];
const SECOND_DRUG = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4];

test("the paired test on Student's sleep data gives what R's t.test does", () => {
  const { mean, ci95, pValue, n } = pairedDifference(
    FIRST_DRUG.map((hours, patient) => hours - SECOND_DRUG[patient]),
  );
  expect([mean, n]).toEqual([expect.closeTo(-1.58, 12), 10]);
  expect(ci95).toEqual([expect.closeTo(-2.4598858, 6), expect.closeTo(-0.7001142, 6)]);
  expect(pValue).toBeCloseTo(0.002833, 6);
});

test("the interval is that of Law and Kelton's ten observations, at 95%", () => {
  // Their mean is 1.343 and their variance 0.16751, and t is 2.2622.
  const { ci95 } = estimate([1.2, 1.5, 1.68, 1.89, 0.95, 1.49, 1.58, 1.55, 0.5, 1.09]);
  const halfWidth = 2.2622 * Math.sqrt(0.16751 / 10);
  expect(ci95).toEqual([1.343 - halfWidth, 1.343 + halfWidth].map((end) => expect.closeTo(end, 4)));
});

test.each([
  [1, 12.706],
  [2, 4.303],
  [4, 2.776],
  [9, 2.262],
  [30, 2.042],
  [120, 1.98],
  [100_000, 1.96],
])('with %i degrees of freedom the half-width is %f standard errors', (degrees, tabled) => {
  // One value of n among zeros has a mean of 1 and a standard error of 1.
  const { ci95 } = estimate([degrees + 1, ...Array(degrees).fill(0)]);
  expect(ci95[1] - 1).toBeCloseTo(tabled, 3);
});

test.each([3, 10])('intervals of %i normal values cover the mean 95% of the time', (n) => {
  const stream = newStream(createStreams(1, 0), 'test', 'normal');
  const normal = () =>
    Math.sqrt(-2 * Math.log(1 - uniform(stream))) * Math.cos(2 * Math.PI * uniform(stream));
  const covering = range(10_000).filter(() => {
    const [low, high] = estimate(range(n).map(() => 50 + 7 * normal())).ci95;
    return low <= 50 && 50 <= high;
  });
  // Three standard deviations of the count are 65.
  expect(Math.abs(covering.length - 9500)).toBeLessThan(65);
});

test('one value has no interval, and equal values have one of no width', () => {
  expect(pairedDifference([3])).toEqual({ mean: 3, ci95: [null, null], n: 1, pValue: null });
  expect(estimate([0.1, 0.1, 0.1])).toEqual({ mean: 0.1, ci95: [0.1, 0.1], n: 3 });
  expect([pairedDifference([0, 0]).pValue, pairedDifference([2, 2]).pValue]).toEqual([1, 0]);
});

test("Holm's method stops at the first p-value that misses its bound", () => {
  // The bounds are 0.0125, 0.0167, 0.025 and 0.05.
  expect(significantAmong([0.01, 0.04, null, 0.03, 0.005])).toEqual([
    true,
    false,
    false,
    false,
    true,
  ]);
});

test('a Latin hypercube has one sample in each part of each range', () => {
  const ranges = { count: rangeSchema.parse('1..20'), time: rangeSchema.parse('10s..3min 30s') };
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const samples = latinHypercube(ranges, 20, seed);
      const sorted = (key) => samples.map((sample) => sample[key]).sort((a, b) => a - b);
      expect(sorted('count')).toEqual(range(1, 21));
      sorted('time').forEach((seconds, part) => {
        expect(Math.abs(seconds - (15 + 10 * part))).toBeLessThanOrEqual(5);
      });
      expect(samples.toSorted((a, b) => a.count - b.count).map(({ time }) => time)).not.toEqual(
        sorted('time'),
      );
    }),
  );
});
