import { deviation, mean } from 'd3-array';
import { expect, test } from 'vitest';
import { drawMicros } from '../../../plant/kernel/distributions.ts';
import { createStreams, newStream, uniform } from '../../../plant/kernel/random.ts';
import { randomDuration } from '../../../services/scenario/distributions.ts';

const DRAWS = 40_000;

// The means and standard deviations are the textbook's, in seconds.
test.each([
  ['2 min', 120, 0],
  [{ exponential: { mean: 60 } }, 60, 60],
  [{ uniform: { min: 10, max: 70 } }, 40, 60 / Math.sqrt(12)],
  [{ triangular: { min: 0, mode: 30, max: 90 } }, 40, Math.sqrt((900 + 8100 - 2700) / 18)],
  [{ normal: { mean: 100, sd: 15 } }, 100, 15],
  [{ lognormal: { mean: 100, sd: 40 } }, 100, 40],
  [{ gamma: { shape: 4, scale: 10 } }, 40, 20],
  [{ gamma: { shape: 0.5, scale: 10 } }, 5, Math.sqrt(50)],
  [{ weibull: { shape: 2, scale: 10 } }, 5 * Math.sqrt(Math.PI), 10 * Math.sqrt(1 - Math.PI / 4)],
  [{ empirical: { values: [1, 1, 1, 5] } }, 2, Math.sqrt(3)],
])('%j has its mean and its spread', (written, expectedMean, expectedDeviation) => {
  const distribution = randomDuration.parse(written);
  const stream = newStream(createStreams(1, 0), 'machine', 'test');
  const draws = Array.from(
    { length: DRAWS },
    () => drawMicros(distribution, () => uniform(stream)) / 1e6,
  );
  const standardError = expectedDeviation / Math.sqrt(DRAWS);
  expect(Math.abs(mean(draws) - expectedMean)).toBeLessThanOrEqual(4 * standardError);
  expect(Math.abs(deviation(draws) - expectedDeviation)).toBeLessThanOrEqual(8 * standardError);
});
