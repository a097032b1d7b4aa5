import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { createMachine } from 'xstate';
import { fuzz, simulate } from '../../../services/testing/index.ts';
import { twinyard } from '../../support/cli.ts';
import { folderWith } from '../../support/files.ts';
import { CRAMPED_HUB, SMALL_FACTORY, SMALL_HUB } from '../../support/small-plants.ts';
import { controllerWith } from '../../support/toy-twin.ts';

const runs = Number(process.env.FC_RUNS ?? 60);
const seed = Number(process.env.FC_SEED ?? 1);

test.each([
  ['a small hub', SMALL_HUB],
  ['a cramped hub', CRAMPED_HUB],
  ['a small factory', SMALL_FACTORY],
  ['the factory example', 'factory'],
])('the bundled controllers finish %s under every type of fault', async (_, scenario) => {
  const { status, faults } = await fuzz(scenario, { runs, seed });
  expect(status).toBe('passed');
  expect(Object.keys(faults).filter((type) => faults[type] === 0)).toEqual([]);
});

test('the same seeds do the same, and only the faults that are asked for strike', async () => {
  const options = { runs: 5, faults: ['drop', 'crash'] };
  const report = await fuzz(SMALL_HUB, options);
  expect(await fuzz(SMALL_HUB, options)).toEqual(report);
  expect(Object.keys(report.faults)).toEqual(['drop', 'crash']);
  await expect(fuzz(SMALL_HUB, { faults: ['cancel'] })).rejects.toThrow('no fault of this plant');
});

test('coverage names what only a fault reaches, until that fault is on', async () => {
  const calm = (await fuzz('cell', { runs: 3, faults: [] })).coverage.cell;
  expect(calm.states.unreached).toEqual(expect.arrayContaining(['lost', 'halting']));
  expect(calm.states.unreached).not.toContain('working');
  expect(calm.transitions.unreached).toContain('working: PickFailed → choosing');

  const { cell } = (await fuzz('cell', { runs: 10, faults: ['crash', 'failed-pick'] })).coverage;
  expect(cell.states.unreached).not.toContain('lost');
  expect(cell.transitions.unreached).not.toContain('working: PickFailed → choosing');
});

test('a controller that keeps the plant busy and gets nothing done has stalled', async () => {
  const buy = (turn) => turn.command({ type: 'BuyMaterial', article: 'HINGE', quantity: 1e-6 });
  const dispatcher = {
    ...controllerWith({}, { actions: { buy } }),
    chart: createMachine({ entry: 'buy', on: { MaterialReceived: { actions: 'buy' } } }),
  };
  const set = { 'plant.tables.articles': [{ article_number: 'HINGE', lead_days: 0.001 }] };
  const twin = await simulate(SMALL_FACTORY, { controllers: { dispatcher }, set });
  expect(() => twin.run()).toThrow('none of it gets done, though the plant is busy');
});

describe('the command', () => {
  const project = () => {
    const folder = folderWith();
    twinyard(['init', 'filler', 'my filler'], folder);
    return folder;
  };

  test('writes a scenario that repeats the failure, from any folder', () => {
    const folder = project();
    const flags = ['--json', '--junit', 'fuzz.xml', '--faults', 'drop'];
    const fuzzed = twinyard(['fuzz', 'my filler', ...flags], folder);
    const { finding } = JSON.parse(fuzzed.stdout);
    expect([fuzzed.status, fuzzed.stderr]).toEqual([1, '']);
    expect(finding).toMatchObject({ faults: [{ type: 'drop' }], only: ['1'] });
    expect(finding.command).toBe(`twinyard run ${finding.scenario}`);
    expect(readFileSync(join(folder, 'fuzz.xml'), 'utf8')).toContain(finding.command);

    const repeated = twinyard(['run', join(folder, finding.scenario), '--json']);
    expect(repeated.status).toBe(1);
    expect(JSON.parse(repeated.stdout).failure).toEqual(finding.failure);
  });

  test('overwrites no other finding', () => {
    const folder = project();
    for (const type of ['drop', 'drop', 'crash']) {
      twinyard(['fuzz', 'my filler', '--faults', type], folder);
    }
    expect(readdirSync(join(folder, 'fuzz-failures'))).toHaveLength(2);
  });

  test('says so when a failure comes of a variable outside the model', () => {
    const solver = 'let calls = 0; export default (moves) => (++calls > 150 ? null : moves[0]);';
    const flags = ['--set', 'controllers.cell.module=counts.ts', '--faults', 'none'];
    const { stderr } = twinyard(['fuzz', 'cell', ...flags], folderWith({ 'counts.ts': solver }));
    expect(stderr).toContain('does not fail in the same way');
  });
});
