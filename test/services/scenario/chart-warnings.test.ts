import { expect, test } from 'vitest';
import { run } from '../../../services/index.ts';
import { fileWith } from '../../support/files.ts';

test('a misspelt event in a module’s chart is a warning, and the scenario still runs', async () => {
  const module = fileWith(
    'cell.ts',
    `import { cellController, extendController } from 'twinyard/controller';
     export default extendController(cellController, {
       chart: { on: { ToteMovd: { actions: 'reportProgress' } } },
     });`,
  );
  expect(await run('cell', { set: { 'controllers.cell.module': module } })).toMatchObject({
    status: 'completed',
    warnings: [expect.stringMatching(/^The controller of cell: .*ToteMovd.*"ToteMoved"/)],
  });
});
