import { expect, test } from 'vitest';
import { pointAt } from '../../../plant/kernel/floor.ts';
import { run } from '../../../services/index.ts';
import { floorOf } from '../../../services/web/floor-of.ts';
import { Tape } from '../../../services/web/tape.ts';
import { loadScenario } from '../../support/catalog.ts';
import { order, shop } from '../../support/live.ts';

const HUB = {
  twinyard: 1,
  plant: { kind: 'hub', shuffleCells: 6, demand: { parcels: 60_000, span: '12h' } },
  faults: [
    { type: 'breakdown', every: '20min', for: '5min' },
    { type: 'drop', rate: 0.01 },
  ],
};

async function tapeOf(source) {
  const tape = new Tape({ scenario: await loadScenario(source, []) });
  await tape.record(new AbortController().signal);
  return tape;
}

const within = (figures) => figures.flatMap((figure) => [figure, ...within(figure.holds ?? [])]);

test('a seek in either direction gives the run that was never interrupted', async () => {
  const tape = await tapeOf(HUB);
  expect(tape.playBefore(tape.horizonMicros).run.nowMicros).toBeGreaterThan(0);
  for (const hours of [11, 0.5, 3, 2.99]) {
    const straight = await run(HUB, { set: { until: hours * 3600 } });
    expect(tape.at(hours * 3600e6).journal.digest).toBe(straight.digest);
  }
});

test('the hub’s floor has each tote once, and no vehicle goes faster than it can', async () => {
  const tape = await tapeOf({
    ...HUB,
    plant: { ...HUB.plant, motionCells: 'cell-1' },
    until: '3h',
    faults: HUB.faults.slice(0, 1),
  });
  let earlier = new Map();
  for (let micros = 2 * 3600e6; micros < 2.1 * 3600e6; micros += 1e6) {
    const playing = tape.at(micros);
    const figures = within(floorOf(tape.scenario.twin, playing).figures);
    const totes = figures.filter(({ kind }) => kind === 'Tote').map(({ id }) => id);
    expect([totes.length, new Set(totes).size]).toEqual(
      Array(2).fill(playing.plantState.totesInHub.value),
    );
    const movers = new Map(
      figures
        .filter(({ kind }) => kind === 'Rack mover')
        .map((each) => [each.id, pointAt(each, micros)]),
    );
    const meters = [...earlier].map(
      ([id, { x, y }]) => Math.abs(movers.get(id).x - x) + Math.abs(movers.get(id).y - y),
    );
    expect(Math.max(...meters)).toBeLessThan(1.5001);
    earlier = movers;
  }
});

test('a solver that is switched in at a time decides from then on', async () => {
  const orders = [
    order('A', 'PIN', 10),
    order('B', 'PIN', 10, 1, 100),
    order('C', 'PIN', 2, 2, 40),
  ];
  const lateWith = async (at, solver = 'edd') =>
    (await run(shop(orders, { controllers: { dispatcher: { switch: [{ at, solver }] } } }))).kpis
      .lateOrders;
  // The mill chooses between B and C at 30 min.
  expect([await lateWith('30min'), await lateWith('31min')]).toEqual([0, 1]);
  await expect(lateWith(0, 'ed')).rejects.toThrow('there is no solver "ed"');
});
