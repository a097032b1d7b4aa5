/** What job orders do in a factory and in a hub, over gRPC. */
import { expect, test } from 'vitest';
import { twinyard } from '../../support/cli.ts';
import { readCsv } from '../../support/files.ts';
import {
  at,
  eventually,
  folderOf,
  jobClient,
  make,
  order,
  serve,
  shop,
  START,
} from '../../support/live.ts';

const millisAt = (minutes) => Date.parse(at(minutes));
const minutesOf = (millis) => (millis - millisAt(0)) / 60_000;

/** Minutes from the start, far enough ahead for the calls that are to come first. */
async function soon(mes, speed) {
  await mes.call('Store', make('clock', 'PIN', 1));
  await mes.call('Abort', 'clock');
  return Math.ceil(minutesOf((await mes.job('clock')).endedMillis) + (2 * speed) / 60);
}

test('orders start at their time, and the higher priority goes first', async () => {
  const mes = jobClient(
    await serve(folderOf(shop([order('own', 'PIN', 1)])), { grpc: 0, speed: 3000 }),
  );
  const watched = [];
  mes
    .WatchJobs({})
    .on('error', () => {})
    .on('data', ({ job }) => watched.push(`${job.order.id} ${job.state}`));
  const start = await soon(mes, 3000);
  await Promise.all(
    [
      ['low', -1],
      ['plain', 0],
      ['high', 7],
    ].map(([id, priority]) =>
      mes.call('StoreAndStart', make(id, 'PIN', 2, { priority, startMillis: millisAt(start) })),
    ),
  );
  await mes.reaches('low', 'Ended');
  const { jobs } = await mes.ask('ListJobs', { state: 'Ended' });
  expect(
    Object.fromEntries(jobs.map((job) => [job.order.id, minutesOf(job.endedMillis) - start])),
  ).toEqual({ high: 6, plain: 12, low: 18 });
  await eventually(() =>
    expect(watched.filter((line) => line.startsWith('low'))).toEqual([
      'low AllowedToStart',
      'low Running',
      'low Ended',
    ]),
  );

  expect(await mes.call('Store', make('own', 'PIN', 1))).toMatchObject({
    returnStatus: 16,
    cause: 'The scenario has an order "own".',
  });
  expect(await mes.call('Strat', 'low')).toMatchObject({
    returnStatus: 2 ** 32,
    cause: expect.stringContaining('"Start"'),
  });
  expect(await mes.call('Clear', 'low', 'r1')).toMatchObject({ returnStatus: 1 });
  expect(await mes.call('Clear', 'low', 'r1')).toMatchObject({ returnStatus: 1 });
  expect(await mes.call('Clear', 'low')).toMatchObject({ returnStatus: 2 });
});

test('a paused order frees its machine, and a stopped one reports the items that it has made', async () => {
  const twin = await serve(folderOf(shop([], { invariants: {} })), { grpc: 0, speed: 5000 });
  const mes = jobClient(twin);
  await mes.call('StoreAndStart', make('long', 'PIN', 100_000));
  await mes.reaches('long', 'Running');
  await mes.call('StoreAndStart', make('gone', 'PIN', 1));
  await mes.call('StoreAndStart', make('short', 'PIN', 1));
  await mes.call('StoreAndStart', make('gears', 'GEAR', 10));
  await eventually(async () => expect((await mes.job('gears')).steps).toHaveLength(1));
  expect(await mes.job('short')).toMatchObject({ state: 'AllowedToStart' });
  await mes.call('Cancel', 'gone');
  await mes.call('Pause', 'long');
  await mes.reaches('gears', 'Ended');
  await mes.call('Resume', 'long');
  const { job } = await mes.call('Stop', 'long');
  expect(await twin.stop()).toMatchObject({ status: 0 });

  // A pin takes 180 s, and one that is half done is lost.
  const stints = readCsv(twin.journal, 'tasks.csv').filter(({ subject }) => subject === 'long');
  const pins = stints.reduce(
    (sum, { start_s, end_s }) => sum + Math.floor((end_s - start_s) / 180),
    0,
  );
  expect(pins).toBeGreaterThanOrEqual(4);
  expect(job.actuals).toMatchObject([{ definition: 'PIN', quantity: pins }]);
  expect(
    readCsv(twin.journal, 'orders.csv').map((row) => `${row.order_number} ${row.status}`),
  ).toEqual(['long cancelled', 'short completed', 'gears completed']);
  expect(twinyard(['replay', twin.journal]).status).toBe(0);
});

test('in a hub, orders announce racks and departures', async () => {
  const plant = { kind: 'hub', shuffleCells: 2, demand: { parcels: 0 } };
  const twin = await serve(folderOf({ twinyard: 1, start: START, invariants: {}, plant }), {
    grpc: 0,
    speed: 3000,
  });
  const mes = jobClient(twin);
  const departure = (id, definition, minutes) => ({
    id,
    workMaster: 'departure',
    endMillis: millisAt(minutes),
    materials: [{ definition }],
  });
  const rack = (id, totes, more?) => ({
    id,
    workMaster: 'inbound',
    startMillis: millisAt(150),
    materials: Object.entries(totes).map(([lot, definition]) => ({
      lot,
      definition,
      quantity: 10,
    })),
    ...more,
  });
  const causeOf = async (order) => (await mes.call('StoreAndStart', order)).cause;

  expect(await causeOf(rack('R1', { t1: 'Oslo' }))).toMatch(/No departure for "Oslo"/);
  expect(await causeOf(departure('D1', 'Oslo', 300))).toBe('');
  expect(
    await causeOf(rack('R1', { t1: 'Oslo', t2: 'Oslo', t3: 'Rome' }, { endMillis: millisAt(240) })),
  ).toBe('');
  expect(await causeOf(rack('R2', { t1: 'Oslo' }))).toBe('Tote "t1" is of the rack "R1".');
  expect(await causeOf(rack('R3', { t4: 'Oslo' }))).toBe('');
  await mes.call('Cancel', 'R3');
  await mes.call('Update', departure('D1', 'Oslo', 210));
  await mes.reaches('R1', 'Running');
  expect(await mes.call('Abort', 'R1')).toMatchObject({ returnStatus: 16 });

  expect((await mes.reaches('D1', 'Ended')).actuals.map(({ lot }) => lot)).toEqual(['t1', 't2']);
  expect(await mes.reaches('R1', 'Ended')).toMatchObject({ startedMillis: millisAt(150) });
  await twin.stop();
  const totes = readCsv(twin.journal, 'totes.csv');
  expect(
    totes.map((tote) => [tote.tote_id, tote.departure_s / 60, tote.shipped_s <= tote.departure_s]),
  ).toEqual([
    ['t1', 210, true],
    ['t2', 210, true],
    ['t3', 240, true],
  ]);
  expect(twinyard(['replay', twin.journal]).status).toBe(0);
});
