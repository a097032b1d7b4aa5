import fc from 'fast-check';
import { expect, test } from 'vitest';
import { OPERATIONS, ORDERS, simulate, withSolver } from '../../support/factory.ts';
import { HOURLY_RULES, runHourly } from '../../support/hourly-shop.ts';

const between = (min, max) => fc.integer({ min, max });
const resource = fc.record({ machines: between(1, 2), opens: fc.nat(23), length: between(4, 24) });
const order = fc.record({
  start: fc.nat(40),
  due: fc.nat(150),
  steps: fc.array(fc.record({ resource: fc.nat(2), hours: between(1, 11) }), {
    minLength: 1,
    maxLength: 4,
  }),
});
const shops = fc.record({
  resources: fc.tuple(resource, resource, resource),
  orders: fc.array(order, { minLength: 1, maxLength: 14, size: 'max' }),
  rule: fc.constantFrom(...HOURLY_RULES),
});

function tablesOf({ resources, orders }) {
  return {
    orders: [ORDERS, ...orders.map(({ start, due }, n) => `o${n},A${n},1,${start},${due}`)],
    operations: [OPERATIONS].concat(
      ...orders.map(({ steps }, n) =>
        steps.map(({ resource, hours }, step) => `A${n},${step},R${resource},0,${hours}`),
      ),
    ),
    resources: ['resource_number,machines,shifts'].concat(
      resources.map(({ machines }, n) => `R${n},${machines},S${n}`),
    ),
    shifts: ['shift_name,start_time,end_time'].concat(
      resources.map(({ opens, length }, n) => `S${n},${opens}:00,${(opens + length) % 24}:00`),
    ),
  };
}

test('random shops with shifts deliver and wait as a model that steps hour by hour does', async () => {
  await fc.assert(
    fc.asyncProperty(shops, async (shop) => {
      const { orders } = await simulate(tablesOf(shop), { timeUnit: 'h' }, withSolver(shop.rule));
      const outcomes = Object.values(orders).map((row) => ({
        delivered: row.delivered_s / 3600,
        work: row.work_s / 3600,
        queue: row.queue_wait_s / 3600,
        shift: row.shift_wait_s / 3600,
      }));
      expect(outcomes).toEqual(runHourly(shop));
    }),
    { numRuns: Number(process.env.FC_RUNS ?? 100) },
  );
});
