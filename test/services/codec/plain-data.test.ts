import fc from 'fast-check';
import { expect, test } from 'vitest';
import { flatten, unflatten } from '../../../services/codec/plain-data.ts';

const throughJson = (data) => unflatten(JSON.parse(JSON.stringify([...flatten(data, 'data')])));

test('any plain data comes through JSON as it was', () => {
  const options = {
    withMap: true,
    withSet: true,
    withBigInt: true,
    withNullPrototype: true,
    withSparseArray: true,
  };
  fc.assert(
    fc.property(fc.array(fc.anything(options)), (data) => {
      expect(throughJson(data)).toStrictEqual(data);
    }),
  );
});

test('what was one object still is, in a ring of any length', () => {
  const ring = Array.from({ length: 50_000 }, () => ({}));
  ring.forEach((node, index) => (node.next = ring[(index + 1) % ring.length]));
  const { first, byNode } = throughJson({
    first: ring[0],
    byNode: new Map([[ring.at(-1), 'last']]),
  });
  expect([...byNode.keys()][0].next).toBe(first);
});

test('what is not plain is named by its path', () => {
  expect(() => throughJson({ jobs: [{ due: new Date() }] })).toThrow('data.jobs.0.due is a Date');
});
