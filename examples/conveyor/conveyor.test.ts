import { simulate } from 'twinyard/testing';
import { expect, test } from 'vitest';

test('the loop runs no faster than its busiest machine, which every job passes', async () => {
  const { kpis } = (await simulate<'flow'>(import.meta.dirname)).run();
  expect(kpis.throughputPerHour).toBeGreaterThan(100);
  expect(kpis.throughputPerHour).toBeLessThan(1.02 * (3600 / 18));
});
