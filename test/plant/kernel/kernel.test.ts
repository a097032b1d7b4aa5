import { expect, test } from 'vitest';
import { definePlant, refuse } from '../../../plant/index.ts';
import { Kernel } from '../../../plant/kernel/kernel.ts';
import { changeLevel, createLevel, meanLevel } from '../../../plant/kernel/level.ts';
import { createStreams } from '../../../plant/kernel/random.ts';

function kernelWith(Do) {
  const plant = definePlant({
    start: () => [],
    commands: { Do: (state, _, simulation) => Do(simulation) },
    events: { ring: (log, { name }, { nowMicros }) => log.push([name, nowMicros]) },
  });
  const kernel = new Kernel(plant, createStreams(1, 0), { emit() {}, completeTask() {} });
  kernel.start(null);
  return kernel;
}

test('events fire at their time, and a cancelled one never does', () => {
  const kernel = kernelWith((simulation) => {
    simulation.schedule(9, { type: 'ring', name: 'late' });
    simulation.cancel(simulation.schedule(1, { type: 'ring', name: 'cancelled' }));
    simulation.schedule(4, { type: 'ring', name: 'early' });
  });
  kernel.command({ type: 'Do' });
  expect(kernel.step()).toBe(false);
  while (kernel.peek() < Infinity) {
    kernel.advanceTo(kernel.peek());
    kernel.step();
  }
  expect(kernel.state.plant).toEqual([
    ['early', 4],
    ['late', 9],
  ]);
});

test.each([-1, 0.5, NaN, Infinity])('a delay of %s is an error', (delay) => {
  const kernel = kernelWith((simulation) => simulation.schedule(delay, { type: 'ring' }));
  expect(() => kernel.command({ type: 'Do' })).toThrow('whole microseconds');
});

test('a refusal comes back as its reason', () => {
  const kernel = kernelWith(() => refuse('the door is open'));
  expect(kernel.command({ type: 'Do' })).toBe('the door is open');
  expect(kernel.command({ type: 'constructor' })).toBe('the plant has no command constructor');
});

test('a plant that refuses a command after acting on it is at fault', () => {
  const kernel = kernelWith((simulation) => {
    simulation.schedule(1, { type: 'ring' });
    refuse('too late');
  });
  expect(() => kernel.command({ type: 'Do' })).toThrow('after it had acted');
});

test('a level is averaged over time', () => {
  const level = createLevel();
  changeLevel(level, 3, 10);
  changeLevel(level, -2, 30);
  expect(meanLevel(level, 100)).toBeCloseTo((3 * 20 + 1 * 70) / 100);
  expect(level.peak).toBe(3);
});
