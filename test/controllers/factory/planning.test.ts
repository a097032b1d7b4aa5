import { rollup, sum } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { OPERATIONS, ORDERS, simulate } from '../../support/factory.ts';

const PLAN = 'article_number,number_of_items,due_date,from_date';
const BOM = 'article_number,component_number,quantity';
const STOCK = 'article_number,quantity';
const DAY = 86_400;

const planned = ({ orders }) =>
  Object.values(orders).map(
    (row) => `${row.order_number}: ${row.number_of_items} from ${row.start_date.slice(5, 10)}`,
  );

describe('a master plan', () => {
  // 13 March 2026 is a Friday.
  const trucks = {
    master_plan: [PLAN, 'TRUCK,5,2026-03-13,'],
    bom: [BOM, 'TRUCK,AXLE,2', 'TRUCK,WHEEL,1', 'AXLE,WHEEL,2', 'WHEEL,RUBBER,0.5'],
    operations: [OPERATIONS, 'TRUCK,1,M,0,60', 'AXLE,1,M,0,60', 'WHEEL,1,M,0,60'],
    articles: [
      'article_number,lead_days,lot_size,standard_cost',
      ...['TRUCK,2,,', 'AXLE,3,,', 'WHEEL,1,8,', 'RUBBER,0,,10'],
    ],
    stock: [STOCK, 'AXLE,3'],
  };

  test('is broken down level by level, net of stock, in lots and back over workdays', async () => {
    const result = await simulate(trucks, { workdays: 'Mon-Fri' });
    // 10 axles less 3 in stock need 14 wheels. Two are left of their 16 when the trucks need 5.
    expect(planned(result)).toEqual([
      'WHEEL@2026-03-06: 16 from 03-06',
      'AXLE@2026-03-11: 7 from 03-09',
      'WHEEL@2026-03-11: 8 from 03-11',
      'TRUCK@2026-03-13: 5 from 03-12',
    ]);
    expect(result.stock).toMatchObject({ WHEEL: { final_stock: 5 }, AXLE: { final_stock: 0 } });
    expect(result.kpis).toMatchObject({ lateOrders: 0, materialCost: 24 * 0.5 * 10 });
  });

  test('steps over holidays', async () => {
    const result = await simulate(trucks, { workdays: 'Mon-Fri', holidays: '2026-03-12' });
    expect(planned(result).at(-1)).toBe('TRUCK@2026-03-13: 5 from 03-11');
  });

  test('is spread over its workdays in its variant mix, and no item is lost to rounding', async () => {
    const { orders } = await simulate(
      {
        master_plan: [PLAN, 'TRUCK,101,2026-03-13,2026-03-02'],
        variants: ['product_number,article_number,share', 'TRUCK,A,70%', 'TRUCK,B,30%'],
        operations: [OPERATIONS, 'A,1,M,0,1', 'B,1,M,0,1'],
      },
      { workdays: 'Mon-Fri' },
    );
    const itemsBy = (column) =>
      rollup(
        Object.values(orders),
        (rows) => sum(rows, (row) => row.number_of_items),
        (row) => row[column],
      );
    expect(Object.fromEntries(itemsBy('article_number'))).toEqual({ A: 71, B: 30 });
    expect([...itemsBy('due_date').values()]).toEqual([...Array(9).fill(10), 11]);
  });

  test('splits what is over the largest lot', async () => {
    const articles = ['article_number,lead_days,max_lot_size', 'TRUCK,1,3'];
    expect(planned(await simulate({ ...trucks, bom: [BOM], stock: [STOCK], articles }))).toEqual([
      'TRUCK@2026-03-13: 3 from 03-13',
      'TRUCK@2026-03-13/2: 2 from 03-13',
    ]);
  });
});

describe('stock', () => {
  const operations = [OPERATIONS, 'A,1,M,0,10'];
  const bom = [BOM, 'A,BOLT,4'];

  test('an order waits for a component that has to be bought, and the next behind it', async () => {
    const { orders, stock } = await simulate({
      orders: [ORDERS, 'a,A,2,0,', 'b,A,1,100,', 'c,A,0.25,200,'],
      operations,
      bom,
      stock: [STOCK, 'BOLT,10'],
      articles: ['article_number,lead_days,lot_size', 'A,,', 'BOLT,2,50'],
    });
    expect(orders).toMatchObject({
      a: { material_wait_s: 0 },
      b: {
        material_wait_s: 2 * DAY - 100,
        longest_wait_at: 'BOLT',
        longest_wait_cause: 'material',
      },
      c: { released_s: 2 * DAY },
    });
    expect(stock.BOLT).toMatchObject({ bought: 50, material_wait_s: 4 * DAY - 300 });
  });

  test('what the plan needs is bought its lead time ahead, and no sooner', async () => {
    const tables = {
      master_plan: [PLAN, 'A,10,2026-04-30,'],
      operations,
      bom,
      articles: ['article_number,lead_days', 'A,1', 'BOLT,10'],
    };
    const stockOn = async (days) =>
      (await simulate(tables, {}, { start: '2026-04-01', until: `${days}d` })).stock.BOLT;
    expect(await stockOn(18.9)).toMatchObject({ bought: 0 });
    expect(await stockOn(19)).toMatchObject({ bought: 40, final_stock: 0 });
    expect(await stockOn(30)).toMatchObject({ bought: 40, material_wait_s: 0 });
  });

  test('a reorder point has it bought before it runs out', async () => {
    const { kpis, stock } = await simulate({
      orders: [ORDERS, 'a,A,2,0,', 'b,A,2,3d,'],
      operations,
      bom,
      stock: [STOCK, 'BOLT,10'],
      articles: ['article_number,lead_days,lot_size,reorder_point', 'A,,,', 'BOLT,2,25,8'],
    });
    expect([kpis.meanMaterialWaitSeconds, stock.BOLT.final_stock]).toEqual([0, 10 + 25 - 16]);
  });

  test('an order waits for the order that makes its component', async () => {
    const { schedule, orders } = await simulate({
      orders: [ORDERS, 'a,A,1,,', 'bolts,BOLT,4,,'],
      operations: [...operations, 'BOLT,1,N,0,5'],
      bom,
    });
    expect(schedule).toEqual(['N: bolts 0-20', 'M: a 20-30']);
    expect(orders.a.material_wait_s).toBe(20);
  });

  test('random stock is days of mean need, for the articles whose stock is not given', async () => {
    const tables = {
      master_plan: [PLAN, 'A,100,2026-03-11,2026-03-02'],
      operations,
      bom: [...bom, 'A,NUT,1'],
      stock: [STOCK, 'NUT,7'],
    };
    const plant = { randomStock: { minDays: 2, maxDays: 5 } };
    const bolts = new Set();
    for (const seed of [1, 2, 3]) {
      const { stock } = await simulate(tables, plant, { seed });
      expect(stock.NUT.initial_stock).toBe(7);
      bolts.add(stock.BOLT.initial_stock);
    }
    expect([...bolts].filter((count) => count >= 2 * 40 && count <= 5 * 40)).toHaveLength(3);
  });

  test('work in progress goes on where it was, and has had its components and setup', async () => {
    const { schedule, stock } = await simulate({
      orders: [`${ORDERS},next_operation,items_done`, 'a,A,5,,,2,3'],
      operations: [...operations, 'A,2,N,100,10', 'A,3,M,100,1'],
      bom,
      stock: [STOCK, 'BOLT,20'],
    });
    expect(schedule).toEqual(['N: a 0-20', 'M: a 20-125']);
    expect(stock.BOLT.final_stock).toBe(20);
  });
});

test('a warm-up keeps its orders and its time out of the statistics', async () => {
  const { kpis, orders } = await simulate(
    {
      orders: [ORDERS, 'early,A,12,0,1', 'a,A,1,100,999', 'b,A,2,180,999'],
      operations: [OPERATIONS, 'A,1,M,0,10'],
    },
    {},
    { warmup: 100 },
  );
  expect(orders.early).toMatchObject({ status: 'completed', in_statistics: 'no' });
  expect(kpis).toMatchObject({
    completedOrders: 3,
    measuredOrders: 2,
    lateOrders: 0,
    meanLeadSeconds: (30 + 20) / 2,
    meanWip: (20 + 30 + 20) / 100,
    utilization: 0.5,
  });
});
