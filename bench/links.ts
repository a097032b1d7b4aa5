/** Turns a second on each link, beside what the transport does when it only echoes. */
import { once } from 'node:events';
import { Client, credentials } from '@grpc/grpc-js';
import { connect } from '@nats-io/transport-node';
import { SESSION } from '../services/links/grpc/service.ts';
import { CLI, measureRun, report, target, targetAtLeast, type Measurement } from './measure.ts';
import { start, startBroker, stopAll } from './servers.ts';

const ROUND_TRIPS = 100_000;
const REQUEST = Buffer.alloc(64);

export async function benchLinks(): Promise<void> {
  try {
    const nats = await startBroker();
    const echo = await start('node_modules/.bin/jiti', ['bench/echo.ts', nats], /on (\S+)/);
    const grpc = await startHost('--grpc', '0');
    await startHost('--nats', nats);

    reportDay('The hub day in-process', measureRun('hub'));
    await compare('gRPC', grpc, () => bareGrpc(echo));
    const oneHost = await compare('NATS', nats, () => bareNats(nats));
    await Promise.all([1, 2].map(() => startHost('--nats', nats)));
    const threeHosts = dayVia(nats);
    reportDay('Over NATS with three hosts', threeHosts);
    target('time for the day over NATS', Math.max(oneHost.seconds, threeHosts.seconds), 360, 's');
  } finally {
    stopAll();
  }
}

/** The echo runs on both sides of the day, so that a machine that drifts spoils the ratio less. */
async function compare(
  name: string,
  via: string,
  bare: () => Promise<number>,
): Promise<Measurement> {
  const [before, day, after] = [await bare(), dayVia(via), await bare()];
  const trips = (before + after) / 2;
  reportDay(`Over ${name}`, day);
  console.log(`  ${perSecond(trips)} bare round trips (${perSecond(before)}, ${perSecond(after)})`);
  targetAtLeast(`turns for each bare round trip over ${name}`, turnRate(day) / trips, 0.5);
  return day;
}

function dayVia(via: string): Measurement {
  const values = ['hub', 'cell'].map((role) => `controllers.${role}.via=${via}`);
  return measureRun('hub', ...values.flatMap((value) => ['--set', value]));
}

const turnRate = ({ result, seconds }: Measurement): number => result.turns / seconds;

function reportDay(name: string, day: Measurement): void {
  report(name, day);
  console.log(`  ${perSecond(turnRate(day))} turns, digest ${day.result.digest.slice(0, 12)}`);
}

/** With one inbox for all replies, which is faster than the client's own `request`. */
async function bareNats(servers: string): Promise<number> {
  const connection = await connect({ servers });
  const rate = await roundTrips(
    (callback) => connection.subscribe('echoed', { callback }),
    () => connection.publish('echo', REQUEST, { reply: 'echoed' }),
  );
  await connection.close();
  return rate;
}

async function bareGrpc(address: string): Promise<number> {
  const client = new Client(address, credentials.createInsecure(), { 'grpc.enable_retries': 0 });
  const { path, requestSerialize, responseDeserialize } = SESSION;
  const call = client.makeBidiStreamRequest(path, requestSerialize, responseDeserialize);
  const rate = await roundTrips(
    (onAnswer) => call.on('data', onAnswer),
    () => call.write(REQUEST),
  );
  await once(call.end(), 'status');
  client.close();
  return rate;
}

/** One at a time, as a run's rounds go. Resolves with how many there were in a second. */
function roundTrips(listen: (onAnswer: () => void) => void, send: () => void): Promise<number> {
  return new Promise((resolve) => {
    const startedMillis = performance.now();
    let answers = 0;
    listen(() => {
      if (++answers < ROUND_TRIPS) send();
      else resolve((ROUND_TRIPS * 1000) / (performance.now() - startedMillis));
    });
    send();
  });
}

const startHost = (...args: string[]): Promise<string> =>
  start(process.execPath, [CLI, 'host', ...args], /Serving controllers on (\S+)/);

const perSecond = (rate: number): string => `${Math.round(rate).toLocaleString('en')}/s`;
