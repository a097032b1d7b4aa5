import { deviation, mean, sum } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { OPERATIONS, ORDERS, simulate, withSolver } from '../../support/factory.ts';

const manyOrders = (count) => [ORDERS, ...Array.from({ length: count }, (_, n) => `o${n},A,1,,`)];

test('an order takes its setup once, and then load, cycle and unload for each item', async () => {
  const { schedule, orders, kpis } = await simulate({
    orders: [ORDERS, 'a,A,3,100,200'],
    operations: [
      'article_number,resource_number,operation_number,setup_time,load_time,cycle_time,unload_time',
      'A,N,20,5,,10,',
      'A,M,10,60,1,20,2',
    ],
  });
  expect(schedule).toEqual(['M: a 100-229', 'N: a 229-264']);
  expect(orders.a).toMatchObject({ lead_s: 164, lateness_s: 64, work_s: 164 });
  expect(kpis).toMatchObject({ makespanSeconds: 264, lateOrders: 1, meanLeadSeconds: 164 });
});

test("an operation's times override the resource's, even with 0, and a blank does not", async () => {
  const { schedule } = await simulate({
    orders: [ORDERS, 'a,A,2,,'],
    operations: [OPERATIONS, 'A,1,M,,', 'A,2,M,0,7'],
    resources: ['resource_number,setup_time,load_time,cycle_time', 'M,100,1,10'],
  });
  expect(schedule).toEqual(['M: a 0-122', 'M: a 122-138']);
});

test("an order's own routing replaces its article's", async () => {
  const { schedule } = await simulate({
    orders: [ORDERS, 'a,A,1,,', 'b,A,1,,'],
    operations: [`${OPERATIONS},order_number`, 'A,1,M,0,10,', 'A,1,N,0,3,b'],
  });
  expect(schedule).toEqual(['M: a 0-10', 'N: b 0-3']);
});

test('parallel machines share one queue', async () => {
  const { schedule, resources } = await simulate({
    orders: [ORDERS, 'a,A,4,,', 'b,A,1,,', 'c,A,2,,'],
    operations: [OPERATIONS, 'A,1,M,0,10'],
    resources: ['resource_number,machines', 'M,2'],
  });
  expect(schedule).toEqual(['M#1: a 0-40', 'M#2: b 0-10', 'M#2: c 10-30']);
  expect(resources.M).toMatchObject({ utilization: 70 / 80, mean_queue: 10 / 40 });
});

test('an alternative resource works at its own pace, on what the first choice has left', async () => {
  const operations = [`${OPERATIONS},preference`, 'A,1,SLOW,0,25,2', 'A,1,FAST,0,10,1'];
  expect((await simulate({ orders: manyOrders(1), operations })).schedule).toEqual([
    'FAST: o0 0-10',
  ]);
  expect((await simulate({ orders: manyOrders(3), operations })).schedule).toEqual([
    'FAST: o0 0-10',
    'SLOW: o1 0-25',
    'FAST: o2 10-20',
  ]);
});

test('with keepSetup, a machine that has just done the same needs no setup', async () => {
  const tables = {
    orders: [ORDERS, 'a,A,1,,', 'b,A,1,,', 'c,B,1,,', 'd,A,1,,'],
    operations: [OPERATIONS, 'A,1,M,100,1', 'B,1,M,100,1'],
  };
  expect((await simulate(tables)).kpis.makespanSeconds).toBe(404);
  expect((await simulate(tables, { keepSetup: true })).kpis.makespanSeconds).toBe(304);
});

test('cost is hours at work by the rate, and work in progress is a time average', async () => {
  const { kpis } = await simulate(
    {
      orders: [ORDERS, 'a,A,1,,', 'b,A,3,,'],
      operations: [OPERATIONS, 'A,1,M,0,1'],
      resources: ['resource_number,resource_cost', 'M,80'],
      articles: ['article_number,standard_cost', 'A,10'],
    },
    { timeUnit: 'h' },
  );
  expect(kpis).toMatchObject({
    processingCost: 4 * 80,
    meanWip: (1 + 4) / 4,
    meanWipValue: (10 * 1 + 30 * 4) / 4,
    peakWip: 2,
  });
});

test('a supplier takes any number of orders at once, for its lead time and price', async () => {
  const { schedule, kpis } = await simulate(
    {
      orders: [ORDERS, 'a,A,2,,', 'b,A,5,,', 'c,B,1,,'],
      operations: [OPERATIONS, 'A,1,M,0,1000', 'B,1,M,0,7'],
    },
    { resources: { M: { outsource: { leadTime: 50, cost: 3, articles: ['A'] } } } },
  );
  expect(schedule).toEqual(['M: c 0-7', 'M supplier#1: a 0-50', 'M supplier#2: b 0-50']);
  expect(kpis.processingCost).toBe(21);
});

describe('breakdowns', () => {
  test('stop the work for the repair, which those in the queue put down to it too', async () => {
    const { schedule, orders, resources } = await simulate(
      { orders: [ORDERS, 'a,A,5,,', 'b,A,1,,'], operations: [OPERATIONS, 'A,1,M,0,10'] },
      { breakdowns: { between: 22, repair: 20 } },
    );
    expect(schedule).toEqual(['M: a 0-90', 'M: b 90-100']);
    expect(orders.a).toMatchObject({ work_s: 50, breakdown_wait_s: 40, queue_wait_s: 0 });
    expect(orders.b).toMatchObject({ work_s: 10, breakdown_wait_s: 40, queue_wait_s: 50 });
    expect(resources.M).toMatchObject({ utilization: 0.6, down_share: 0.4 });
  });

  test('leave a busy machine the availability MTBF / (MTBF + MTTR)', async () => {
    const { resources } = await simulate({
      orders: [ORDERS, 'a,A,1,,'],
      operations: [OPERATIONS, 'A,1,M,0,900000'],
      resources: ['resource_number,mtbf,mttr', 'M,90,30'],
    });
    expect(resources.M.utilization).toBeCloseTo(0.75, 2);
  });
});

describe('variation', () => {
  test('keeps the mean, and has the coefficient that is given', async () => {
    const { operations } = await simulate(
      { orders: manyOrders(5000), operations: [OPERATIONS, 'A,1,M,40,60'] },
      { variation: 0.3 },
    );
    const times = operations.map((operation) => operation.work_s / 100);
    expect(Math.abs(mean(times) - 1)).toBeLessThan(0.015);
    expect(Math.abs(deviation(times) - 0.3)).toBeLessThan(0.015);
  });

  test('gives an order the same times under every solver, and others under another seed', async () => {
    const tables = {
      orders: [ORDERS, 'a,A,9,,', 'b,A,5,,', 'c,A,1,,'],
      operations: [OPERATIONS, 'A,1,M,0,10', 'A,2,N,0,10'],
    };
    const work = async (rest) => {
      const { orders } = await simulate(tables, { variation: 0.5 }, rest);
      return Object.values(orders).map((order) => order.work_s);
    };
    expect(await work(withSolver('spt'))).toEqual(await work({}));
    expect(sum(await work({ seed: 2 }))).not.toBe(sum(await work({})));
  });
});

test('a run that is stopped says where each order stands', async () => {
  const { status, orders, kpis } = await simulate(
    {
      orders: [ORDERS, 'a,A,1,0,99', 'b,A,9,0,20', 'c,A,1,0,99', 'd,A,1,60,99'],
      operations: [OPERATIONS, 'A,1,M,0,10'],
    },
    {},
    { until: 50 },
  );
  expect([status, kpis.lateOrders]).toEqual(['stopped', 1]);
  expect(orders).toMatchObject({
    a: { status: 'completed', lateness_s: -89 },
    b: { status: 'in progress', lateness_s: 30, work_s: 40, delivered_s: null },
    c: { status: 'in progress', lateness_s: null, queue_wait_s: 50 },
    d: { status: 'not started' },
  });
});
