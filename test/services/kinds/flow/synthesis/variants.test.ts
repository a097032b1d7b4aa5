import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { run } from '../../../../../services/index.ts';
import { Run } from '../../../../../services/runtime/run.ts';
import { openPage } from '../../../../support/browser.ts';
import { loadScenario } from '../../../../support/catalog.ts';
import { twinyard } from '../../../../support/cli.ts';
import { folderWith } from '../../../../support/files.ts';
import { buffer, flowScenario, machine, source } from '../../../../support/flow.ts';

function synthesize(folder, ...args) {
  const { stdout, stderr } = twinyard(['synthesize', ...args, '--json'], folder);
  expect(stderr).toBe('');
  return JSON.parse(stdout).variants.map((variant) => ({
    ...variant,
    file: join(folder, variant.file),
  }));
}

/** The five rules of section 5 of the paper, on the file alone. */
function expectSoundGraph({ components, links }) {
  const all = Object.entries(components);
  const ofType = (type) => all.filter(([, each]) => each.type === type).map(([name]) => name);
  const pairs = links.flatMap((chain) => chain.slice(1).map((to, at) => [chain[at], to]));
  expect([ofType('source'), ofType('sink')]).toEqual([['in'], ['out']]);
  const isConveyor = (name) => ['conveyor', 'buffer'].includes(components[name].type);
  expect(pairs.filter((pair) => !pair.some(isConveyor))).toEqual([]);

  const steps = ofType('machine').flatMap((name) => Object.entries(components[name].makes));
  const introduced = [...Object.keys(components.in.jobTypes), ...steps.map(([, made]) => made)];
  const removed = [
    ...components[pairs.find(([, to]) => to === 'out')[0]].carries,
    ...steps.map(([taken]) => taken),
  ];
  for (const { carries } of ofType('conveyor').map((name) => components[name])) {
    expect(
      carries.filter((label) => introduced.includes(label) && removed.includes(label)),
    ).toEqual(carries);
  }
  const reached = new Set(['in']);
  for (const name of reached) for (const [from, to] of pairs) if (from === name) reached.add(to);
  expect([reached.size, new Set(all.map(([, { at }]) => at.join())).size]).toEqual([
    all.length,
    all.length,
  ]);
}

test('each of the benchmark’s hundred variants obeys the graph rules, and takes all four products through their machines in order', async () => {
  const variants = synthesize(folderWith(), 'conveyor');
  expect(variants).toHaveLength(100);
  for (const { file, term } of variants) {
    expectSoundGraph(parse(readFileSync(file, 'utf8')).plant);
    // All come at once, which is when a loop would deadlock.
    const scenario = await loadScenario(file, [
      ['plant.components.in.jobs', 60],
      ['plant.components.in.interarrival', 0],
      ['warmup', 0],
    ]);
    const [routes, products] = [new Map(), new Map()];
    const twin = new Run(scenario.twin, {
      ...scenario,
      onTask: ({ subject, resource }) =>
        routes.set(subject, [...(routes.get(subject) ?? []), resource.slice(0, 2)]),
    });
    let ending;
    while (!(ending = twin.step())) {
      for (const { jobs } of twin.plantState.nodes.values()) {
        for (const { id, type } of jobs) products.set(id, type);
      }
    }
    const outcomes = new Set(
      [...products].map(([job, type]) => `${type}: ${routes.get(job).join(' ')}`),
    );
    expect([ending.status, twin.plantState.counts.completed, [...outcomes].sort()], term).toEqual([
      'completed',
      60,
      ['a3: M1 M2', 'b4: M3 M1 M2', 'c2: M2', 'd3: M2 M3'],
    ]);
  }
});

test('a chosen part is replaced in place, and all else stays with its rules', async () => {
  const components = {
    in: source(30, { jobs: 40, jobTypes: { raw: 1, spare: 1 } }),
    sort: { type: 'switch' },
    queue: buffer(),
    saw: machine(20, { makes: { raw: 'cut' } }),
    mill: machine(25, { makes: { cut: 'milled' } }),
    pack: machine(5),
  };
  const links = [
    ['in', 'sort', 'queue', 'saw', 'mill', 'pack', 'out'],
    ['sort', 'pack'],
  ];
  const rules = {
    routes: { sort: { byType: { raw: 'queue', spare: 'pack' } } },
    merges: { pack: { priority: 'mill' } },
  };
  const folder = folderWith({
    'scenario.yaml': JSON.stringify(flowScenario(components, links, rules)),
  });
  expect(twinyard(['synthesize', '.'], folder).stderr).toContain(
    'pack passes milled, spare on unchanged',
  );

  const variants = synthesize(folder, '.', '--set=synthesis.part=[queue, saw, mill]', '--limit=5');
  expect(variants[0].term).toBe('seq(saw, mill)');
  for (const { file } of variants) {
    const { plant, controllers } = parse(readFileSync(file, 'utf8'));
    expect([plant.components.pack.time, plant.components.saw.time, plant.components.queue]).toEqual(
      [5, 20, undefined],
    );
    expect(plant.components[controllers.router.routes.sort.byType.raw].carries).toEqual(['raw']);
    expect(await run(file)).toMatchObject({
      status: 'completed',
      warnings: [],
      kpis: { completedJobs: 40 },
    });
  }
});

test('machines and a target are enough, also for an assembly and for names that YAML would misread', async () => {
  const machines = {
    'Dip: 1': { consumes: 'no', produces: '007' },
    fit: { consumes: ['007', 'true'], produces: 'a b' },
  };
  const synthesis = { machines, target: { consumes: ['no', 'true'], produces: 'a b' } };
  const variants = synthesize(
    folderWith({ 'job.json': JSON.stringify({ twinyard: 1, synthesis }) }),
    'job.json',
    '--limit=4',
  );
  for (const { file } of variants) {
    const { status, kpis } = await run(file);
    expect([status, 2 * kpis.completedJobs + kpis.finalWip, kpis.completedJobs > 80]).toEqual([
      'completed',
      200,
      true,
    ]);
  }
});

test('a ranking finds that a second bottleneck machine pays, and draws every variant', async (context) => {
  const folder = folderWith();
  const variants = synthesize(
    folder,
    'conveyor',
    '--rank',
    '--limit=9',
    '--replications=2',
    '--workers=1',
    '--set=until=2h',
  );
  const best = variants.find(({ rank }) => rank === 1);
  expect(best).toMatchObject({
    term: 'back(par(M1, M2, M2, M3))',
    redundancy: 0.5,
    isPareto: true,
  });
  // Every job takes a mean of 18 s on M2.
  for (const { kpis } of variants.filter((each) => each !== best)) {
    expect(Math.abs(kpis.throughputPerHour.mean - 200)).toBeLessThan(10);
  }
  const merits = ({ kpis, cost, redundancy }) => [
    kpis.throughputPerHour.mean,
    -kpis.meanFlowSeconds.mean,
    -cost,
    redundancy,
  ];
  const isBeaten = (one) =>
    variants.some(
      (other) => other !== one && merits(other).every((merit, at) => merit >= merits(one)[at]),
    );
  expect(variants.map(({ isPareto }) => isPareto)).toEqual(variants.map((each) => !isBeaten(each)));

  const { page, errors } = await openPage(context, join(folder, 'variants/report.html'));
  expect([
    await page.getByRole('img', { name: /^back\(/ }).count(),
    await page.locator('circle.mean').count(),
    errors,
  ]).toEqual([9, 9, []]);
});
