import { fuzz, simulate } from 'twinyard/testing';
import { expect, test } from 'vitest';
import quickestMove from './quickest-move.ts';

const controllers = { cell: quickestMove };

test('a failed pick is tried again, and every tote is shipped', async () => {
  const faults = [{ type: 'failed-pick', target: 'robot-1', at: '5min' }];
  const twin = await simulate<'hub'>(import.meta.dirname, { controllers, faults });
  twin.run();
  expect(twin.commands('MoveTote')).toHaveLength(twin.kpis.totes! + 1);
  expect(twin.kpis.shippedTotes).toBe(twin.kpis.totes);
});

test('the cell survives random faults', { timeout: 60_000 }, async () => {
  const report = await fuzz<'hub'>(import.meta.dirname, { controllers, runs: 20 });
  expect(report.status).toBe('passed');
});
