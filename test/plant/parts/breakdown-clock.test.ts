import { max, mean, min, range } from 'd3-array';
import { expect, test } from 'vitest';
import {
  assemblePlant,
  breakdownClock,
  repairIfFailed,
  resumeClock,
  suspendClock,
  workUntilFailure,
} from '../../../plant/index.ts';
import { fixed, forked, LOGGING, runUntil, started } from './bench.ts';

/** The configuration is the clock's setup. */
const parts = {
  saw: breakdownClock({
    setup: (setup) => setup,
    failed: ({ log }, { repairMicros }, { nowMicros }) => log.push([nowMicros, repairMicros]),
    repaired: ({ log }, { machine }, { nowMicros }) => log.push([nowMicros, machine]),
  }),
};
const plant = assemblePlant({ ...LOGGING, parts });
const steady = { uptime: fixed(70), repair: fixed(30) };

test('a machine fails and is repaired in turn, and its statistics leave out the warm-up', () => {
  const state = runUntil(started(plant, steady, { warmupMicros: 90 }), 190);
  expect(state.log).toEqual([
    [70, 30],
    [100, 'saw'],
    [170, 30],
  ]);
  expect(plant.kpis(state, 190)).toEqual({ 'saw.failures': 1, 'saw.availability': 0.7 });
});

test('availability is the mean uptime over the mean cycle', () => {
  const uptime = { kind: 'exponential', mean: 900 };
  const state = runUntil(started(plant, { uptime, repair: { ...uptime, mean: 100 } }), 1e7);
  expect(plant.kpis(state, 1e7)['saw.availability']).toBeCloseTo(0.9, 2);
});

test('a suspended clock catches up in silence', () => {
  const kernel = started(plant, steady);
  suspendClock(kernel.state.plant.saw, kernel);
  resumeClock(runUntil(kernel, 280).saw, kernel);
  expect(runUntil(kernel, 300).log).toEqual([[300, 'saw']]);
});

test('a clock that counts work fails after so much work, however long that takes', () => {
  const kernel = started(plant, { ...steady, counts: 'work' });
  const { saw } = runUntil(kernel, 1000);
  const stretches = range(3).map(() => [
    workUntilFailure(saw, 50, kernel),
    repairIfFailed(saw, kernel),
  ]);
  expect(stretches).toEqual([
    [50, undefined],
    [20, 30],
    [50, undefined],
  ]);
});

test.each(['time', 'work'])('forks draw the next failure given the age in %s', (counts) => {
  // An uptime that is uniform up to 1000 and has lasted 600 is uniform from 600 to 1000.
  const setup = { uptime: { kind: 'uniform', min: 0, max: 1000 }, repair: fixed(5000), counts };
  const hasLasted = (kernel) =>
    counts === 'time'
      ? runUntil(kernel, 600).log.length === 0
      : workUntilFailure(kernel.state.plant.saw, 601, kernel) === 601;
  const kernel = range(1, 20)
    .map((seed) => started(plant, setup, { seed }))
    .find(hasLasted);
  const failures = range(100, 500).map((seed) => {
    const fork = forked(plant, kernel, seed, setup);
    return counts === 'time'
      ? runUntil(fork, 1000).log[0][0]
      : 601 + workUntilFailure(fork.state.plant.saw, 1000, fork);
  });
  expect(min(failures)).toBeGreaterThan(600);
  expect(max(failures) - min(failures)).toBeGreaterThan(380);
  expect(Math.abs(mean(failures) - 800)).toBeLessThan(20);
});

test('a plant with a clock that counts time must say when it is at rest', () => {
  const restless = assemblePlant({ ...LOGGING, parts, isAtRest: undefined });
  expect(() => started(restless, steady)).toThrow('the plant needs `isAtRest`');
});
