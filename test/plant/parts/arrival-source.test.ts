import { deviation, mean, range } from 'd3-array';
import { describe, expect, test } from 'vitest';
import {
  addArrival,
  arrivalsLeft,
  arrivalSource,
  assemblePlant,
  pauseArrivals,
  removeArrival,
  resumeArrivals,
} from '../../../plant/index.ts';
import { fixed, forked, LOGGING, runUntil, started } from './bench.ts';

/** The configuration is the source's setup. */
const plant = assemblePlant({
  ...LOGGING,
  parts: {
    source: arrivalSource({
      setup: (setup) => setup,
      arrived: ({ log }, item, { nowMicros }) => log.push(`${item.id ?? item}@${nowMicros}`),
      ended: ({ log }) => log.push('ended'),
    }),
  },
});
const listOf = (times) => ({
  items: Object.entries(times).map(([id, due]) => ({ id, due })),
  at: 'due',
});

describe('a list', () => {
  test('arrives in order of time, with ties in the order of the list', () => {
    const { log } = runUntil(started(plant, listOf({ a: 9, b: 2, c: 9, d: 0 })), 99);
    expect(log).toEqual(['d@0', 'b@2', 'a@9', 'c@9', 'ended']);
  });

  test('that is empty ends at the start', () => {
    expect(started(plant, listOf({})).state.plant.log).toEqual(['ended']);
  });

  test('names an item without a time', () => {
    expect(() => started(plant, listOf({ a: 1, b: '2s' }))).toThrow('`due` of arrival 2');
  });

  test('takes items in and out as the run goes', () => {
    const kernel = started(plant, listOf({ a: 1, b: 10, c: 20 }));
    const { source } = runUntil(kernel, 5);
    removeArrival(source, source.items[1], kernel);
    addArrival(source, { id: 'tie', due: 20 }, kernel);
    addArrival(source, { id: 'overdue', due: 0 }, kernel);
    expect(arrivalsLeft(source)).toBe(3);
    expect(runUntil(kernel, 99).log).toEqual(['a@1', 'overdue@5', 'c@20', 'tie@20', 'ended']);
  });

  test('holds its items back while it is paused', () => {
    const kernel = started(plant, listOf({ a: 3, b: 20 }));
    pauseArrivals(kernel.state.plant.source, kernel);
    resumeArrivals(runUntil(kernel, 8).source, kernel);
    expect(runUntil(kernel, 99).log).toEqual(['a@8', 'b@20', 'ended']);
  });

  test('that every seed has is untouched by a fork, and stays without what was removed', () => {
    const table = () => listOf({ a: 1, b: 10, c: 20 });
    const kernel = started(plant, table());
    const { source } = runUntil(kernel, 5);
    removeArrival(source, source.items[2], kernel);
    expect(runUntil(forked(plant, kernel, 2, table()), 99).log).toEqual(['a@1', 'b@10', 'ended']);
  });

  test("that was generated has the new seed's future in a fork, and keeps what was added", () => {
    const kernel = started(plant, listOf({ a: 1, b: 10, c: 20 }));
    addArrival(runUntil(kernel, 5).source, { id: 'order', due: 8 }, kernel);
    const fork = forked(plant, kernel, 2, listOf({ x: 4, y: 6, z: 30 }));
    expect(runUntil(fork, 99).log).toEqual(['a@1', 'y@6', 'order@8', 'z@30', 'ended']);
  });
});

describe('a generator', () => {
  test('counts its items, and draws from the moment that it resumes', () => {
    const kernel = started(plant, { interarrival: fixed(10), count: 3 });
    pauseArrivals(runUntil(kernel, 15).source, kernel);
    resumeArrivals(runUntil(kernel, 42).source, kernel);
    expect(runUntil(kernel, 99).log).toEqual(['1@10', '2@52', '3@62', 'ended']);
  });

  test('gives forks the mean and the spread of a Poisson count', () => {
    const setup = { interarrival: { kind: 'exponential', mean: 1000 } };
    const kernel = started(plant, setup);
    const counts = range(2, 302).map(
      (seed) => runUntil(forked(plant, kernel, seed, setup), 100_000).source.arrived,
    );
    expect(Math.abs(mean(counts) - 100)).toBeLessThan(4);
    expect(Math.abs(deviation(counts) - 10)).toBeLessThan(1.5);
  });
});
