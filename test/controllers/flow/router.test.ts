import { expect, test } from 'vitest';
import { simulate } from '../../../services/testing/index.ts';
import { buffer, flowScenario, machine, source } from '../../support/flow.ts';

/** A job comes every second. The lines never finish one in that time. */
async function routed(rule, jobs = 6, options = {}) {
  const components = {
    in: source(1, { jobs }),
    a: { type: 'delay', time: 1e5, capacity: jobs > 6 ? undefined : 4 },
    b: { type: 'delay', time: 2.5 },
  };
  const twin = await simulate(
    flowScenario(
      components,
      [
        ['in', 'a', 'out'],
        ['in', 'b', 'out'],
      ],
      { routes: { in: rule } },
    ),
    options,
  );
  return twin
    .run()
    .commands('MoveJob')
    .map(({ to }) => to)
    .join('');
}

test.each([
  ['first-free', 'aaaabb'],
  [{ priority: 'b' }, 'bbbbbb'],
  ['round-robin', 'ababab'],
  // The jobs in b leave after 2.5 s, and a tie goes to a.
  ['shortest-queue', 'ababba'],
])('the route %j sends jobs to %s', async (rule, expected) => {
  expect(await routed(rule)).toBe(expected);
});

test('shares are kept within four standard errors', async () => {
  const share = (await routed({ shares: { a: 1, b: 3 } }, 4000)).replaceAll('b', '').length / 4000;
  expect(Math.abs(share - 0.25)).toBeLessThan(4 * Math.sqrt((0.25 * 0.75) / 4000));
});

test('a solver of one’s own chooses among the ways that have room', async () => {
  const router = (moves, { nowMicros }) => moves[nowMicros < 2.5e6 ? 1 : 0];
  expect(await routed('first-free', 6, { controllers: { router } })).toBe('bbaaaa');
});

test.each([
  ['fifo', 'abcabc'],
  [{ priority: ['c', 'b'] }, 'accbba'],
  [{ rule: 'round-robin', priority: ['a', 'c'] }, 'acbacb'],
])('the merge %j lets jobs in from %s', async (rule, expected) => {
  const feeds = ['a', 'b', 'c'].flatMap((name, index) => [
    [`${name}-in`, source(10 + index, { jobs: 2 })],
    [name, buffer()],
  ]);
  const links = [...['a', 'b', 'c'].map((name) => [`${name}-in`, name, 'press']), ['press', 'out']];
  const twin = await simulate(
    flowScenario({ ...Object.fromEntries(feeds), press: machine(100) }, links, {
      merges: { press: rule },
    }),
  );
  expect(
    twin
      .run()
      .commands('MoveJob')
      .map(({ from }) => from)
      .join(''),
  ).toBe(expected);
});
