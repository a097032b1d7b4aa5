/** 200 runs, while workers, the submitter and the broker are killed. */
import { jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import { expect, test } from 'vitest';
import { twinyardInBackground } from '../../support/background.ts';
import { JETSTREAM, startBroker, startCluster } from '../../support/broker.ts';
import {
  experiment,
  PRESS_FILES,
  savedRuns,
  startExperiment,
  startWorker,
  summaryOf,
  until,
} from '../../support/experiments.ts';
import { folderWith, readCsv } from '../../support/files.ts';

const DESIGN = ['.', '--vary', 'plant.mean=10,11', '--replications', '100'];

async function streamInfo(url, stream) {
  const connection = await connect({ servers: url.split(',') });
  const manager = await jetstreamManager(connection, { checkAPI: false });
  return manager.streams
    .info(stream)
    .catch(() => undefined)
    .finally(() => connection.close());
}

/** `strike` is what happens to the broker. */
async function expectEachRunOnce(url, strike) {
  const cwd = folderWith(PRESS_FILES);
  const submit = () =>
    startExperiment(cwd, ...DESIGN, '--set', 'plant.pauseMillis=150', '--nats', url, '--json');
  const join = () => startWorker(url, '--allow-modules');
  const reach = (count) => until(() => savedRuns(cwd).length >= count);
  const workers = await Promise.all([join(), join(), join()]);

  const first = submit();
  await reach(20);
  await workers[0].kill();
  await join();
  await reach(50);
  await Promise.all([first.kill(), workers[1].kill()]);
  const second = submit();
  await join();
  await reach(100);
  await strike();
  expect(savedRuns(cwd).length).toBeLessThan(200);

  expect(await summaryOf(second)).toEqual(await experiment(cwd, ...DESIGN, '--out', 'calm'));
  expect(readCsv(cwd, 'experiment-results/runs.csv')).toHaveLength(200);
  expect(new Set(savedRuns(cwd).map(({ task }) => task)).size).toBe(200);
  expect(savedRuns(cwd)).toHaveLength(200);
  expect((await until(() => streamInfo(url, 'TWINYARD_RESULTS'))).state.messages).toBe(200);
  const { experiments } = await summaryOf(
    twinyardInBackground(['experiments', '--nats', url, '--json']),
  );
  expect(experiments).toMatchObject([{ state: 'done', done: 200, queued: 0 }]);
}

test('nothing is lost or doubled when the broker is restarted', async (context) => {
  const broker = await startBroker(context, JETSTREAM);
  await expectEachRunOnce(broker.url, async () => {
    await broker.stop();
    await broker.start();
  });
});

test('nothing is lost or doubled when a cluster of three loses its leader', async (context) => {
  const nodes = await startCluster(context);
  const url = [...nodes.values()].map((node) => node.url).join();
  await expectEachRunOnce(url, async () => {
    const { cluster, config } = await streamInfo(url, 'TWINYARD_QUEUE');
    expect(config.num_replicas).toBe(3);
    await nodes.get(cluster.leader).stop();
  });
}, 240_000);
