/** A real export runs unedited. What is expected is counted from its files. */
import { group, sum } from 'd3-array';
import { expect, test } from 'vitest';
import { recordFactory } from '../support/factory.ts';
import { readCsv } from '../support/files.ts';
import { referenceFile } from '../support/reference.ts';

const exported = (file) => readCsv(referenceFile('adventureworks', file));

test('every order of the AdventureWorks export is accounted for', async () => {
  const orders = exported('WorkOrder_2014-05.csv');
  const steps = exported('WorkOrderRouting_2014-05.csv');
  const routings = group(steps, (step) => step.WorkOrderID);
  const unrouted = orders.filter((order) => !routings.has(order.WorkOrderID));
  expect(unrouted.length).toBeGreaterThan(0);

  const result = await recordFactory('test/reference/adventure-works.yaml', {
    set: { 'plant.source': referenceFile('adventureworks') },
  });
  expect(result.status).toBe('completed');
  expect(result.kpis).toMatchObject({
    orders: orders.length,
    completedOrders: orders.length - unrouted.length,
    ordersWithoutRouting: unrouted.length,
    operations: steps.length,
  });
  expect(result.warnings.join()).toContain(`but not simulated: ${unrouted[0].WorkOrderID},`);

  const done = group(result.operations, (operation) => operation.order_number);
  for (const { WorkOrderID: id, OrderQty } of orders) {
    const routing = (routings.get(id) ?? []).toSorted(
      (a, b) => a.OperationSequence - b.OperationSequence,
    );
    const status = routing.length > 0 ? 'completed' : 'no routing';
    expect(result.orders[id]).toMatchObject({ number_of_items: OrderQty, status });
    expect((done.get(id) ?? []).map((row) => [row.resource_number, row.work_s])).toEqual(
      routing.map((step) => [step.LocationID, Math.round(step.ActualResourceHrs * 3600)]),
    );
  }

  // The export prices each step by its hours and its location's rate, as the simulation does.
  expect(result.kpis.processingCost).toBeCloseTo(
    sum(steps, (step) => step.ActualCost),
    2,
  );
});
