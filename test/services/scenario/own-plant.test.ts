import { join } from 'node:path';
import { expect, test } from 'vitest';
import filler from '../../../examples/filler/twin.ts';
import { run } from '../../../services/index.ts';
import { simulate } from '../../../services/testing/index.ts';
import { twinyard } from '../../support/cli.ts';
import { folderWith } from '../../support/files.ts';

const withPlant = (changes) => ({ ...filler, plant: { ...filler.plant, ...changes } });
const onFill = (Fill) => withPlant({ commands: { Fill } });

test('a plant of your own gets strict mode, snapshots, the journal and replay', async () => {
  const [out, snapshot] = [folderWith(), join(folderWith(), 'half.snapshot')];
  const { digest, kpis } = await run('filler', { out });
  expect(kpis.fullBottles).toBe(50);
  expect((await run('filler', { strict: true })).digest).toBe(digest);
  expect((await run('filler', { set: { until: 200 }, snapshot })).status).toBe('stopped');
  expect((await run('filler', { from: snapshot })).digest).toBe(digest);
  expect(twinyard(['replay', out]).status).toBe(0);
  expect(twinyard(['replay', out, '--feed', 'line']).status).toBe(0);
  expect(twinyard(['journal', out, '--until', '0']).stdout).toContain(
    'line → plant: Fill bottle=1',
  );
});

test.each([
  [{ 'plant.botles': 3 }, 'Did you mean "bottles"?'],
  [{ 'plant.bottles': 'many' }, 'must be a number'],
  [{ 'plant.module': './plant.ts' }, 'it has no default export'],
  [{ 'controllers.lime.solver': 'oldest' }, 'Did you mean "line"?'],
])('%j is refused', async (set, cause) => {
  await expect(run('filler', { set })).rejects.toThrow(cause);
});

test.each([
  [
    'The plant failed at 00:00:00: jammed',
    withPlant({
      start() {
        throw new Error('jammed');
      },
    }),
  ],
  [
    'must be whole microseconds',
    onFill((_, __, simulation) => simulation.schedule(0.5, { type: 'arrival' })),
  ],
  [
    'Seen.at must be text, a finite number',
    onFill((_, __, simulation) => simulation.emit('line', { type: 'Seen', at: new Date() })),
  ],
  [
    'startMicros must be a number, not undefined',
    onFill((_, __, simulation) => simulation.completeTask({ resource: 'nozzle' })),
  ],
  [
    'is for "lime", who is no actor',
    onFill((_, __, simulation) => simulation.emit('lime', { type: 'Seen' })),
  ],
])("a plant's own mistake is put down to it: %s", async (cause, twin) => {
  const simulated = await simulate(twin);
  expect(() => simulated.run()).toThrow(
    expect.objectContaining({
      message: expect.stringContaining(cause),
      failure: expect.objectContaining({ kind: 'plant-error' }),
    }),
  );
});

test('it may have faults of its own', async () => {
  const smash = { targets: () => ['infeed'], strike: (state) => state.waiting.push(99) };
  const twin = await simulate(withPlant({ faults: { smash } }), {
    faults: [{ type: 'smash', at: 3 }],
  });
  expect(() => twin.run()).toThrow(/"no bottle is lost" fails at 00:00:03[^]*fault: smash infeed/);
});

test.each([
  [withPlant({ invariant: {} }), 'no plant\'s part "invariant". Did you mean "invariants"?'],
  [{ ...filler, actor: () => [] }, 'no twin\'s part "actor". Did you mean "actors"?'],
  [
    { ...filler, controllers: { line: { ...filler.controllers.line, relaible: true } } },
    'no controller\'s part "relaible". Did you mean "reliable"?',
  ],
])('a misspelt part is refused: %#', async (twin, cause) => {
  await expect(simulate(twin)).rejects.toThrow(cause);
});

test('run refuses an option that it does not have', async () => {
  await expect(run('filler', { until: '1min' })).rejects.toThrow('There is no option "until"');
});

test('a KPI that is no number is named', async () => {
  const twin = await simulate(withPlant({ kpis: () => ({ scrap: undefined }) }));
  expect(() => twin.kpis).toThrow('scrap is undefined, not a number');
});

test('sections of the config are merged and checked key by key', async () => {
  const config = { ...filler.config, cap: { seconds: 8, turns: 2 }, tools: ['a'], extras: {} };
  const twin = { ...filler, config };
  const { plant } = await simulate(twin, { set: { 'plant.cap.seconds': 5, 'plant.extras.x': 1 } });
  expect(plant.config).toEqual({ ...config, cap: { seconds: 5, turns: 2 }, extras: { x: 1 } });
  for (const [set, cause] of [
    [{ 'plant.cap.secnds': 5 }, 'Did you mean "seconds"?'],
    [{ 'plant.cap.seconds': 'abc' }, 'must be a number'],
    [{ 'plant.tools': [1] }, 'must be text'],
  ]) {
    await expect(simulate(twin, { set })).rejects.toThrow(cause);
  }
});
