import { isolate, simulate } from 'twinyard/testing';
import { expect, test } from 'vitest';
import { controller } from './controller.ts';
import filler from './twin.ts';

test('every bottle is filled, the oldest first', async () => {
  const twin = await simulate(filler, { plant: { bottles: 3 } });
  twin.step();
  expect(twin.actor('line').state).toBe('filling');
  twin.run();
  expect(twin.plant.full).toBe(3);
  expect(twin.commands('Fill').map(({ bottle }) => bottle)).toEqual([1, 2, 3]);
});

test('the controller alone waits for the nozzle', () => {
  const line = isolate(controller, null);
  expect(line.send({ type: 'Arrived', bottle: 1 })).toEqual([{ type: 'Fill', bottle: 1 }]);
  expect(line.send({ type: 'Arrived', bottle: 2 })).toEqual([]);
  expect(line.send({ type: 'Filled', bottle: 1 })).toEqual([{ type: 'Fill', bottle: 2 }]);
});
