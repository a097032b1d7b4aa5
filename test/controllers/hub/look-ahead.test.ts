import fc from 'fast-check';
import { expect, test } from 'vitest';
import { lookAhead } from '../../../controllers/hub/cell/look-ahead.ts';
import { run } from '../../../services/index.ts';
import { simulate } from '../../../services/testing/index.ts';
import { hubScenario } from '../../support/hub.ts';

const [SECOND, HOUR] = [1e6, 3600e6];
const travel = (from, to) => (from === to ? 0 : (3 + 2 * Math.abs(from - to)) * SECOND);

/** Each is `[from, to]` in stations, perhaps with its departure. The robot stands at `start`. */
function movesOf(start, ways) {
  return ways.map(([from, to, departureMicros = 9 * HOUR], slot) => {
    const move = {
      tote: { id: `t${slot}`, departureMicros },
      from: { place: `north-${from}`, slot },
      to: { place: `south-${to}`, slot, station: to },
      emptyTravelMicros: travel(start, from),
      durationMicros: 20 * SECOND,
      after: (previous) => ({ ...move, emptyTravelMicros: travel(previous.to.station, from) }),
    };
    return move;
  });
}
const pick = (moves, nowMicros = 0) => moves.indexOf(lookAhead(moves, { nowMicros }));
const orders = (items) =>
  items.length === 0
    ? [[]]
    : items.flatMap((item) =>
        orders(items.filter((other) => other !== item)).map((rest) => [item, ...rest]),
      );

test('it begins the order that trying every one finds best', () => {
  const station = fc.integer({ min: 0, max: 4 });
  fc.assert(
    fc.property(
      station,
      fc.array(fc.tuple(station, station), { minLength: 1, maxLength: 6 }),
      (start, ways) => {
        const cost = (order) =>
          order.reduce(
            (sum, [from], at) => sum + 0.75 ** at * travel(order[at - 1]?.[1] ?? start, from),
            0,
          );
        const best = (all) => Math.min(...all.map(cost));
        const first = ways[pick(movesOf(start, ways))];
        const all = orders(ways);
        expect(best(all.filter((order) => order[0] === first))).toBeCloseTo(best(all), 0);
      },
    ),
  );
});

test('a departure that is near comes before any saving, and one that is past does not', () => {
  const moves = movesOf(1, [
    [1, 1],
    [4, 4, 2 * HOUR],
  ]);
  expect([1, 1.6, 2.1].map((hours) => pick(moves, hours * HOUR))).toEqual([0, 1, 0]);
});

const BUSY_HUB = hubScenario({ shuffleCells: 3, demand: { parcels: 10_000, span: '6h' } });
const withCell = (cell) => ({ ...BUSY_HUB, controllers: { cell } });

test('in a hub it travels less than either rule, with no tote late', async () => {
  const kpis = async (solver) => (await run(withCell({ solver }))).kpis;
  const ahead = await kpis('look-ahead');
  expect(ahead.lateTotes).toBe(0);
  for (const rule of ['earliest-departure', 'shortest-travel']) {
    expect(ahead.emptyTravelSeconds).toBeLessThan((await kpis(rule)).emptyTravelSeconds);
  }
});

test('rules switch the solver at their bounds, keep it between them, and end with a timed switch', async () => {
  const decisions = [];
  const twin = await simulate(
    withCell({
      switch: [
        { when: { backlog: { min: 12 } }, solver: 'look-ahead' },
        { when: { backlog: { max: 4 } }, solver: 'earliest-departure' },
        { at: '4h', solver: 'shortest-travel' },
      ],
    }),
  );
  twin.step();
  while (twin.step()) {
    const { solver, model } = twin.actor('cell-1');
    if (model.targets.size > 0) {
      decisions.push({ solver, backlog: model.targets.size, hours: twin.nowSeconds / 3600 });
    }
  }
  const solvers = (test) => [...new Set(decisions.filter(test).map(({ solver }) => solver))].sort();
  expect(solvers(({ hours, backlog }) => hours < 4 && backlog >= 12)).toEqual(['look-ahead']);
  expect(solvers(({ hours, backlog }) => hours < 4 && backlog <= 4)).toEqual([
    'earliest-departure',
  ]);
  expect(solvers(({ hours, backlog }) => hours < 4 && backlog === 8)).toHaveLength(2);
  expect(solvers(({ hours }) => hours > 4.5)).toEqual(['shortest-travel']);
});

test.each([
  [{ when: { backlig: 3 } }, 'there is no gauge "backlig". Did you mean'],
  [{ when: { backlog: 3 }, at: 0 }, 'needs either `at` or `when`'],
  [{}, 'needs either `at` or `when`'],
])('the switch %j is refused', async (keys, cause) => {
  await expect(run(withCell({ switch: [{ ...keys, solver: 'look-ahead' }] }))).rejects.toThrow(
    cause,
  );
});
