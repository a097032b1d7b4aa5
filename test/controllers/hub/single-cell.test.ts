import { expect, test } from 'vitest';
import { fileWith, readCsv } from '../../support/files.ts';
import { hubScenario, record, toteFile } from '../../support/hub.ts';

// One rack. It stands at station 1 north of the aisle, with t1 and t2 on its lowest level and t3
// above t1. The rack for A stands across from it, and the rack for B one station further on.
const ROWS = ['t1,O,A,0,7000', 't2,O,A,0,8000', 't3,O,B,0,9000'];

async function movesOf(rows, plant = {}, controllers = {}) {
  const cell = { shuffleCells: 1, bufferCells: 0, totes: toteFile(...rows), ...plant };
  const { out, result } = await record(hubScenario(cell, { controllers }));
  const moves = readCsv(out, 'tasks.csv').filter(({ kind }) => kind === 'move');
  return { result, moves, seconds: moves.map(({ start_s, end_s }) => end_s - start_s) };
}

test('three moves take the times worked out by hand from Table 1', async () => {
  const byHand = [
    // Empty travel, empty arm, loaded travel, loaded arm.
    4.666291 + 3.584093 + 0 + 6.052915,
    0 + 2.342238 + 0 + 6.052915,
    0 + 4.139916 + 4.666291 + 6.052915,
  ];
  const { result, moves, seconds } = await movesOf(ROWS);
  expect(moves.map(({ subject }) => subject)).toEqual(['t1', 't2', 't3']);
  expect(seconds).toEqual(byHand.map((time) => expect.closeTo(time, 6)));

  const busySeconds = byHand.reduce((sum, time) => sum + time);
  expect(result.kpis.robotUtilization).toBeCloseTo(busySeconds / result.simulatedSeconds, 9);
  expect(result.kpis.emptyTravelSeconds).toBe(4.666291);
});

test("a user's table replaces Table 1", async () => {
  const table = 'motion,positions,empty_time,loaded_time\ntravel,1,2,3\narm,,10,20\n';
  const { seconds } = await movesOf(ROWS, { cycleTimes: fileWith('times.csv', table) });
  expect(seconds).toEqual([2 + 30, 30, 3 + 30].map((time) => expect.closeTo(time, 6)));
});

test('earliest-departure takes the urgent tote first, and shortest-travel the near one', async () => {
  // The first tote keeps the robot busy until both stack racks have come.
  const rows = ['first,O,A,0,7000', 'near,O,A,0,9000', 'urgent,O,B,0,8000'];
  const order = async (solver) =>
    (await movesOf(rows, {}, { cell: { solver } })).moves.map(({ subject }) => subject);
  expect(await order('earliest-departure')).toEqual(['first', 'urgent', 'near']);
  expect((await order('shortest-travel')).at(-1)).toBe('urgent');
});

test('a warm-up leaves out its own time, and the totes that arrive within it', async () => {
  const totes = toteFile('early,O,A,0,1', 'later,O,B,5000,9000');
  const { out, result } = await record(hubScenario({ shuffleCells: 1, totes }, { warmup: 4000 }));
  const moves = readCsv(out, 'tasks.csv').filter(({ kind }) => kind === 'move');
  const { start_s, end_s } = moves.find(({ subject }) => subject === 'later');
  const [early, later] = readCsv(out, 'totes.csv');

  expect(early.shipped_s).toBeGreaterThan(early.departure_s);
  expect(result.kpis).toMatchObject({
    shippedTotes: 2,
    lateTotes: 0,
    meanDwellSeconds: expect.closeTo(later.shipped_s - 5000, 6),
    robotUtilization: expect.closeTo((end_s - start_s) / (result.simulatedSeconds - 4000), 9),
  });
});
