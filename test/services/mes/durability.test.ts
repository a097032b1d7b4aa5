import { appendFileSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DurableStore } from '../../../services/mes/durable-store.ts';
import {
  jobList,
  jobOrder,
  material,
  message,
  post,
  standInMes,
  tag,
} from '../../support/b2mml.ts';
import { twinyard } from '../../support/cli.ts';
import { folderWith } from '../../support/files.ts';
import {
  eventually,
  folderOf,
  jobClient,
  make,
  order,
  serve,
  shop,
  statusOf,
} from '../../support/live.ts';

test('SIGKILL amid 1,000 orders, and an MES that is away, lose no acknowledged order and no report', async () => {
  const mes = await standInMes();
  const folder = folderOf(shop([], { mes: { reportsTo: mes.url } }));
  const flags = { http: 0, speed: 200_000 };
  const ids = Array.from({ length: 1000 }, (_, n) => `J${n}`);
  const acknowledged = new Set();
  const knownTo = async ({ http }) =>
    (await post(http, message('Get', 'JobResponse', tag('ID', '*')))).values('JobOrderID');

  let twin = await serve(folder, flags);
  for (const killAt of [150, 400, 800, Infinity]) {
    const unsent = ids.filter((id) => !acknowledged.has(id)).values();
    const send = async () => {
      for (const id of unsent) {
        const { verdicts } = await post(
          twin.http,
          jobList('Process', jobOrder(id, material('GEAR', 2)), `m-${id}`),
        );
        if (verdicts[0] === `${id} Accepted`) acknowledged.add(id);
        if (acknowledged.size === 300) mes.leave();
        if (acknowledged.size === killAt) twin.signal('SIGKILL');
      }
    };
    await Promise.allSettled(Array.from({ length: 8 }, send));
    if (killAt === Infinity) break;
    expect(acknowledged.size).toBeLessThan(1000);
    await twin.ended;
    twin = await serve(folder, flags);
    expect(await knownTo(twin)).toEqual(expect.arrayContaining([...acknowledged]));
  }

  await eventually(async () => expect((await statusOf(twin)).jobs.Ended).toBe(1000));
  expect((await statusOf(twin)).waitingReports).toBeGreaterThan(1000);
  await twin.kill();
  await mes.comeBack();
  twin = await serve(folder, flags);
  await eventually(async () => expect((await statusOf(twin)).waitingReports).toBe(0));

  // A report that is sent twice is the very same message, so this leaves one of each.
  const distinct = [...new Set(mes.received.map(({ xml }) => xml))].filter(Boolean);
  expect(distinct).toHaveLength(2000);
  expect(new Set(mes.reports())).toEqual(
    new Set(ids.flatMap((id) => [`${id} Running`, `${id} Completed`])),
  );
  expect((await knownTo(twin)).toSorted()).toEqual(ids.toSorted());
  for (const run of ['run-1', 'run-3']) {
    expect(twinyard(['replay', join('state', run)], folder).status).toBe(0);
  }
});

test('a twin goes on where it was, with another solver and routing, and its folder is its own', async () => {
  const folder = folderOf(shop([order('own', 'PIN', 1)]));
  const first = await serve(folder, { grpc: 0 });
  await jobClient(first).call('StoreAndStart', make('J', 'GEAR', 10));
  await jobClient(first).call('Pause', 'J');
  const again = (...flags) =>
    twinyard(['serve', '.', '--grpc=0', '--state=state', ...flags], folder);
  expect(again()).toMatchObject({
    status: 3,
    stderr: expect.stringContaining('state is in use by process'),
  });
  await first.kill();

  const pins = '[{ article_number: PIN, operation_number: 1, resource_number: MILL }]';
  expect(again(`--set=plant.tables.operations=${pins}`)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no routing for GEAR'),
  });
  expect(again('--set=start=2027-01-01')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('started at 2026-03-02'),
  });
  const changed = shop([order('own', 'PIN', 1)], {
    controllers: { dispatcher: { solver: 'edd' } },
  });
  changed.plant.tables.operations.push({
    article_number: 'GEAR',
    operation_number: 5,
    resource_number: 'OVEN',
    setup_time: 0,
    cycle_time: 1,
  });
  writeFileSync(join(folder, 'scenario.yaml'), JSON.stringify(changed));
  const second = await serve(folder, { grpc: 0, speed: 5000 });
  expect(await jobClient(second).call('Resume', 'J')).toMatchObject({ returnStatus: 1 });
  const { actuals, steps } = await jobClient(second).reaches('J', 'Ended');
  expect([actuals[0].quantity, ...steps.map(({ equipment }) => equipment)]).toEqual([
    10,
    'SAW',
    'MILL',
  ]);
  await second.stop();
  expect(
    again(`--set=plant.tables.operations=${pins}`, '--speed=100000', '--until=1d'),
  ).toMatchObject({ status: 0 });

  expect(await jobClient(await serve(folder, { grpc: 0, fresh: true })).job('J')).toBeUndefined();
  expect(readFileSync(join(folder, 'state/mes.log.1'), 'utf8')).toContain('"Ended"');
});

function stored(folder) {
  const store = new DurableStore(folder, false);
  store.close();
  return Object.fromEntries(store.table('t'));
}

test('a store that is cut anywhere opens with whole commits only', () => {
  const folder = folderWith();
  const path = join(folder, 'mes.log');
  const store = new DurableStore(folder, false);
  const states = [{ a: 1 }, { a: 2, b: 'ü\n' }, { b: 'ü\n' }];
  const sizes = states.map((state) => {
    for (const key of ['a', 'b']) {
      store.table('t')[key in state ? 'set' : 'delete'](key, state[key]);
    }
    store.commit();
    return statSync(path).size;
  });
  store.close();
  const bytes = readFileSync(path);
  for (let size = sizes[0]; size <= bytes.length; size++) {
    writeFileSync(path, bytes.subarray(0, size));
    expect(stored(folder)).toEqual(states[sizes.findLastIndex((whole) => whole <= size)]);
  }

  appendFileSync(path, 'abc [["t"');
  const reopened = new DurableStore(folder, false);
  reopened.table('t').set('c', 3);
  reopened.commit();
  reopened.close();
  expect(stored(folder)).toEqual({ b: 'ü\n', c: 3 });
});

test.each([
  ['twinyard mes state 2\n', /format version 2, and this release reads 1/],
  ['twinyard mes state 1\n000000000000 [["t","a",1]]\n', /damaged in line 2/],
  ['a shopping list', /is not the state of a twin/],
])('a store that cannot be read is refused and left alone: %j', (content, cause) => {
  const folder = folderWith({ 'mes.log': content });
  expect(() => stored(folder)).toThrow(cause);
  expect(readFileSync(join(folder, 'mes.log'), 'utf8')).toBe(content);
});
