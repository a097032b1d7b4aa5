import { join } from 'node:path';
import { expect, test } from 'vitest';
import { twinyardInBackground } from '../../support/background.ts';
import { readJournal } from '../../support/catalog.ts';
import { twinyard } from '../../support/cli.ts';
import { folderWith, readCsv } from '../../support/files.ts';
import { eventually, folderOf, jobClient, make, order, serve, shop } from '../../support/live.ts';
import { relayTo } from '../../support/relay.ts';

const LAST_FIRST =
  'export default (operations) => operations.toSorted((a, b) => b.row - a.row)[0];';
const ORDERS = [
  order('A', 'PIN', 4),
  order('B', 'GEAR', 1),
  order('C', 'PIN', 3),
  order('D', 'PIN', 20),
];

function start(folder, scenario, url, ...flags) {
  const out = folderWith();
  const endpoint = url ? [`--set=plant.endpoint=${url}`] : [];
  const run = twinyardInBackground(
    ['run', scenario, '--json', `--out=${out}`, ...endpoint, ...flags],
    { cwd: folder },
  );
  const entries = async () => {
    const { records, decode } = await readJournal(out);
    return records.map(decode);
  };
  const result = async () => {
    const { status, stdout, stderr } = await run.ended;
    expect(status, stderr).toBe(0);
    expect(twinyard(['replay', out]).status).toBe(0);
    return JSON.parse(stdout);
  };
  const hasSent = (type) =>
    eventually(async () =>
      expect((await entries()).map(({ message }) => message.type)).toContain(type),
    );
  return { ...run, out, entries, result, hasSent };
}

test('one controller file does the same work in-process, over gRPC and over OPC UA', async () => {
  const folder = folderOf(shop(ORDERS, { controllers: { dispatcher: { module: './last.ts' } } }), {
    'last.ts': LAST_FIRST,
  });
  const plant = await serve(folder, { grpc: 0, opcua: 0, speed: 3000 });
  for (const url of [undefined, plant.grpc, plant.opcua]) {
    const run = start(folder, '.', url);
    const { status, kpis, refusedCommands } = await run.result();
    expect([status, kpis.completedOrders, refusedCommands]).toEqual(['completed', 4, 0]);
    // The mill has 60 + 9 + 7 + 12 minutes of work, and is never short of it.
    expect(kpis.makespanSeconds).toBeGreaterThanOrEqual(88 * 60);
    const milled = readCsv(run.out, 'tasks.csv').filter(({ resource }) => resource === 'MILL');
    expect(milled.map(({ subject }) => subject)).toEqual(['D', 'C', 'B', 'A']);
  }

  for (const [url, checks] of [
    [plant.grpc, 10],
    [plant.opcua, 15],
  ]) {
    const { stdout } = await twinyardInBackground(
      ['conformance', '.', '--move', `--endpoint=${url}`],
      { cwd: folder },
    ).ended;
    expect(stdout).toContain(`passes all ${checks} checks`);
  }
});

test('a plant of one’s own is driven over gRPC too', async () => {
  const plant = twinyardInBackground(['serve', 'filler', '--grpc=0', '--speed=200'], {
    cwd: folderWith(),
  });
  const [, url] = await plant.says(/Serving (\S+)\s/);
  expect(await start(folderWith(), 'filler', url, '--set=expect={}').result()).toMatchObject({
    status: 'completed',
    speed: 200,
  });
  expect(await start(folderWith(), 'cell', url).ended).toMatchObject({
    status: 3,
    stderr: expect.stringContaining('this is a filler'),
  });
});

test('after a reconnect, and after a new start, the hub’s controllers ask for reports before all else', async () => {
  const folder = folderWith();
  const plant = twinyardInBackground(['serve', 'cell', '--grpc=0', '--speed=1500'], {
    cwd: folder,
  });
  const cable = await relayTo((await plant.says(/Serving (\S+)\s/))[1]);
  const first = start(folder, 'cell', cable.url);
  await first.hasSent('ToteMoved');
  cable.pull();
  await first.says(/Lost the plant/);
  cable.plugIn();
  await first.hasSent('HubReport');
  await first.kill();
  const second = start(folder, 'cell', cable.url);
  const { status, kpis } = await second.result();
  expect([status, kpis.shippedTotes]).toEqual(['completed', kpis.totes]);

  for (const run of [first, second]) {
    const entries = await run.entries();
    const recovery = entries.slice(
      entries.findIndex(({ channel }) => channel === 'restart'),
      entries.findIndex(({ message }) => message.type === 'HubReport'),
    );
    const commands = recovery
      .filter(({ channel }) => channel === 'command')
      .map(({ message }) => message.type);
    expect(new Set(commands)).toEqual(new Set(['ReportState']));
  }
  expect(twinyard(['replay', first.out]).status).toBe(0);
});

test('between an MES and OPC UA machines, a twin that is cut off and killed has each operation done once', async () => {
  const machines = await serve(folderOf(shop()), { opcua: 0, speed: 600 });
  const cable = await relayTo(machines.opcua);
  const folder = folderOf(shop([], { plant: { endpoint: cable.url } }));
  const first = await serve(folder, { grpc: 0 });
  const mes = jobClient(first);
  await mes.call('StoreAndStart', make('endless', 'PIN', 100_000));
  await mes.call('StoreAndStart', make('J', 'GEAR', 8));
  await eventually(async () => expect((await mes.job('J')).steps).toHaveLength(1));
  cable.pull();
  await first.says(/Lost the machines/);
  await mes.call('Abort', 'endless');
  cable.plugIn();
  await first.says(/are back/);
  await first.kill();

  const second = await serve(folder, { grpc: 0 });
  const { steps, actuals } = await jobClient(second).reaches('J', 'Ended');
  expect([steps.map(({ equipment }) => equipment), actuals[0].quantity]).toEqual([
    ['SAW', 'MILL'],
    8,
  ]);
  expect(await second.stop()).toMatchObject({ status: 0, stderr: '' });
  const done = [...readCsv(folder, 'state/run-2/tasks.csv')].map(({ resource }) => resource);
  expect(done).toEqual(['MILL']);
  expect(twinyard(['replay', join(folder, 'state/run-2')]).status).toBe(0);
  expect(machines.output()).not.toMatch(/StoreAndStart is refused/);
});

test.each([
  ['cell', 'opc.tcp://127.0.0.1:1', 2, /is for the machines of a factory/],
  ['cell', 'nats://127.0.0.1:1', 2, /must be grpc:\/\/HOST:PORT or opc.tcp/],
])('%s at %s is refused', (scenario, url, status, cause) => {
  expect(twinyard(['run', scenario, `--set=plant.endpoint=${url}`])).toMatchObject({
    status,
    stderr: expect.stringMatching(cause),
  });
});
