/** The controllers of docs/controllers.md, taken from the page and run. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { chartWarnings } from '../../controllers/core/chart-warnings.ts';
import filler from '../../examples/filler/twin.ts';
import { fuzz, simulate } from '../../services/testing/index.ts';
import { fileWith } from '../support/files.ts';

function moduleNamed(name) {
  const page = readFileSync('docs/controllers.md', 'utf8');
  const start = page.indexOf(`// ${name}\n`);
  return fileWith(name, page.slice(start, page.indexOf('```', start)));
}

const controllerNamed = async (name) => (await import(moduleNamed(name))).default;

test.each(['resting-cell.ts', 'unloader.ts', 'recovering.ts'])(
  '%s gives no warning',
  async (name) => {
    expect(chartWarnings(await controllerNamed(name))).toEqual([]);
  },
);

test('recovering.ts passes fuzzing with every type of fault', async () => {
  const line = await controllerNamed('recovering.ts');
  expect(await fuzz(filler, { controllers: { line }, runs: 100 })).toMatchObject({
    status: 'passed',
  });
});

test('resting-cell.ts rests after every 20 of its 96 moves', async () => {
  const set = { 'controllers.cell.module': moduleNamed('resting-cell.ts') };
  const twin = (await simulate('cell', { set })).run();
  expect(twin.transcript().match(/timer after rest\b/g)).toHaveLength(4);
});
