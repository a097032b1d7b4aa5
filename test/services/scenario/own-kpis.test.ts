import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../../services/index.ts';
import { twinyard } from '../../support/cli.ts';
import { experiment } from '../../support/experiments.ts';
import { folderOf, order, shop } from '../../support/live.ts';

// Ten pins take 30 minutes on the mill, and the five after them 15 more.
const ORDERS = [order('a', 'PIN', 10), order('b', 'PIN', 5)];
const shopWith = (kpis, rest = {}) =>
  folderOf(shop(ORDERS, { kpis: './kpis.ts', ...rest }), { 'kpis.ts': `export default ${kpis};` });

const KPIS = `{
  makespanMinutes: ({ kpis }) => kpis.makespanSeconds / 60,
  pins: ({ rows }) => rows('orders.csv').reduce((sum, row) => sum + row.number_of_items, 0),
  minutesPerPin: ({ kpis }) => kpis.makespanMinutes / kpis.pins,
}`;

test('a scenario adds KPIs from the plant’s KPIs and tables, and may expect them', async () => {
  const folder = shopWith(KPIS, { expect: { minutesPerPin: { max: 2 } } });
  expect(await run(folder)).toMatchObject({
    kpis: { completedOrders: 2, makespanMinutes: 45, pins: 15, minutesPerPin: 3 },
    failure: { message: 'Expected minutesPerPin at most 2, but it is 3.' },
  });
  expect(twinyard(['run', folder]).stdout).toMatch(/minutesPerPin +3\n/);
});

test('they are the same after a snapshot, and an experiment compares them', async () => {
  const folder = shopWith(KPIS);
  const snapshot = join(folder, 'early.snapshot');
  await run(folder, { set: { until: 0 }, snapshot });
  expect((await run(folder, { from: snapshot })).kpis.minutesPerPin).toBe(3);
  const { points } = await experiment(folder, '.', '--replications=2', '--workers=1');
  expect(points[0].kpis.minutesPerPin.mean).toBe(3);
});

test.each([
  ['{ x: () => 0 / 0 }', 'KPI x failed: it is NaN'],
  ['{ x: ({ kpis }) => kpis.makespan }', 'KPI x failed: it is undefined'],
  [`{ x: ({ rows }) => rows('order.csv').length }`, 'Did you mean "orders.csv"?'],
  [`{ x: ({ rows }) => rows('orders').filter((row) => row.lateness > 0).length }`, '"lateness_s"?'],
  ['{ lateOrders: () => 0 }', 'has a KPI "lateOrders" already'],
  ['{ x: 3 }', 'a function for each KPI'],
])('%s is refused', async (kpis, cause) => {
  await expect(run(shopWith(kpis))).rejects.toThrow(cause);
});
