import { join } from 'node:path';
import { rollup, sum } from 'd3-array';
import { expect, test } from 'vitest';
import { run } from '../../../../services/index.ts';
import { openPage } from '../../../support/browser.ts';
import { twinyard } from '../../../support/cli.ts';
import { OPERATIONS, ORDERS, recordFactory, simulate } from '../../../support/factory.ts';
import { folderWith, readCsv } from '../../../support/files.ts';

const lateOf = ({ orders }) => Object.values(orders).filter((order) => order.lateness_s > 0);

test('the paint booth makes orders late, and compare shows an evening shift curing them', async () => {
  const before = await recordFactory('factory');
  const after = await recordFactory('factory', { set: { apply: 'evening-shift' } });
  expect(before.resources.PAINT.bottleneck_rank).toBe(1);
  expect(lateOf(before).length).toBeGreaterThan(0);
  expect(lateOf(after)).toEqual([]);

  const { kpis, lateness } = JSON.parse(
    twinyard(['compare', before.out, after.out, '--json']).stdout,
  );
  expect(kpis.lateOrders.change).toBe(-lateOf(before).length);
  expect(lateness).toMatchObject({
    cured: lateOf(before).map((order) => order.order_number),
    stillLate: [],
    newlyLate: [],
    unmatched: 0,
  });
});

test('the books balance: time for each order, and stock for each article that is made', async () => {
  const { orders, stock, kpis, simulatedSeconds } = await recordFactory('factory');
  const rows = Object.values(orders);
  for (const row of rows) {
    const waits = ['queue', 'shift', 'material', 'breakdown'].map((why) => row[`${why}_wait_s`]);
    expect(row.work_s + sum(waits)).toBeCloseTo(row.delivered_s - row.start_s, 4);
  }
  // Little's law.
  expect(kpis.meanWip * simulatedSeconds).toBeCloseTo(
    sum(rows, (row) => row.delivered_s - row.released_s),
    2,
  );

  const begun = readCsv('examples/factory/erp/orders.csv').filter((row) => row.next_operation);
  const itemsBy = (list) =>
    rollup(
      list,
      (group) => sum(group, (row) => row.number_of_items),
      (row) => row.article_number,
    );
  const [made, underWay] = [itemsBy(rows), itemsBy(begun)];
  const bom = readCsv('examples/factory/erp/bom.csv');
  for (const part of new Set(
    bom.map((line) => line.component_number).filter((id) => made.has(id)),
  )) {
    const drawn = sum(
      bom.filter((line) => line.component_number === part),
      ({ article_number: id, quantity }) => quantity * (made.get(id) - (underWay.get(id) ?? 0)),
    );
    expect(stock[part].final_stock).toBe(stock[part].initial_stock + made.get(part) - drawn);
  }
});

test('--strict gives the same digest', async () => {
  const set = { apply: 'outsource', 'plant.keepSetup': true };
  const [plain, strict] = [
    await run('factory', { set }),
    await run('factory', { set, strict: true }),
  ];
  expect(strict).toMatchObject({ status: 'completed', digest: plain.digest });
});

test('check tries each overlay, and names one that is wrong or unknown', () => {
  const folder = folderWith();
  twinyard(['init', 'factory', 'mine'], folder);
  const check = (...flags) => twinyard(['check', 'mine', ...flags], folder);
  expect(check().stdout).toContain('Valid with --overlay: evening-shift, second-booth, outsource');
  expect(check('--overlay', 'evening-shif').stderr).toContain('Did you mean "evening-shift"?');
  expect(check('--set', 'overlays.mine.plant.resources.PANT.machines=2')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/mine.*there is no resource "PANT"/),
  });
});

test('compare refuses runs of two kinds, and a folder without a run', async () => {
  const [factory, hub] = [folderWith(), folderWith()];
  await run('factory', { out: factory, set: { until: '1d' } });
  expect(twinyard(['compare', factory, hub]).stderr).toContain('holds no result.json');
  await run('cell', { out: hub });
  expect(twinyard(['compare', factory, hub]).stderr).toContain('cannot be compared');
});

test('the Gantt chart has a bar of the right length for each operation', async (context) => {
  const { out } = await simulate({
    orders: [ORDERS, 'a,A,1,0,999', '<img src=x>,A,3,0,50'],
    operations: [OPERATIONS, 'A,1,M,0,10', 'A,2,N,0,20'],
  });
  const { page, requests, errors } = await openPage(context, join(out, 'report.html'));
  expect([requests.length, errors]).toEqual([1, []]);

  const gantt = page.getByRole('img', { name: 'Gantt chart' });
  const widths = (tone) =>
    gantt.locator(`.task.${tone}`).evaluateAll((bars) => bars.map((bar) => bar.getBBox().width));
  const [onTime, late] = [await widths('good'), await widths('bad')];
  const inTens = (bars) => bars.map((width) => (width / onTime[0]).toFixed(1));
  expect([inTens(onTime), inTens(late)]).toEqual([
    ['1.0', '2.0'],
    ['3.0', '6.0'],
  ]);
  expect(await page.locator('table').filter({ hasText: 'Late by' }).textContent()).toContain(
    '<img src=x>',
  );
  expect(await page.locator('img').count()).toBe(0);
});
