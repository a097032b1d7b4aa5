/** Every kind of plant can do all that any can. A new kind needs only its line in `KINDS`. */
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { CATALOG } from '../services/cli/catalog.ts';
import { run } from '../services/index.ts';
import { fuzz } from '../services/testing/index.ts';
import { startHosts } from './support/broker.ts';
import { twinyard } from './support/cli.ts';
import { experiment } from './support/experiments.ts';
import { fileWith, folderWith, readCsv } from './support/files.ts';
import { eventually } from './support/live.ts';
import { SMALL_FACTORY, SMALL_FLOW, SMALL_HUB, SMALL_TERMINAL } from './support/small-plants.ts';
import { view } from './support/viewer.ts';

const OWN_TWIN = resolve('test/support/own-twin.ts');
const SCANNER = resolve('test/support/scanner.ts');

/** Each has chance in it, so that replications differ. `at` is in the thick of its work. */
const KINDS = {
  hub: {
    keys: { plant: { ...SMALL_HUB.plant, motionCells: 'cell-1' } },
    roles: ['hub', 'cell', 'robot'],
    at: 3600,
  },
  factory: {
    keys: { plant: { ...SMALL_FACTORY.plant, variation: 0.2 } },
    roles: ['dispatcher'],
    at: 32 * 3600,
  },
  terminal: { keys: SMALL_TERMINAL, roles: ['dispatcher'], at: 1800 },
  flow: { keys: SMALL_FLOW, roles: ['router'], at: 600 },
  own: { keys: { plant: { module: OWN_TWIN } }, roles: ['line'], at: 60 },
  scanner: {
    keys: { plant: { module: SCANNER, parcels: resolve('test/support/scanner-parcels.csv') } },
    roles: ['clerk'],
    at: 88,
  },
};

const outcomeOf = ({ status, digest, kpis }) => ({ status, digest, kpis });

test('no bundled kind is left out', () => {
  expect(Object.keys(KINDS)).toEqual([...Object.keys(CATALOG.kinds), 'own', 'scanner']);
});

test.for(['grpc', 'nats'])(
  'each runs the same with its controllers on %s',
  async (link, context) => {
    const { url, hosts } = await startHosts(context, link, 1, [
      '--module',
      OWN_TWIN,
      '--module',
      SCANNER,
    ]);
    for (const { keys, roles } of Object.values(KINDS)) {
      const scenario = { twinyard: 1, ...keys };
      const set = Object.fromEntries(roles.map((role) => [`controllers.${role}.via`, url]));
      expect(outcomeOf(await run(scenario, { set }))).toEqual(outcomeOf(await run(scenario)));
      for (const role of roles) await hosts[0].says(new RegExp(`Started .*${role}`));
    }
  },
);

test('the scanner reads its table, draws its times, and writes its table and its chart', async () => {
  const out = folderWith();
  const scenario = { twinyard: 1, ...KINDS.scanner.keys };
  // Three parcels come a second apart. At 4 s each, they leave 4, 8 and 12 s after the first came.
  await run(scenario, { set: { 'plant.scanTime': '4s' }, out });
  const stays = () => readCsv(out, 'stays.csv').map(({ stay_s }) => stay_s);
  expect(stays()).toEqual(Array(10).fill([4, 7, 10]).flat());
  expect(readFileSync(join(out, 'report.html'), 'utf8')).toMatch(/Stays[^]*>7 to 7\.\d+: 10</);

  expect((await run(scenario, { out })).warnings).toEqual([]);
  expect(new Set(stays()).size).toBe(30);
});

describe.each(Object.entries(KINDS))('%s', (_, { keys, roles, at }) => {
  const scenario = { twinyard: 1, ...keys };
  const saved = () => fileWith('scenario.json', JSON.stringify(scenario));

  test('is the same under --strict, and after a snapshot', async () => {
    const whole = outcomeOf(await run(scenario));
    expect(whole.status).toBe('completed');
    expect(outcomeOf(await run(scenario, { strict: true }))).toEqual(whole);

    const snapshot = join(folderWith(), 'half.snapshot');
    expect((await run(scenario, { set: { until: at }, snapshot })).status).toBe('stopped');
    expect(outcomeOf(await run(scenario, { from: snapshot }))).toEqual(whole);
  });

  test('replays, as a whole and for each role alone, and shows a difference', async () => {
    const out = folderWith();
    await run(scenario, { out });
    for (const flags of [[], ...roles.map((role) => ['--feed', role])]) {
      expect(twinyard(['replay', out, ...flags])).toMatchObject({ status: 0, stderr: '' });
    }
    const fault = `faults=[{ type: drop, at: ${at} }]`;
    expect(twinyard(['replay', out, '--set', fault]).status).toBe(1);
  });

  test('gets its work done after each type of fault', async () => {
    const { digest } = await run(scenario);
    const onMessages = ['drop', 'delay', 'duplicate', 'reorder'].map((type) => ({ type }));
    const onTargets = ['crash', 'breakdown', 'slow'].map((type) => ({ type, for: at / 4 }));
    for (const fault of [...onMessages, ...onTargets]) {
      const result = await run(scenario, { set: { faults: [{ ...fault, at }] } });
      expect(result, fault.type).toMatchObject({ status: 'completed', faults: 1 });
      expect(result.digest).not.toBe(digest);
    }
  });

  test('passes fuzzing', async () => {
    const report = await fuzz(saved(), { runs: 10 });
    expect(report.runs).toBe(10);
    expect(Object.keys(report.faults)).toEqual(expect.arrayContaining(['crash', 'drop', 'slow']));
  });

  test("has an experiment's runs come out as single ones do", async () => {
    const { points } = await experiment(folderWith(), saved(), '--replications=2', '--workers=1');
    const [{ runs }] = points;
    for (const { replication, digest } of runs) {
      expect((await run(scenario, { set: { replication } })).digest).toBe(digest);
    }
    expect(new Set(runs.map(({ digest }) => digest)).size).toBe(2);
  });

  test('has a report, and is drawn and inspected in the viewer', async (context) => {
    const out = folderWith();
    const { digest, simulatedSeconds } = await run(scenario, { out });
    expect(readCsv(out, 'tasks.csv').length).toBeGreaterThan(10);

    const ui = await view(context, out, '.');
    await ui.phase('done');
    await ui.scrub(Math.floor(simulatedSeconds));
    const atEnd = await ui.pixels();
    await ui.scrub(at);
    await eventually(async () => expect(await ui.pixels()).not.toBe(atEnd));
    await ui.choose('Actor', roles[0]);
    await ui.page.locator('.statechart .leaf.active').waitFor();
    await ui.tab('Decisions');
    await ui.sees(/had \d+ candidate/);

    await ui.page.goto(pathToFileURL(join(out, 'report.html')).href);
    await ui.sees(digest);
    expect(await ui.page.locator('svg').count()).toBeGreaterThan(0);
    expect(ui.errors).toEqual([]);
  });
});
