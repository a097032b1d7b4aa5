import { expect, test } from 'vitest';
import { orderLeadDays, purchaseMicros } from '../../../controllers/factory/planning/lead-time.ts';
import { DAY, HOUR } from '../../../proto/time.ts';

test.each([
  ['a day for each operation and for each eight hours', undefined, 3, 16, 5],
  ['a whole day for a part of one', undefined, 1, 9, 3],
  ['the days of the master data, whatever the work', 2, 9, 100, 2],
  ['at least one day', 0, 1, 1, 1],
])('an order takes %s', (_, givenDays, operations, hours, days) => {
  expect(orderLeadDays({ givenDays, operations, workMicros: hours * HOUR })).toBe(days);
});

test('material is bought its lead time ahead, but not before the start', () => {
  const times = [1.5, 9, 0, undefined].map((leadDays) => purchaseMicros(4 * DAY, leadDays));
  expect(times).toEqual([2.5 * DAY, 0, undefined, undefined]);
});
