/** An extension of a bundled controller as a user runs it: from a file, on a host, from a snapshot. */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../services/index.ts';
import { startHost } from '../support/background.ts';
import { folderWith } from '../support/files.ts';

const restingCell = (ownModel = '{ moves: 0 }') => `
  import { cellController, extendController } from 'twinyard/controller';
  export default extendController(cellController, {
    ownModel: () => (${ownModel}),
    maintain: { ToteMoved: ({ own }) => own.moves++ },
    guards: { isTired: ({ model }) => model.own.moves % 20 === 0 },
    chart: {
      states: {
        working: { on: { ToteMoved: { guard: 'isTired', target: 'resting' } } },
        resting: { after: { 600000: 'choosing' } },
      },
    },
  });`;

function project() {
  const folder = folderWith({
    'resting.ts': restingCell(),
    'changed.ts': restingCell('{ moves: 0, rests: 0 }'),
  });
  const using = (name) => ({ 'controllers.cell.module': join(folder, name) });
  return { folder, using, snapshot: join(folder, 'cut.snapshot') };
}

test('it changes the run, and gives the same digest on a host', async () => {
  const { folder, using } = project();
  const [usual, local] = [await run('cell'), await run('cell', { set: using('resting.ts') })];
  expect(local.kpis.shippedTotes).toBe(96);
  expect(local.kpis.finishSeconds).toBeGreaterThan(usual.kpis.finishSeconds + 600);

  const host = await startHost(['--grpc', '127.0.0.1:0', '--module', join(folder, 'resting.ts')]);
  const set = { ...using('resting.ts'), 'controllers.cell.via': host.url };
  expect((await run('cell', { set })).digest).toBe(local.digest);
});

test('it goes on from its snapshot, and starts anew where its own model has other fields', async () => {
  const { using, snapshot } = project();
  const set = using('resting.ts');
  await run('cell', { set: { ...set, until: '25min' }, snapshot });
  const { digest } = await run('cell', { set });
  expect(await run('cell', { set, from: snapshot })).toMatchObject({ digest, warnings: [] });
  expect(await run('cell', { set: using('changed.ts'), from: snapshot })).toMatchObject({
    status: 'completed',
    warnings: [expect.stringMatching(/no memory.*cell-1/)],
  });
});
