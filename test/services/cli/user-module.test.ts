import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { twinyard } from '../../support/cli.ts';
import { folderWith } from '../../support/files.ts';

/** Runs the cell example with a module that lies outside the checkout. */
function runWith(source, role = 'cell') {
  const folder = folderWith({ 'mine.ts': source });
  const args = ['run', 'cell', '--json', '--set', `controllers.${role}.module=mine.ts`];
  const { status, stdout, stderr } = twinyard(args, folder);
  return { status, stderr, result: JSON.parse(stdout) };
}

test("a user's solver changes the result", () => {
  const { result } = runWith(`
    import { minBy, type CellSolver } from 'twinyard/controller';
    const slowest: CellSolver = (moves) => minBy(moves, (move) => -move.durationMicros);
    export default slowest;`);
  const usual = JSON.parse(twinyard(['run', 'cell', '--json']).stdout);
  expect(result.kpis.shippedTotes).toBe(96);
  expect(result.kpis.robotUtilization).toBeGreaterThan(usual.kpis.robotUtilization * 1.2);
});

test("the example's solver runs", () => {
  const { result } = runWith(readFileSync('examples/cell/quickest-move.ts', 'utf8'));
  expect(result).toMatchObject({ status: 'completed', kpis: { lateTotes: 0 } });
});

test('a solver that throws fails the run, at its own line, and what it logs stays out of the JSON', () => {
  const { status, stderr, result } = runWith(`export default () => {
    console.log('thinking');
    throw new Error('no idea');
  };`);
  expect([status, result.status]).toEqual([1, 'failed']);
  expect(stderr).toMatch(
    /thinking[^]*Controller cell-1 failed at 00:\d\d:\d\d in state \w+: no idea/,
  );
  expect(stderr).toMatch(/mine\.ts:3:\d+[^]*The last messages of cell-1:[^]*RackDocked/);
});

test('a solver that never picks stalls the run, which says who waits for what', () => {
  const { status, stderr } = runWith('export default () => null;');
  expect(status).toBe(1);
  expect(stderr).toMatch(/hub \(running.sorting\) waits for cell-1 to strip rack/);
  expect(stderr).toMatch(
    /cell-1 \(waiting\) waits for its solver to pick one of \d+ feasible moves/,
  );
});

test('a whole controller takes the place of the bundled one', () => {
  const { stderr } = runWith(
    `import { createMachine } from 'xstate';
     import { defineController } from 'twinyard/controller';
     export default defineController({
       chart: createMachine({ initial: 'up', states: { up: { on: { RackArrived: { actions: 'decide' } } } } }),
       model: () => ({}),
       maintain: {},
       candidates: () => [{ rack: 'none' }],
       solvers: { first: ([first]) => first },
       defineTask: (turn, { rack }) => turn.command({ type: 'ShipRack', rack }),
     });`,
    'hub',
  );
  expect(stderr).toMatch(/hub \(up\) waits for a message[^]*rack none is not in the building/);
});

test.each([
  ['export const solver = () => null;', 'it has no default export'],
  ['export default (', 'mine.ts:1'],
  ["import 'left-out'; export default () => null;", 'left-out'],
])('a module that reads %j is bad input', (source, message) => {
  expect(runWith(source)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
