import { simulate } from 'twinyard/testing';
import { expect, test } from 'vitest';

test('a small terminal delivers every shipment, though a forklift breaks down', async () => {
  const twin = await simulate<'terminal'>(import.meta.dirname, {
    plant: { dockBlocks: 4, demand: { shipments: 200, span: '1h' } },
    faults: [{ type: 'breakdown', target: 'forklift-1', at: '30min', for: '1h' }],
  });
  expect(twin.run().kpis.deliveredShipments).toBe(200);
});
