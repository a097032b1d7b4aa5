/** The examples in the README and the docs, taken from the pages and run. */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { run } from '../services/index.ts';
import { fileWith, folderWith } from './support/files.ts';

const pages = ['README.md', ...readdirSync('docs').map((page) => `docs/${page}`)];
const blocksOf = (language) =>
  pages.flatMap((page) =>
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

test('the TypeScript passes the compiler in a project that has the package, and the sweep runs', () => {
  const project = folderWith({ ...modules, 'package.json': '{ "type": "module" }' });
  mkdirSync(join(project, 'node_modules'));
  symlinkSync(resolve('.'), join(project, 'node_modules/twinyard'));
  symlinkSync(resolve('node_modules/xstate'), join(project, 'node_modules/xstate'));
  const node = (...args) => spawnSync(process.execPath, args, { cwd: project, encoding: 'utf8' });

  const tsc = resolve('node_modules/typescript/bin/tsc');
  const flags = ['--strict', '--module', 'nodenext', '--skipLibCheck'];
  expect(node(tsc, ...flags, ...Object.keys(modules))).toMatchObject({ status: 0, stdout: '' });
  expect(node('sweep.js').stdout).toMatch(/^2 \d+.*\n4 \d+.*\n6 \d+/);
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

test('the table of robot times is one', async () => {
  const table = fileWith(
    'times.csv',
    blocksOf('csv').find((csv) => csv.startsWith('motion')),
  );
  expect((await run('cell', { set: { 'plant.cycleTimes': table } })).status).toBe('completed');
});

test.each(pages)('every link in %s leads somewhere', (page) => {
  const links = [...readFileSync(page, 'utf8').matchAll(/\]\(([^)#]*)#?([^)]*)\)/g)];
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
