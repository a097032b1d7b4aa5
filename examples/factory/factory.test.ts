import { simulate } from 'twinyard/testing';
import { expect, test } from 'vitest';
import leastSlack from './least-slack.ts';

test('a long order goes before a short one that is due a little sooner', async () => {
  const orders = [
    { order_number: 'short', article_number: 'A', number_of_items: 1, stop_date: 90 },
    { order_number: 'long', article_number: 'A', number_of_items: 8, stop_date: 100 },
  ];
  const operations = [
    { article_number: 'A', operation_number: 10, resource_number: 'SAW', cycle_time: 10 },
  ];
  const twin = await simulate(
    { plant: { kind: 'factory', tables: { orders, operations } } },
    { controllers: { dispatcher: leastSlack } },
  );
  twin.run();
  expect(twin.commands('StartOperation').map(({ order }) => order)).toEqual(['long', 'short']);
  expect(twin.kpis.lateOrders).toBe(0);
});
