import { simulate } from 'twinyard/testing';
import { expect, test } from 'vitest';
import mostTotes from './most-totes.ts';

test('a small hub ships every tote, though its controller crashes', async () => {
  const twin = await simulate<'hub'>(import.meta.dirname, {
    plant: { shuffleCells: 2, demand: { parcels: 1000, span: 0 } },
    controllers: { hub: mostTotes },
    faults: [{ type: 'crash', target: 'hub', at: '5min', for: '1min' }],
  });
  twin.run();
  expect(twin.transcript({ actor: 'hub' })).toContain('Restarted');
  expect(twin.kpis.shippedTotes).toBe(twin.kpis.totes);
});
