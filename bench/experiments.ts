/** What threads and the fleet gain and cost, on full hub days and on very many small runs. */
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { mean, range } from 'd3-array';
import { endpointOf } from '../services/access/endpoint.ts';
import type { RunRecord, RunTask } from '../services/experiments/run-task.ts';
import { Broker } from '../services/work/fleet/broker.ts';
import { Queue } from '../services/work/fleet/queue.ts';
import { idOf, type PoolTask } from '../services/work/task.ts';
import { CLI, measure, measureRun, target, targetAtLeast } from './measure.ts';
import { start, startBroker, stopAll } from './servers.ts';

const DAYS = 60;
/** The broker takes longer over each run the more are waiting. */
const BACKLOGS = [1000, 20_000];
const TAKERS = 32;

export async function benchExperiments(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'twinyard-bench-'));
  const experiment = (
    scenario: string,
    runs: number,
    ...flags: string[]
  ): { seconds: number; megabytes: number } =>
    measure([
      'experiment',
      scenario,
      `--replications=${runs}`,
      '--fresh',
      `--out=${folder}`,
      ...flags,
    ]);
  try {
    const nats = await startBroker('-js', '-sd', folder);
    await start(process.execPath, [CLI, 'worker', '--nats', nats, '--workers=1'], /(Working)/);
    const ways = {
      'One thread': '--workers=1',
      'Two threads': '--workers=2',
      'One worker on the fleet': `--nats=${nats}`,
    };

    // There and back, so that a machine that drifts spoils the ratios less.
    const order = [...Object.values(ways), ...Object.values(ways).reverse()];
    const times = order.map((flag) => experiment('hub', DAYS, flag).seconds);
    const [one, two, fleet] = Object.keys(ways).map((name, index) => {
      const both = [times[index]!, times.at(-1 - index)!];
      console.log(
        `${name}, ${DAYS} hub days: ${both.map((seconds) => seconds.toFixed(1)).join(' and ')} s`,
      );
      return mean(both)!;
    }) as [number, number, number];
    const apart = await twoProcesses(folder);
    console.log(`Two processes, half each: ${apart.toFixed(1)} s, or ${(one / apart).toFixed(2)}`);
    targetAtLeast('two threads against one', one / two, 1.7);
    target('what the fleet adds', 100 * (fleet / one - 1), 5, '%');

    const [few, many] = [2000, 10_000].map((runs) => {
      const { seconds, megabytes } = experiment('cell', runs);
      console.log(`${runs} small runs: ${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB`);
      return megabytes;
    }) as [number, number];
    target('growth in memory from 2,000 runs to 10,000', 100 * (many / few - 1), 20, '%');

    for (const backlog of BACKLOGS) {
      stopAll();
      await queueRate(await startBroker('-js', '-sd', join(folder, `${backlog}`)), backlog);
    }
  } finally {
    stopAll();
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** What the machine gives two cores that share nothing, which threads cannot better. */
async function twoProcesses(folder: string): Promise<number> {
  const half = (name: string): Promise<unknown> => {
    const flags = [`--replications=${DAYS / 2}`, '--workers=1', `--out=${join(folder, name)}`];
    return promisify(execFile)(process.execPath, [CLI, 'experiment', 'hub', ...flags]);
  };
  const startedMillis = performance.now();
  await Promise.all([half('left'), half('right')]);
  return (performance.now() - startedMillis) / 1000;
}

/** Each task is queued, taken, given a hub day's result, acknowledged and read, but not run. */
async function queueRate(url: string, backlog: number): Promise<void> {
  const { status, digest, events, simulatedSeconds, kpis, warnings } = measureRun('hub').result;
  const result: RunRecord = { status, digest, events, simulatedSeconds, kpis, warnings };
  const broker = await Broker.connect(endpointOf(url, {}), console.warn);
  const queue = new Queue(broker);
  const timed = async (name: string, work: () => Promise<unknown>): Promise<number> => {
    const startedMillis = performance.now();
    await work();
    const seconds = (performance.now() - startedMillis) / 1000;
    console.log(`  ${name}: ${Math.round(backlog / seconds)} a second`);
    return seconds;
  };

  const tasks = range(backlog).map((replication): RunTask => ({
    type: 'run',
    inputs: digest,
    replication,
  }));
  let left = backlog;
  const take = async (): Promise<void> => {
    while (left-- > 0) {
      const message = (await queue.take('bundled'))!;
      await queue.finish('job', idOf(message.json<{ task: PoolTask }>().task), { result });
      message.ack();
    }
  };
  const read = async (): Promise<void> => {
    for (let next = 1; next <= backlog;) {
      next = (await queue.outcomeFrom('job', next))!.sequence + 1;
    }
  };
  console.log(`The queue, with ${backlog} runs that take no time`);
  const seconds =
    (await timed('queued', () => queue.add('bundled', 'job', tasks, 60))) +
    (await timed('taken and finished', () => Promise.all(range(TAKERS).map(take)))) +
    (await timed('read', read));
  console.log(`  all three: ${Math.round(backlog / seconds)} a second`);
  await broker.close();
}
