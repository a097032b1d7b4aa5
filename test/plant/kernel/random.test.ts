import { expect, test } from 'vitest';
import {
  createStreams,
  nextWord,
  streamOf,
  uniform,
  uniformInteger,
} from '../../../plant/kernel/random.ts';

const draws = (stream, count) => Array.from({ length: count }, () => uniform(stream));

test('the generator gives the reference output of xoshiro128**', () => {
  const state = [1, 2, 3, 4];
  expect([1, 2, 3, 4, 5].map(() => nextWord(state))).toEqual([
    11520, 0, 5927040, 70819200, 2031721883,
  ]);
});

test('what one entity draws does not shift another', () => {
  const [alone, crowded] = [createStreams(1, 0), createStreams(1, 0)];
  draws(streamOf(crowded, 'lathe', 'cycle'), 7);
  draws(streamOf(crowded, 'press', 'repair'), 3);
  expect(draws(streamOf(crowded, 'press', 'cycle'), 5)).toEqual(
    draws(streamOf(alone, 'press', 'cycle'), 5),
  );
});

test('seed, replication, entity and purpose each give another stream', () => {
  const keys = [
    [1, 0, 'ab', 'c'],
    [2, 0, 'ab', 'c'],
    [1, 1, 'ab', 'c'],
    [1, 0, 'a', 'bc'],
    [1, 0, 'ab', 'd'],
  ];
  const firsts = keys.map(([seed, replication, entity, purpose]) =>
    uniform(streamOf(createStreams(seed, replication), entity, purpose)),
  );
  expect(new Set(firsts).size).toBe(keys.length);
});

test('the first draws of entities with neighbouring names are uniform', () => {
  const streams = createStreams(1, 0);
  const counts = new Array(10).fill(0);
  for (let n = 0; n < 20_000; n++) counts[uniformInteger(streamOf(streams, `m${n}`, 'x'), 0, 9)]++;
  const chiSquare = counts.reduce((sum, count) => sum + (count - 2000) ** 2 / 2000, 0);
  // The 99.9% point with nine degrees of freedom.
  expect(chiSquare).toBeLessThan(27.88);
});
