import { expect, test } from 'vitest';
import { OPERATIONS, ORDERS, simulate } from '../../../support/factory.ts';

const BOM = 'article_number,component_number,quantity';
const STOCK = 'article_number,quantity';
const assembly = {
  orders: [ORDERS, '1,A,10,2026-03-02,2026-03-02'],
  operations: [OPERATIONS, 'A,10,M,30 min,200 min'],
  articles: ['article_number,lead_days', 'A,1', 'S,5'],
};

test('the stock of an article in several locations adds up', async () => {
  const stock = [STOCK, 'S,10', 'S,10'];
  const { schedule } = await simulate({ ...assembly, bom: [BOM, 'A,S,2'], stock });
  // All 20 parts are there, so the order starts at once: 30 + 10 × 200 minutes.
  expect(schedule).toEqual(['M: 1 0-121800']);
});

test('a component that a bill lists twice is needed twice', async () => {
  const stock = [STOCK, 'S,2'];
  const twice = await simulate({ ...assembly, bom: [BOM, 'A,S,0.1', 'A,S,0.2'], stock });
  const once = await simulate({ ...assembly, bom: [BOM, 'A,S,0.3'], stock });
  expect(twice.digest).toBe(once.digest);
  expect(twice.schedule[0]).not.toMatch(/ 0-/);
});

test('a column that is not read is named, also under a mapping', async () => {
  const { warnings } = await simulate(
    {
      orders: ['id,article_number,number_of_items,due_date', '1,A,10,2026-03-02'],
      operations: [OPERATIONS, 'A,10,M,30,200'],
      stock: [`${STOCK},location`, 'A,0,7'],
    },
    { tables: { orders: { columns: { order_number: 'id' } } } },
  );
  expect(warnings.join('\n')).toContain('orders.csv: not read: "due_date". Optional columns:');
  expect(warnings.join('\n')).toContain('stock.csv: not read: "location".');
});

test('a query divides whole numbers without dropping the remainder', async () => {
  const query = `SELECT 'A/1' article_number, op operation_number, wc || '/' || op resource_number,
    /* 1/2 */ 2 * "t/s" / per / 2 cycle_time FROM routing -- it's a/b`;
  const { schedule } = await simulate(
    { orders: [ORDERS, '1,A/1,10,,'], routing: ['op,wc,t/s,per', '10,M,60,800'] },
    { tables: { operations: { query } } },
  );
  expect(schedule).toEqual(['M/10: 1 0-0.75']);
});
