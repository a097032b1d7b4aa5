import { expect, test } from 'vitest';
import { simulate as twinOf } from '../../../services/testing/index.ts';
import { OPERATIONS, ORDERS, simulate, withSolver } from '../../support/factory.ts';
import { SMALL_FACTORY } from '../../support/small-plants.ts';

const tables = {
  orders: [ORDERS, 'a,A,1,,', 'b,A,1,,', 'c,A,1,100,'],
  operations: [OPERATIONS, 'A,1,M,0,10', 'A,2,N,0,10'],
};
const under = (...faults) => simulate(tables, {}, { faults });

test('a breakdown stops the work where it is, and is put down to itself', async () => {
  const { schedule, orders } = await under({ type: 'breakdown', target: 'M', at: 4, for: 30 });
  expect(schedule.slice(0, 2)).toEqual(['M: a 0-40', 'M: b 40-50']);
  expect(orders.a).toMatchObject({ work_s: 20, breakdown_wait_s: 30 });
});

test('a machine that breaks down while idle holds up the order that is put on it', async () => {
  const { orders } = await under({ type: 'breakdown', target: 'M', at: 90, for: 25 });
  expect(orders.c).toMatchObject({ delivered_s: 135, breakdown_wait_s: 15 });
});

test('a slow machine takes longer over what it starts', async () => {
  const { schedule } = await under({ type: 'slow', target: 'M', at: 5, for: 10, factor: 3 });
  expect(schedule.filter((task) => task.startsWith('M'))).toEqual([
    'M: a 0-10',
    'M: b 10-40',
    'M: c 100-110',
  ]);
});

test.each([
  ['a', 'on a machine ends that step', ['M: a 0-10']],
  ['b', 'in a queue leaves at once', []],
  ['c', 'that has yet to come is never begun', []],
])('cancelled order %s %s', async (target, _, tasks) => {
  const { schedule, orders, kpis } = await under({ type: 'cancel', target, at: 5 });
  expect(schedule.filter((task) => task.includes(` ${target} `))).toEqual(tasks);
  expect(orders[target].status).toBe('cancelled');
  expect(kpis).toMatchObject({ completedOrders: 2, cancelledOrders: 1 });
});

test('a given sequence goes on after a crash, and past a cancelled order', async () => {
  const sequence = ['resource_number,order_number', 'M,b', 'M,c', 'M,a'];
  const faults = [
    { type: 'crash', at: 12, for: 5 },
    { type: 'cancel', target: 'c' },
  ];
  const { schedule } = await simulate(
    { ...tables, sequence },
    {},
    { faults, ...withSolver('sequence') },
  );
  expect(schedule).toEqual(['M: b 0-10', 'N: b 10-20', 'M: a 100-110', 'N: a 110-120']);
});

test('a crash of no length at any instant changes no start and no purchase', async () => {
  const calm = await twinOf(SMALL_FACTORY);
  const decisions = (twin) =>
    twin
      .transcript()
      .split('\n')
      .filter((line) => /StartOperation|BuyMaterial/.test(line))
      .sort();
  const expected = decisions((await calm.fork()).run());
  while (calm.step() && !calm.isComplete) {
    expect(decisions((await calm.fork()).inject({ type: 'crash' }).run())).toEqual(expected);
  }
  expect(expected.length).toBeGreaterThan(16);
});

test('a start that reaches the plant after the end of the shift is refused, and made again', async () => {
  const faults = [{ type: 'drop', message: 'StartOperation', at: '6h', for: '9h' }];
  const twin = (await twinOf(SMALL_FACTORY, { faults })).run();
  expect(twin.transcript()).toMatch(
    /SAW is off shift[^]*ReportFactory[^]*30:00:00 .*StartOperation order=o1/,
  );
  expect(twin.kpis.completedOrders).toBe(12);
});
