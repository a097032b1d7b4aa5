/** A forecast of the full hub, the paced clock's drift, and how fast orders are put on disk. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { range } from 'd3-array';
import { HOUR } from '../proto/time.ts';
import { CATALOG } from '../services/cli/catalog.ts';
import { drive } from '../services/run/drive.ts';
import { join as joinTo, SIMULATED } from '../services/run/join.ts';
import { kpisOf } from '../services/runtime/kpis.ts';
import { Run } from '../services/runtime/run.ts';
import { loadScenario } from '../services/scenario/load-scenario.ts';
import { type Scenario } from '../services/scenario/scenario.ts';
import { CLI, measure, target } from './measure.ts';
import { start, stopAll } from './servers.ts';

const ORDERS = 2000;
const DRIFT_SECONDS = 30;

export async function benchLive(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'twinyard-bench-'));
  const serve = (scenario: string, ...flags: string[]): Promise<string> =>
    start(
      process.execPath,
      [CLI, 'serve', scenario, `--state=${join(folder, scenario)}`, ...flags],
      /Serving (\S+)/,
    );
  try {
    // Two hours pass in ten seconds, and the twin goes on beside the forecast.
    const hub = await serve('hub', '--grpc=0', '--speed=720');
    await sleep(10_000);
    const flags = [`--from=${hub}`, '--horizon=4h', `--out=${join(folder, 'forecast')}`, '--json'];
    const one = measure(['forecast', 'hub', ...flags, '--solvers=best-match']);
    const { fromSeconds } = JSON.parse(one.stdout) as { fromSeconds: number };
    console.log(
      `Forecast of the hub from ${(fromSeconds / 3600).toFixed(1)} h: ${one.megabytes.toFixed(0)} MB`,
    );
    target('ten replications of four hours', one.seconds, 10, 's');
    stopAll();
    await compareCensus();

    const factory = await serve('factory', '--http=0');
    await measureDrift(new URL('/status', factory));
    for (const senders of [1, 16]) await measureOrders(factory, senders);
  } finally {
    stopAll();
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** The hub's controllers plan anew from a census, so its day does not end quite as it would have. */
async function compareCensus(): Promise<void> {
  const scenario = await loadScenario(CATALOG, 'hub', []);
  const live = scenario.kind.census!;
  const runOf = ({ twin }: Scenario, untilMicros?: number): Run => {
    const run = new Run(twin, scenario);
    drive(run, untilMicros, undefined);
    return run;
  };
  const startMicros = 12 * HOUR;
  const census = live.encode(live.take(runOf(scenario, startMicros).plantState, startMicros));
  const restored = joinTo(scenario, { ...SIMULATED, startMicros, census });
  for (const [name, each] of Object.entries({
    'The day': scenario,
    'From a census at noon': restored,
  })) {
    const { plantState, nowMicros } = runOf(each);
    const { lateTotes, meanDwellSeconds, finishSeconds } = kpisOf(each.twin, plantState, nowMicros);
    console.log(
      `${name}: ${lateTotes} late, dwell ${meanDwellSeconds!.toFixed(0)} s, done at ${finishSeconds!.toFixed(0)} s`,
    );
  }
}

/** A query waits for the run to catch up, so the status after it is of that moment. */
async function measureDrift(status: URL): Promise<void> {
  const offsetMillis = async (): Promise<number> => {
    const offsets: number[] = [];
    while (offsets.length < 20) {
      await post(new URL('/b2mml', status).href, 'GetJobList', '');
      const { simulatedSeconds } = (await (await fetch(status)).json()) as {
        simulatedSeconds: number;
      };
      offsets.push(performance.now() - 1000 * simulatedSeconds);
    }
    return Math.min(...offsets);
  };
  const before = await offsetMillis();
  await sleep(1000 * DRIFT_SECONDS);
  console.log(
    `Drift of the paced clock in ${DRIFT_SECONDS} s: ${((await offsetMillis()) - before).toFixed(1)} ms`,
  );
}

async function measureOrders(url: string, senders: number): Promise<void> {
  const ids = range(ORDERS).values();
  const material =
    '<MaterialDefinitionID>CH-ST</MaterialDefinitionID><Quantity><QuantityString>1</QuantityString></Quantity>';
  const send = async (): Promise<void> => {
    for (const id of ids) {
      const order = `<JobOrder><ID>${senders}-${id}</ID><MaterialRequirement>${material}</MaterialRequirement></JobOrder>`;
      const answer = await post(url, 'ProcessJobList', `<JobList>${order}</JobList>`);
      if (!answer.includes('Accepted')) throw new Error(answer);
    }
  };
  const startedMillis = performance.now();
  await Promise.all(range(senders).map(send));
  const rate = Math.round((1000 * ORDERS) / (performance.now() - startedMillis));
  console.log(`B2MML orders, one to a message, from ${senders} at once: ${rate} a second`);
}

async function post(url: string, root: string, data: string): Promise<string> {
  const body = `<${root} xmlns="http://www.mesa.org/xml/B2MML"><DataArea>${data}</DataArea></${root}>`;
  return (await fetch(url, { method: 'POST', body })).text();
}
