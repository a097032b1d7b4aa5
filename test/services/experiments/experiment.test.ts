/** `twinyard experiment` on this machine's threads. */
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { mean } from 'd3-array';
import { expect, test } from 'vitest';
import { run } from '../../../services/index.ts';
import { startHost } from '../../support/background.ts';
import { twinyard } from '../../support/cli.ts';
import {
  experiment,
  PRESS_FILES,
  savedRuns,
  startExperiment,
  summaryOf,
  until,
} from '../../support/experiments.ts';
import { folderWith, readCsv } from '../../support/files.ts';
import { SMALL_HUB } from '../../support/small-plants.ts';

const HUB = JSON.stringify({ twinyard: 1, ...SMALL_HUB });
const digestsOf = ({ points }) => points.flatMap(({ runs }) => runs.map(({ digest }) => digest));

test('a grid gives the runs that `run` gives, a row each, and their means', async () => {
  const cwd = folderWith({ 'hub.json': HUB, 'last.ts': 'export default (moves) => moves.at(-1);' });
  const cells = '{ solver: shortest-travel },{ module: ./last.ts }';
  const vary = ['--vary', 'plant.stackRacks=2,4', '--vary', `controllers.cell=${cells}`];
  const { points, comparisons } = await experiment(cwd, 'hub.json', ...vary, '--replications', '3');
  const rows = readCsv(cwd, 'experiment-results/runs.csv');

  expect(points.map(({ params }) => Object.values(params))).toEqual([
    [2, { solver: 'shortest-travel' }],
    [2, { module: './last.ts' }],
    [4, { solver: 'shortest-travel' }],
    [4, { module: './last.ts' }],
  ]);
  expect([rows.length, comparisons.length]).toEqual([12, 6]);
  for (const [point, { params, runs, kpis }] of points.entries()) {
    const dwells = [];
    for (const { replication, digest } of runs) {
      const alone = await run(join(cwd, 'hub.json'), { set: { ...params, replication } });
      expect(digest).toBe(alone.digest);
      expect(rows[3 * point + replication]).toMatchObject({ point, replication, ...alone.kpis });
      dwells.push(alone.kpis.meanDwellSeconds);
    }
    expect(new Set(dwells).size).toBe(3);
    expect(kpis.meanDwellSeconds).toMatchObject({ mean: expect.closeTo(mean(dwells), 6), n: 3 });
  }
});

test('flags for all runs add to varied overlays, and pin what a file varies', async () => {
  const overlays = { slow: { plant: { unloadTime: 90 } }, wide: { plant: { stackRacks: 6 } } };
  const cwd = folderWith({
    'hub.json': JSON.stringify({ twinyard: 1, ...SMALL_HUB, overlays }),
    'study.json': JSON.stringify({
      twinyard: 1,
      scenario: 'hub.json',
      vary: { apply: [[], 'wide'], 'plant.loadTime': [10, 20] },
      replications: 1,
    }),
  });
  const pin = '--set=plant.loadTime=50';
  const alone = async (...apply) =>
    (await run(join(cwd, 'hub.json'), { set: { apply, 'plant.loadTime': 50 } })).digest;
  expect(digestsOf(await experiment(cwd, 'study.json', '--overlay=slow', pin))).toEqual([
    await alone('slow'),
    await alone('slow', 'wide'),
  ]);
  expect(twinyard(['experiment', 'hub.json', pin, '--vary=plant.loadTime=1,2'], cwd)).toMatchObject(
    {
      status: 2,
      stderr: expect.stringContaining('--vary plant.loadTime: is also set'),
    },
  );
});

test('pairing finds a small difference, and says plainly when there is none', async () => {
  const cwd = folderWith(PRESS_FILES);
  const textOf = async (vary) => (await startExperiment(cwd, '.', '--vary', vary).ended).stdout;
  // Each run takes 1% longer, which is far less than runs differ among themselves.
  expect(await textOf('plant.mean=10,10.1')).toMatch(/meanSeconds +higher by \S+ ± \S+ \(1%\)/);
  expect(await textOf('plant.unused=1,2')).toMatch(/meanSeconds +the same in every pair/);
  expect(await textOf('seed=1,2')).toMatch(/meanSeconds +not significant/);
});

test('the intervals of 100 experiments cover the true mean about 95 times', async () => {
  const seeds = Array.from({ length: 100 }, (_, seed) => seed).join();
  const flags = ['--vary', `seed=${seeds}`, '--set', 'plant.jobs=50', '--replications', '4'];
  const { points } = await experiment(folderWith(PRESS_FILES), '.', ...flags);
  const misses = points.filter(
    ({
      kpis: {
        meanSeconds: { ci95 },
      },
    }) => ci95[0] > 10 || ci95[1] < 10,
  );
  // A binomial count of 100 at 5% is within these 99 times in 100.
  expect(misses.length).toBeGreaterThanOrEqual(1);
  expect(misses.length).toBeLessThanOrEqual(11);
});

test('each point is replicated until it is precise, or to the limit', async () => {
  const flags = [
    '--vary',
    'plant.jobs=400,10000,1',
    '--precision',
    '1%',
    '--max-replications',
    '150',
  ];
  const { points, warnings } = await experiment(
    folderWith(PRESS_FILES),
    '.',
    ...flags,
    '--replications',
    '6',
  );
  const [noisy, calm, hopeless] = points.map(({ kpis: { meanSeconds }, isPrecise }) => {
    return { n: meanSeconds.n, isPrecise, share: meanSeconds.ci95[1] / meanSeconds.mean - 1 };
  });

  // A run of 400 has a standard deviation of 5%, so about (1.98 × 5)² = 98 are needed.
  expect(noisy.n).toBeGreaterThan(60);
  expect(calm.n).toBeLessThan(20);
  for (const each of [noisy, calm]) {
    expect([each.isPrecise, each.share <= 0.01]).toEqual([true, true]);
  }
  expect(hopeless).toMatchObject({ n: 150, isPrecise: false });
  expect(warnings).toEqual([expect.stringMatching(/1 point did not reach a precision of 1%/)]);
});

test('an experiment file has paths of its own, and flags win over it', async () => {
  const study = `
    twinyard: 1
    scenario: ..
    set: { plant.jobs: 3 }
    vary: { controllers.foreman.module: [./rule.ts] }
    sample: { plant.mean: 1.0..2.0 }
    samples: 4
    replications: 5`;
  const cwd = folderWith({
    ...PRESS_FILES,
    'a/study.yaml': study,
    'a/rule.ts': 'export default () => null;',
  });
  const { points } = await experiment(cwd, 'a/study.yaml', '--replications', '2');

  expect(points.map(({ params }) => Math.floor(4 * params['plant.mean'])).sort()).toEqual([
    4, 5, 6, 7,
  ]);
  expect(points[0].kpis.counted).toMatchObject({ mean: 3, n: 2 });
  expect(twinyard(['run', 'a/study.yaml'], cwd).stderr).toMatch(/is an experiment/);
});

test('a warm-up is left out of the statistics', async () => {
  const flags = ['--set', 'plant.jobs=1000', '--until', '3000', '--vary', 'warmup=0,2000'];
  const { points } = await experiment(folderWith(PRESS_FILES), '.', ...flags);
  // A job every 10 s, so 300 and 100, of which a mean of ten has a deviation of 5.5 at most.
  expect(points.map(({ kpis }) => Math.round(kpis.counted.mean / 50) * 50)).toEqual([300, 100]);
});

test('every run can start from a snapshot, and differs only after it', async () => {
  const cwd = folderWith({ 'hub.json': HUB });
  twinyard(['run', 'hub.json', '--seed', '5', '--until', '1h', '--snapshot', 'hour'], cwd);
  const from = ['hub.json', '--from', 'hour', '--replications', '3'];
  const digests = digestsOf(await experiment(cwd, ...from));
  const alone = twinyard(
    ['run', 'hub.json', '--from', 'hour', '--replication', '2', '--json'],
    cwd,
  );

  expect(new Set(digests).size).toBe(3);
  expect(digests[0]).toBe((await run(join(cwd, 'hub.json'), { set: { seed: 5 } })).digest);
  expect(digests[2]).toBe(JSON.parse(alone.stdout).digest);
  expect(new Set(digestsOf(await experiment(cwd, ...from, '--until', '1h'))).size).toBe(1);
  const other = await startExperiment(cwd, ...from, '--vary', 'plant.stackRacks=2,3').ended;
  expect([other.status, other.stderr]).toEqual([2, expect.stringMatching(/of another model/)]);
});

test('after Ctrl-C and after a crash the same command goes on, and no run is had twice', async () => {
  const cwd = folderWith(PRESS_FILES);
  const args = ['.', '--set', 'plant.pauseMillis=40', '--replications', '80'];
  const interrupted = startExperiment(cwd, ...args);
  await until(() => savedRuns(cwd).length >= 5);
  interrupted.signal('SIGINT');
  expect(await interrupted.ended).toMatchObject({
    status: 130,
    stdout: expect.stringContaining(`${savedRuns(cwd).length} of 80 runs are done and saved`),
  });

  const [killed, before] = [startExperiment(cwd, ...args), savedRuns(cwd).length];
  await until(() => savedRuns(cwd).length >= before + 5);
  await killed.kill();
  appendFileSync(join(cwd, 'experiment-results/ledger.jsonl'), '{"task":"torn');
  expect(savedRuns(cwd).length).toBeLessThan(80);

  expect(await experiment(cwd, ...args)).toEqual(await experiment(cwd, ...args, '--out', 'whole'));
  expect(savedRuns(cwd)).toHaveLength(80);
});

test('a change to data, to a module or to what it imports is run anew, and nothing else is', async () => {
  const totes = 'tote_id,origin,destination,arrival,departure\na,O,X,0,9000\nb,O,Y,0,9000\n';
  const cwd = folderWith({
    'scenario.yaml': `{ twinyard: 1, plant: { kind: hub, totes: totes.csv }, controllers: { cell: { module: rules/pick.ts } } }`,
    'totes.csv': totes,
    'rules/pick.ts': `import { end } from '../end.js'; import n from 'tiny';\nexport default (moves) => moves.at(end * n);`,
    'end.ts': 'export const end = 0;',
    'node_modules/tiny/package.json': '{ "name": "tiny", "version": "1.0.0" }',
    'node_modules/tiny/index.js': 'module.exports = 1;',
  });
  const after = async (file, text, ...flags) => {
    writeFileSync(join(cwd, file), text);
    const [digest] = digestsOf(await experiment(cwd, '.', '--replications', '1', ...flags));
    expect(digest).toBe((await run(cwd)).digest);
    return savedRuns(cwd).length;
  };
  expect(await after('notes.txt', 'a')).toBe(1);
  expect(await after('notes.txt', 'b')).toBe(1);
  expect(await after('end.ts', 'export const end = -1;')).toBe(2);
  expect(await after('totes.csv', totes.replace('b,O,Y,0', 'b,O,Y,5'))).toBe(3);
  expect(await after('node_modules/tiny/package.json', '{ "version": "1.0.1" }')).toBe(4);
  expect(await after('notes.txt', 'c', '--fresh')).toBe(5);
});

test('an edit during the experiment does not reach its runs, nor does one run reach the next', async () => {
  const counting = 'let calls = 0;\nexport default (moves) => moves[calls++ % moves.length];';
  const cwd = folderWith({ 'hub.json': HUB, 'count.mjs': counting });
  const set = { 'controllers.cell.module': './count.mjs', replication: 19 };
  const { digest } = await run(join(cwd, 'hub.json'), { set });
  const flags = ['--set', 'controllers.cell.module=count.mjs', '--replications', '20', '--json'];
  const running = startExperiment(cwd, 'hub.json', ...flags, '--workers', '1');
  await until(() => savedRuns(cwd).length > 0);
  writeFileSync(join(cwd, 'count.mjs'), 'broken(');
  expect(digestsOf(await summaryOf(running))[19]).toBe(digest);
});

test('runs that throw, hang or end their thread are reported, and the rest go on', async () => {
  const cwd = folderWith(PRESS_FILES);
  const flags = [
    '--vary',
    'plant.trouble=none,throw,exit,hang',
    '--replications',
    '1',
    '--timeout',
    '7s',
  ];
  const { points, status } = await summaryOf(startExperiment(cwd, '.', ...flags, '--json'), 1);

  expect(status).toBe('failed');
  expect(points.map(({ runs: [{ status, message }] }) => [status, message])).toEqual([
    ['completed', undefined],
    ['failed', expect.stringMatching(/the die has cracked\n.*\(press\.ts:\d+/)],
    ['error', expect.stringMatching(/^Given up after 3 tries\. Its thread ended.*7/)],
    ['error', expect.stringMatching(/^Given up after 3 tries\. It had not ended after 7 s/)],
  ]);
  expect(points.map(({ kpis }) => kpis.counted?.mean)).toEqual([
    5,
    undefined,
    undefined,
    undefined,
  ]);
  expect(savedRuns(cwd)).toHaveLength(2);
});

test('runs follow `via`, and are then never reused', async () => {
  const [cwd, host] = [folderWith(), await startHost(['--grpc', '0'])];
  const args = ['cell', '--replications', '1', '--set', `controllers.cell.via=${host.url}`];
  for (const runs of [1, 2]) {
    expect(digestsOf(await experiment(cwd, ...args))).toEqual([(await run('cell')).digest]);
    expect(savedRuns(cwd)).toHaveLength(runs);
  }
  await host.says(/(Started cell-1[^]*){2}/);
});

test.each([
  [['--vary', 'plant.stackRack=2,3'], /--vary plant\.stackRack: unknown key.*stackRacks/],
  [['--vary', 'plant.stackRacks=2,99'], /--vary plant\.stackRacks: must be at most 7/],
  [['--vary', 'plant.stackRacks=2,2'], /--vary plant\.stackRacks: has 2 twice/],
  [['--vary', 'plant.stackRacks'], /--vary needs PATH=A,B,C/],
  [['--vary', 'controllers.cell.solver=shortest-travl'], /there is no solver.*shortest-travel/],
  [['--sample', 'plant.stackRacks=5..2'], /--sample plant\.stackRacks: must be a range/],
  [['--replications', '0'], /--replications: must be at least 1/],
  [['--replications', '1000000', '--vary', 'seed=1,2'], /2,000,000 runs.*limits/],
  [['--precision', '5'], /--precision: must be a share/],
  [['--kpi', 'lateTote'], /--kpi: there is no KPI "lateTote".*lateTotes/],
  [['--workers', 'many'], /--workers must be a whole number/],
  [['--out', '.'], /would overwrite runs\.csv/],
])('%j is bad usage, and starts no run', (args, cause) => {
  const cwd = folderWith({ 'runs.csv': 'mine' });
  const { status, stderr } = twinyard(['experiment', 'cell', ...args], cwd);
  expect([status, stderr]).toEqual([2, expect.stringMatching(cause)]);
  expect([savedRuns(cwd), readFileSync(join(cwd, 'runs.csv'), 'utf8')]).toEqual([[], 'mine']);
});
