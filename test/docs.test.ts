/** The examples in the README and the docs, taken from the pages and run. */
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { run } from '../services/index.ts';
import { post } from './support/b2mml.ts';
import { twinyard } from './support/cli.ts';
import { experiment } from './support/experiments.ts';
import { fileWith, folderWith } from './support/files.ts';
import { eventually, serve } from './support/live.ts';
import { initProject, npmTest } from './support/project.ts';

const pages = [
  'README.md',
  ...readdirSync('docs')
    .filter((file) => file.endsWith('.md'))
    .map((page) => `docs/${page}`),
];
/** The tutorial has a test of its own. */
const blocksOf = (language) =>
  pages
    .filter((page) => !page.includes('tutorial'))
    .flatMap((page) =>
      [...readFileSync(page, 'utf8').matchAll(/^```(\w+)\n([^]*?)^```/gm)]
        .filter((block) => block[1] === language)
        .map((block) => block[2]),
    );
/** By the name in their first line. */
const modules = Object.fromEntries(blocksOf('ts').map((code) => [/\S+\.ts/.exec(code)[0], code]));
const tables = Object.fromEntries(
  blocksOf('csv')
    .filter((csv) => csv.startsWith('#'))
    .map((csv) => [/\S+\.csv/.exec(csv)[0], csv]),
);

const runModule = (role, name, example = 'cell') =>
  run(example, { set: { [`controllers.${role}.module`]: fileWith(name, modules[name]) } });

test('the TypeScript passes the compiler and its tests in a project, and the sweep runs', () => {
  const project = initProject('filler', modules);
  expect(npmTest(project)).toMatchObject({
    status: 0,
    output: expect.stringContaining('3 passed'),
  });
  const jiti = resolve('node_modules/.bin/jiti');
  const { stdout } = spawnSync(jiti, ['sweep.ts'], { cwd: project, encoding: 'utf8' });
  expect(stdout).toMatch(/^2 \d+.*\n4 \d+.*\n6 \d+/);
});

test('invariants.ts holds in the cell example', async () => {
  const invariants = fileWith('invariants.ts', modules['invariants.ts']);
  expect((await run('cell', { set: { invariants } })).status).toBe('completed');
});

test('scanner.ts is the twin that is held to every capability', () => {
  expect(modules['scanner.ts']).toBe(readFileSync('test/support/scanner.ts', 'utf8'));
});

test('kpis.ts adds its KPIs to the cell example', async () => {
  const { kpis } = await run('cell', { set: { kpis: fileWith('kpis.ts', modules['kpis.ts']) } });
  expect(kpis).toMatchObject({ lateTotes: 0, cost: 900, shippedInTwoHours: 96 });
});

test.each(['quickest-move.ts', 'urgent-then-near.ts'])('%s ships every tote', async (name) => {
  expect((await runModule('cell', name)).kpis.shippedTotes).toBe(96);
});

test('least-slack.ts completes every order', async () => {
  expect((await runModule('dispatcher', 'least-slack.ts', 'factory')).status).toBe('completed');
});

test('the countermeasures on the page of the factory apply to the example', async () => {
  const { overlays } = parse(blocksOf('yaml').find((yaml) => yaml.includes('saturdays:')));
  const { status } = await run('factory', { set: { overlays, apply: Object.keys(overlays) } });
  expect(status).toBe('completed');
});

test('unloader.ts ends as its page says', async () => {
  const { failure } = await runModule('hub', 'unloader.ts');
  expect(failure.message).toMatch(/hub \(blocked\) waits for a free door[^]*at receiving-2/);
});

test.each(blocksOf('yaml').filter((yaml) => yaml.startsWith('twinyard:')))(
  'whole scenario %# runs',
  async (yaml) => {
    const folder = folderWith({ ...tables, 'scenario.yaml': yaml });
    expect(await run(folder)).toMatchObject({ status: 'completed', warnings: [] });
  },
);

test('study.yaml is an experiment of nine configurations', async () => {
  const study = blocksOf('yaml').find((yaml) => yaml.startsWith('# study.yaml'));
  expect((await experiment(folderWith({ 'study.yaml': study }), 'study.yaml')).points).toHaveLength(
    9,
  );
});

test('the variants of gears.yaml keep to its constraints', async () => {
  const gears = blocksOf('yaml').find((yaml) => yaml.startsWith('# gears.yaml'));
  const folder = folderWith({ 'scenario.yaml': gears });
  const { variants } = JSON.parse(
    twinyard(['synthesize', folder, '--out', join(folder, 'out'), '--json']).stdout,
  );
  const terms = variants.map(({ term }) => term);
  expect(terms).toEqual(expect.arrayContaining(['seq(lathe, hob)', 'seq(lathe, par(mill, mill))']));
  expect(terms.filter((term) => term.includes('hob') && term.includes('mill'))).toEqual([]);
  expect(variants.filter(({ cost }) => cost > 700)).toEqual([]);
});

test('the messages on the page of B2MML order gears from shop.yaml, and ask for the result', async () => {
  const scenario = blocksOf('yaml').find((yaml) => yaml.includes('article_number: GEAR'));
  const { http } = await serve(folderWith({ 'scenario.yaml': scenario }), {
    http: 0,
    speed: 10_000,
  });
  const [order, query] = blocksOf('xml');
  expect((await post(http, order)).verdicts).toEqual(['J1 Accepted']);
  await eventually(async () =>
    expect((await post(http, query)).values('JobState')).toEqual(['Completed']),
  );
});

test('the table of robot times is one', async () => {
  const table = fileWith(
    'times.csv',
    blocksOf('csv').find((csv) => csv.startsWith('motion')),
  );
  expect((await run('cell', { set: { 'plant.cycleTimes': table } })).status).toBe('completed');
});

test.each(pages)('every link in %s leads somewhere', (page) => {
  const links = [...readFileSync(page, 'utf8').matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)];
  const broken = links.filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    if (!existsSync(target) || !anchor) return !existsSync(target);
    const headings = readFileSync(target, 'utf8')
      .toLowerCase()
      .match(/(?<=^#+ ).*/gm);
    return !headings.some((text) => text.replace(/[^\w -]/g, '').replaceAll(' ', '-') === anchor);
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
