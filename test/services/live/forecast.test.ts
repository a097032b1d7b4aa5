import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../../services/index.ts';
import { join as joinTo, SIMULATED } from '../../../services/run/join.ts';
import { kpisOf } from '../../../services/runtime/kpis.ts';
import { Run } from '../../../services/runtime/run.ts';
import { twinyardInBackground } from '../../support/background.ts';
import { loadScenario } from '../../support/catalog.ts';
import { folderWith } from '../../support/files.ts';
import { folderOf, jobClient, make, order, serve, shop, at } from '../../support/live.ts';
import { standInPlant } from '../../support/stand-in-plant.ts';

const HOUR = 3600e6;

async function forecast(cwd, scenario, ...flags) {
  const args = ['forecast', scenario, '--json', '--replications=2', '--workers=1', ...flags];
  const { status, stdout, stderr } = await twinyardInBackground(args, { cwd }).ended;
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

const meansOf = ({ kpis }) =>
  Object.fromEntries(Object.entries(kpis).map(([name, { mean }]) => [name, mean]));

function finish({ twin, seed }, untilMicros?) {
  const running = new Run(twin, { seed, replication: 0 });
  let ending;
  while (!(ending = running.step(untilMicros)));
  expect(ending.failure?.message).toBeUndefined();
  return { running, kpis: kpisOf(twin, running.plantState, running.nowMicros) };
}

/** Through the census's bytes, and without the parts that a real plant may leave out if it is bare. */
async function restored(scenario, atMicros, isBare = false) {
  const live = scenario.kind.census;
  const whole = live.take(finish(scenario, atMicros).running.plantState, atMicros);
  const census = live.encode(isBare ? { report: whole.report } : whole);
  return {
    census,
    whole,
    scenario: joinTo(scenario, { ...SIMULATED, startMicros: atMicros, census }),
  };
}

test('a forecast from a live hub is how its run ends, in every KPI', async () => {
  const folder = folderWith();
  const twin = twinyardInBackground(['serve', 'cell', '--grpc=0', '--speed=100'], { cwd: folder });
  const [, url] = await twin.says(/Serving (\S+)\s/);
  const { fromSeconds, points } = await forecast(folder, 'cell', `--from=${url}`);
  const real = await run('cell');
  expect(fromSeconds).toBeGreaterThan(0);
  expect(meansOf(points[0])).toEqual(real.kpis);
  expect(points.length).toBeGreaterThan(1);
});

test('it knows the orders of the MES, and tells the solvers apart', async () => {
  const folder = folderOf(shop([order('first', 'PIN', 20)]));
  const twin = await serve(folder, { grpc: 0 });
  await jobClient(twin).call(
    'StoreAndStart',
    make('long', 'PIN', 10, { endMillis: Date.parse(at(100)) }),
  );
  await jobClient(twin).call(
    'StoreAndStart',
    make('urgent', 'PIN', 2, { endMillis: Date.parse(at(70)) }),
  );

  // The mill is free at 60. Either long ends at 90 and urgent at 96, or urgent at 66 and long at 96.
  const { points } = await forecast(folder, '.', `--from=${twin.grpc}`, '--solvers=fifo,edd');
  expect(points.map(meansOf)).toMatchObject([
    { lateOrders: 1, maxLateSeconds: 26 * 60 },
    { lateOrders: 0 },
  ]);
  const near = await forecast(
    folder,
    '.',
    `--from=${join(folder, 'forecast-results/state.snapshot')}`,
    '--solvers=fifo',
    '--horizon=80min',
  );
  expect(near.untilSeconds - near.fromSeconds).toBeCloseTo(4800);
  expect(meansOf(near.points[0])).toMatchObject({ completedOrders: 1, lateOrders: 1 });
});

test('from a plant that gives only its census it matches too, and nothing is sent to that plant', async () => {
  const scenario = shop([
    order('A', 'GEAR', 9, 0, 30),
    order('B', 'PIN', 6, 1, 20),
    order('C', 'GEAR', 2, 2, 25),
    order('D', 'PIN', 1, 50, 51),
  ]);
  const { census } = await restored(await loadScenario(scenario, []), 12 * 60e6);
  const calls = [];
  const url = await standInPlant({
    Control: () => calls.push('Control'),
    GetState: (_, answer) => (
      calls.push('GetState'),
      answer(null, { kind: 'factory', nowMicros: 12 * 60e6, census })
    ),
  });
  const { points } = await forecast(
    folderOf(scenario),
    '.',
    `--set=plant.endpoint=${url}`,
    '--solvers=fifo',
  );
  const { lateOrders, meanLateSeconds, makespanSeconds, meanLeadSeconds } = (await run(scenario))
    .kpis;
  expect(lateOrders).toBe(3);
  expect(meansOf(points[0])).toMatchObject({
    lateOrders,
    meanLateSeconds,
    makespanSeconds,
    meanLeadSeconds,
  });
  expect(calls).toEqual(['GetState']);
});

test('the example factory, without its randomness, ends the same from a census at any moment', async () => {
  const scenario = await loadScenario('factory', [
    ['invariants', {}],
    ['plant.variation', 0],
  ]);
  for (const spec of scenario.twin.config.specs.values()) spec.breakdowns = null;
  const { lateOrders, completedOrders, makespanSeconds, meanLateSeconds } = finish(scenario).kpis;
  for (const hours of [0.5, 107.3, 250.9, 611.1]) {
    const { kpis } = finish((await restored(scenario, hours * HOUR)).scenario);
    expect(kpis).toMatchObject({ lateOrders, completedOrders, makespanSeconds, meanLateSeconds });
  }
  expect(
    finish((await restored(scenario, 250.9 * HOUR, true)).scenario).kpis.completedOrders,
  ).toBeGreaterThan(100);
});

test('a hub that starts from its census stands as it stood, and ships every tote', async () => {
  const plant = {
    kind: 'hub',
    shuffleCells: 3,
    demand: { parcels: 6000, span: '3h', racksPerTrailer: 5 },
  };
  const scenario = await loadScenario({ twinyard: 1, invariants: {}, plant }, []);
  const { totes } = finish(scenario).kpis;
  const live = scenario.kind.census;
  for (let atMicros = 0.31 * HOUR; atMicros < 3 * HOUR; atMicros += 0.173 * HOUR) {
    const again = await restored(scenario, Math.round(atMicros));
    const { plantState } = new Run(again.scenario.twin, { seed: 1, replication: 0 });
    const byId = ({ racks, ...rest }) => ({
      ...rest,
      racks: racks.toSorted((a, b) => a.id.localeCompare(b.id)),
    });
    expect(byId(live.take(plantState).report)).toEqual(byId(again.whole.report));
    expect(finish(again.scenario).kpis).toMatchObject({ shippedTotes: totes, lateTotes: 0 });
  }
  const { kpis } = finish((await restored(scenario, 2 * HOUR, true)).scenario);
  expect(kpis.shippedTotes).toBe(kpis.totes);
});
