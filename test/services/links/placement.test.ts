/** Where the actors run changes no result. */
import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { run } from '../../../services/index.ts';
import { startHost } from '../../support/background.ts';
import { startBroker, startHosts } from '../../support/broker.ts';
import { twinyard } from '../../support/cli.ts';
import { fileWith, folderWith } from '../../support/files.ts';
import { SMALL_FACTORY, SMALL_HUB } from '../../support/small-plants.ts';
import { everyRoleVia } from '../../support/via.ts';

const HUB = { twinyard: 1, ...SMALL_HUB };
const THIRTY_CELLS = {
  twinyard: 1,
  plant: { kind: 'hub', motionCells: 'cell-1', demand: { parcels: 4000, span: '1h' } },
};
const FAULTS = [
  ...['drop', 'delay', 'duplicate', 'reorder'].map((type) => ({ type, rate: 0.02 })),
  { type: 'crash', every: '30min', for: '1min' },
  { type: 'shuffle' },
];

const essence = ({ status, digest, kpis, turns, warnings }) => ({
  status,
  digest,
  kpis,
  turns,
  warnings,
});

async function expectSameRun(scenario, via, { set, ...options } = {}) {
  const here = await run(scenario, { set });
  const there = await run(scenario, {
    set: { ...set, ...everyRoleVia(scenario, via) },
    ...options,
  });
  expect(here.status).toBe('completed');
  expect(essence(there)).toEqual(essence(here));
}

test.for([
  ['nats', 1],
  ['nats', 3],
  ['grpc', 1],
  ['grpc', 3],
])('a hub of 30 cells runs as in-process over %s with %i hosts', async ([link, count], context) => {
  const { url, hosts } = await startHosts(context, link, count);
  await expectSameRun(THIRTY_CELLS, url);
  // That the broker leaves a host with none of 31 actors has a chance of 1 in 100,000.
  for (const host of hosts) await host.says(/Started .*cell-/);
  if (count === 1) await expectSameRun('factory', url);
});

test('roles can be on different links, and the recording replays without them', async (context) => {
  const [nats, grpc] = [await startHosts(context, 'nats', 1), await startHosts(context, 'grpc', 1)];
  const out = folderWith();
  const set = { 'controllers.cell.via': nats.url, 'controllers.hub.via': grpc.url };
  expect((await run(HUB, { set, out })).digest).toBe((await run(HUB)).digest);
  await grpc.hosts[0].says(/Started hub\./);

  await Promise.all([nats.broker.stop(), grpc.hosts[0].kill()]);
  expect(twinyard(['replay', out]).status).toBe(0);
});

test('runs that share a broker and its hosts do not hear each other', async (context) => {
  const { url } = await startHosts(context, 'nats', 2);
  await Promise.all([1, 2, 2, 3].map((seed) => expectSameRun(HUB, url, { set: { seed } })));
});

test("messages pass that are many times the broker's payload limit", async (context) => {
  const { url } = await startBroker(context, 'max_payload: 128');
  await startHost(['--nats', url]);
  await expectSameRun(HUB, url);
});

describe.for(['nats', 'grpc'])('over %s', (link) => {
  test('faults and strict mode have the same outcome', async (context) => {
    const { url } = await startHosts(context, link, 1);
    await expectSameRun(HUB, url, { set: { faults: FAULTS } });
    await expectSameRun({ twinyard: 1, ...SMALL_FACTORY }, url, { strict: true });
  });

  test('a snapshot goes from here to a host and back', async (context) => {
    const via = everyRoleVia(HUB, (await startHosts(context, link, 1)).url);
    const [first, second] = ['first', 'second'].map((name) => join(folderWith(), name));
    await run(HUB, { set: { until: '40min' }, snapshot: first });
    await run(HUB, { set: { ...via, until: '80min' }, from: first, snapshot: second });

    expect(essence(await run(HUB, { from: second }))).toEqual(essence(await run(HUB)));
  });

  test("a user's solver and plant run there, and a solver's error reads the same", async (context) => {
    const solver = resolve('examples/hub/most-totes.ts');
    const broken = fileWith('broken.ts', 'export default (moves) => moves[0].tote.owner.name;');
    const modules = [solver, broken, 'examples/filler/twin.ts'].flatMap((m) => ['--module', m]);
    const { url } = await startHosts(context, link, 1, modules);
    await expectSameRun(HUB, url, { set: { 'controllers.hub.module': solver } });

    const filler = await run('filler', { set: { 'controllers.line.via': url } });
    expect(essence(filler)).toEqual(essence(await run('filler')));

    const set = { 'controllers.cell.module': broken };
    const { failure } = await run(HUB, { set: { ...set, ...everyRoleVia(HUB, url) } });
    const beginning = ({ message }) => message.split('\n', 2);
    expect(failure.message).toMatch(/broken\.ts:1[^]*The last messages of cell-1/);
    expect(beginning(failure)).toEqual(beginning((await run(HUB, { set })).failure));
  });

  test('a stall says who waits for what', async (context) => {
    const scenario = { twinyard: 1, plant: { module: 'test/support/clerks.ts' } };
    const { url } = await startHosts(context, link, 1, ['--module', scenario.plant.module]);
    const { failure } = await run(scenario, { set: { 'controllers.clerk.via': url } });

    expect(failure.message).toContain('cy (awake) waits for more than 200');
    expect(failure).toEqual((await run(scenario)).failure);
  });
});
