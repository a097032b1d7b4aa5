/** Experiments and fuzzing on workers, through a real broker. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { jetstreamManager } from '@nats-io/jetstream';
import { Objm } from '@nats-io/obj';
import { connect } from '@nats-io/transport-node';
import { expect, test } from 'vitest';
import { hashOf } from '../../../services/system/hashes.ts';
import { fuzz as fuzzHere } from '../../../services/testing/index.ts';
import { twinyardInBackground } from '../../support/background.ts';
import { JETSTREAM, startBroker } from '../../support/broker.ts';
import {
  experiment,
  PRESS_FILES,
  savedRuns,
  startExperiment,
  startWorker,
  summaryOf,
  until,
} from '../../support/experiments.ts';
import { folderWith } from '../../support/files.ts';

const ALLOW = '--allow-modules';
const command = (cwd, ...args) => twinyardInBackground(args, { cwd });
const listAt = async (url) =>
  (await summaryOf(command('.', 'experiments', '--nats', url, '--json'))).experiments;

test('one thread, two threads and three workers give the same files', async (context) => {
  const cwd = folderWith();
  const { url } = await startBroker(context, JETSTREAM);
  const workers = await Promise.all([1, 2, 3].map(() => startWorker(url)));
  const design = ['factory', '--vary', 'apply=[],second-booth', '--replications', '4'];
  const filesWith = async (out, ...flags) => {
    await experiment(cwd, ...design, '--precision', '2%', '--out', out, ...flags);
    return ['experiment.json', 'runs.csv', 'report.html'].map((name) =>
      readFileSync(join(cwd, out, name), 'utf8'),
    );
  };

  const alone = await filesWith('one', '--workers', '1');
  expect(savedRuns(cwd, 'one').length).toBeGreaterThan(8);
  expect(await filesWith('two', '--workers', '2')).toEqual(alone);
  expect(await filesWith('fleet', '--nats', url)).toEqual(alone);
  for (const worker of workers) await worker.says(/done in/);
});

test('fuzz gives the same report in one go, on threads and on the fleet', async (context) => {
  const { url } = await startBroker(context, JETSTREAM);
  await Promise.all([1, 2].map(() => startWorker(url, ALLOW)));
  const rare = 'export default { rare: (_, { nowMicros }) => nowMicros % 499 !== 7 };';
  const cwd = folderWith({ 'rare.ts': rare });
  const fuzz = async (status, ...args) => {
    const report = await summaryOf(command(cwd, 'fuzz', ...args, '--json'), status);
    return { ...report, wallSeconds: 0 };
  };

  const inOneGo = await fuzzHere('cell', { runs: 30, seed: 8, size: 10 });
  expect(await fuzz(0, 'cell', '--runs=30', '--seed=8', '--size=10')).toMatchObject(inOneGo);

  const failing = ['cell', '--seed=30', '--size=3', '--faults=slow', '--set', 'invariants=rare.ts'];
  const alone = await fuzz(1, ...failing, '--workers=1');
  expect(alone.runs).toBeGreaterThan(20);
  expect(await fuzz(1, ...failing, '--nats', url)).toEqual(alone);
  expect(await listAt(url)).toEqual([]);
});

test('a module goes only to a worker that allows it', async (context) => {
  const { url } = await startBroker(context, JETSTREAM);
  const wary = await startWorker(url);
  const running = startExperiment(folderWith(PRESS_FILES), '.', '--nats', url, '--json');
  await running.says(/No worker is free for this.*--allow-modules/);
  await startWorker(url, ALLOW);

  expect((await summaryOf(running)).points[0].kpis.counted).toMatchObject({ mean: 5, n: 10 });
  expect(wary.output()).toMatch(/^Working for [^\n]*\n$/);
});

test('a worker reads nothing but what was sent, whatever a task names', async (context) => {
  const { url } = await startBroker(context, JETSTREAM);
  const [, release] = await (await startWorker(url)).says(/as Twinyard (\S+)\s/);
  const connection = await connect({ servers: url });
  context.onTestFinished(() => connection.close());
  const manager = await jetstreamManager(connection);
  const store = await new Objm(connection).open('twinyard-inputs');
  const put = async (text) => (await store.putBlob({ name: hashOf(text) }, Buffer.from(text))).name;

  const errorOf = async ([scenario, more]) => {
    const inputs = await put(
      JSON.stringify({ release, scenario: { twinyard: 1, ...scenario }, trees: {}, ...more }),
    );
    const task = { type: 'run', inputs, replication: 0 };
    connection.publish(
      `twinyard.queue.bundled.job.${inputs}`,
      JSON.stringify({ twinyard: 1, task, timeoutSeconds: 60 }),
    );
    const last_by_subj = `twinyard.results.job.${inputs}`;
    return (
      await until(() => manager.streams.getMessage('TWINYARD_RESULTS', { last_by_subj }))
    ).json().error;
  };
  const own = join(folderWith({ 'own.csv': 'tote_id' }), 'own.csv');
  const hub = { kind: 'hub', demand: { parcels: 1 } };
  const file = await put('export default 1');
  const cases = [
    [{ plant: { kind: 'hub', totes: own } }, {}, /not sent with the scenario/],
    [{ plant: { kind: 'factory', source: url.replace('nats', 'postgres') } }, {}, /not sent with/],
    [{ plant: hub, controllers: { cell: { via: url } } }, {}, /not followed by workers/],
    [
      { plant: { module: 'a.ts' } },
      { trees: { 'plant.module': { entry: 'a.ts', files: { 'a.ts': file } } } },
      /--allow-modules/,
    ],
    [
      { plant: hub },
      { trees: { x: { entry: 'a', files: { '../a': file } } } },
      /outside its folder/,
    ],
    [{ plant: hub }, { release: '0.0.1+old' }, /is for Twinyard 0\.0\.1\+old, and the worker has/],
  ];
  // A worker drops the tasks of a job that it cannot find.
  connection.publish('$KV.twinyard-jobs.job', JSON.stringify({ twinyard: 1, isCancelled: false }));
  expect(await Promise.all(cases.map(errorOf))).toEqual(
    cases.map((each) => expect.stringMatching(each[2])),
  );
});

test('a run that outlasts the ack wait is had once, and a worker that is told to stop finishes it', async (context) => {
  const { url } = await startBroker(context, JETSTREAM);
  const busy = await startWorker(url, ALLOW, '--grace', '1min');
  const flags = ['--set', 'plant.pauseMillis=14000', '--replications', '1', '--json'];
  const running = startExperiment(folderWith(PRESS_FILES), '.', '--nats', url, ...flags);
  await busy.says(/taken/);
  const idle = await startWorker(url, ALLOW);
  busy.signal('SIGTERM');

  expect((await summaryOf(running)).status).toBe('completed');
  expect(await busy.ended).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/done in 1\d/),
  });
  expect(idle.output()).not.toMatch(/taken/);
});

test('runs that hang or end their thread are given up, and the same command tries them again', async (context) => {
  const { url } = await startBroker(context, JETSTREAM);
  const worker = await startWorker(url, ALLOW, '--workers', '2');
  const cwd = folderWith(PRESS_FILES);
  const args = (troubles) => [
    '.',
    '--nats',
    url,
    '--replications',
    '1',
    '--timeout',
    '7s',
    '--json',
    '--vary',
    `plant.trouble=${troubles}`,
  ];
  const { points } = await summaryOf(startExperiment(cwd, ...args('hang,exit,none')), 1);
  expect(points.map(({ runs }) => runs[0].message)).toEqual([
    expect.stringMatching(/^Given up after 3 tries\. It had not ended/),
    expect.stringMatching(/^Given up after 3 tries\. Its thread ended/),
    undefined,
  ]);

  for (const tries of [6, 9]) {
    await summaryOf(startExperiment(cwd, ...args('exit')), 1);
    await until(() => worker.output().match(/Its thread ended/g).length === tries);
  }
});

test('an experiment can be left, listed, collected elsewhere, cancelled and deleted', async (context) => {
  const { url } = await startBroker(context, JETSTREAM);
  const [cwd, elsewhere] = [folderWith(PRESS_FILES), folderWith()];
  const design = ['.', '--replications', '3', '--precision', '15%'];
  const { id } = await experiment(cwd, ...design, '--nats', url, '--detach');
  expect(await listAt(url)).toMatchObject([{ id, state: 'running', done: 0, queued: 3 }]);

  const worker = await startWorker(url, ALLOW);
  const collected = await summaryOf(command(elsewhere, 'collect', id, '--nats', url, '--json'));
  expect(collected).toEqual(await experiment(cwd, ...design));
  const done = collected.points[0].runs.length;
  expect(done).toBeGreaterThan(3);

  const hanging = startExperiment(cwd, '.', '--set', 'plant.trouble=hang', '--nats', url);
  const [, other] = await hanging.says(/Experiment (\w+)\n/);
  await worker.says(new RegExp(`${other} \\w+: taken`));
  await command(cwd, 'cancel', other, '--nats', url).ended;
  expect(await hanging.ended).toMatchObject({
    status: 3,
    stderr: expect.stringMatching(/was cancelled/),
  });
  await worker.says(/: cancelled/);
  expect(await listAt(url)).toMatchObject([
    { id, state: 'done', done, queued: 0 },
    { id: other, state: 'cancelled', done: 0, queued: 0 },
  ]);

  for (const each of [other, id]) {
    await command(cwd, 'cancel', each, '--nats', url, '--delete').ended;
  }
  const connection = await connect({ servers: url });
  context.onTestFinished(() => connection.close());
  expect(await (await new Objm(connection).open('twinyard-inputs')).list()).toEqual([]);
  expect(await command(cwd, 'collect', id, '--nats', url).ended).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/has no experiment/),
  });
});

test('a run that the broker has lost is queued again', async (context) => {
  const { url } = await startBroker(context, JETSTREAM);
  const running = startExperiment(
    folderWith(),
    'cell',
    '--nats',
    url,
    '--replications=2',
    '--json',
  );
  await until(async () => (await listAt(url))[0]?.queued === 2);
  const connection = await connect({ servers: url });
  context.onTestFinished(() => connection.close());
  const { streams } = await jetstreamManager(connection);
  expect((await streams.purge('TWINYARD_QUEUE', { keep: 1 })).purged).toBe(1);

  await startWorker(url);
  expect((await summaryOf(running)).points[0].runs).toHaveLength(2);
});

test('a broker without JetStream is status 3', async (context) => {
  const { url } = await startBroker(context);
  expect(await command('.', 'worker', '--nats', url).ended).toMatchObject({
    status: 3,
    stderr: expect.stringMatching(/has no JetStream\. Start it with -js/),
  });
});
