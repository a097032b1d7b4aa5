import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DEFAULT_KINEMATICS } from '../../../../plant/hub/kinematics.ts';
import { run } from '../../../../services/index.ts';
import { twinyard } from '../../../support/cli.ts';
import { folderWith, readCsv } from '../../../support/files.ts';
import { hubScenario } from '../../../support/hub.ts';

const HEADER = 'motion,positions,cross_aisle,sideways,levels,empty_time,loaded_time';

function calibrate(folder, ...args) {
  return JSON.parse(twinyard(['calibrate', ...args, '--json'], folder).stdout);
}

test('Table 1 gives the default kinematics, and for the platform the line of least squares', () => {
  const { kinematics, platform, arm, open, doubtful } = calibrate(folderWith(), 'hub');
  // By the formulas of linear regression, on the paper's four times.
  const line = (positions) => 1.862197 * positions + 2.767327;
  for (const { motion, fittedSeconds } of platform.residuals) {
    expect(fittedSeconds).toBeCloseTo(line(motion.positions), 3);
  }
  expect(platform.worstShare).toBeLessThan(0.012);
  expect(arm.residuals).toHaveLength(8);
  expect([open.includes('settleTime'), open.includes('platform.empty.speed')]).toEqual([
    true,
    false,
  ]);
  expect(doubtful).toEqual(['shift.empty.speed', 'shift.empty.acceleration']);

  const numbers = (values) =>
    JSON.stringify(values)
      .match(/[\d.]+/g)
      .map((text) => Math.log(Number(text)));
  expect(numbers(kinematics)).toEqual(
    numbers(DEFAULT_KINEMATICS).map((log) => expect.closeTo(log, 2)),
  );
});

test('two axes that were only ever timed together are both open', () => {
  const rows = ['travel,1,,,,4.5,5.2', 'arm,,yes,0,0,3.5,6.1', 'arm,,no,-1,1,4.1,12.5'];
  const { open } = calibrate(
    folderWith({ 'times.csv': [HEADER, ...rows].join('\n') }),
    'times.csv',
  );
  expect(open).toEqual(expect.arrayContaining(['shift.loaded.speed', 'lift.loaded.speed']));
});

test('from a log of a known robot, it finds the speeds and foretells motions that were not timed', () => {
  const seconds = (meters, speed, acceleration) =>
    meters * acceleration >= speed ** 2
      ? meters / speed + speed / acceleration
      : 2 * Math.sqrt(meters / acceleration);
  const drive = (positions, speed) => seconds(1.5 * positions, speed, 0.6) + 0.4;
  const reach = (across, sideways, levels, slow) =>
    0.8 +
    Math.max(
      across * 2 * slow,
      seconds(0.6 * sideways, 0.5 / slow, 2),
      seconds(0.45 * levels, 0.4 / slow, 2),
    );
  const rows = [1, 2, 3, 4].flatMap((positions) => [
    `travel,${positions},,,,${drive(positions, 1.4) - 0.1},`,
    `travel,${positions},,,,${drive(positions, 1.4) + 0.1},${drive(positions, 0.7)}`,
  ]);
  for (const motion of [
    [0, 0, 0],
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
    [0, 0, 3],
    [1, 1, 1],
    [1, 1, 3],
  ]) {
    rows.push(`arm,,${motion.join()},${reach(...motion, 1)},${reach(...motion, 2)}`);
  }
  const folder = folderWith({ 'log.csv': [HEADER, ...rows].join('\n') });
  const { kinematics } = calibrate(folder, 'log.csv');
  expect(kinematics).toMatchObject({
    armAxes: 'together',
    platform: {
      empty: { speed: expect.closeTo(1.4, 1) },
      loaded: { speed: expect.closeTo(0.7, 2) },
    },
    lift: { empty: { speed: expect.closeTo(0.4, 2) }, loaded: { speed: expect.closeTo(0.2, 2) } },
  });
  const table = readCsv(join(folder, 'calibration'), 'cycle-times.csv');
  expect(table).toHaveLength(5 + 2 * 3 * 7);
  expect(
    table.find((row) => row.cross_aisle === 'no' && row.sideways === -1 && row.levels === -2),
  ).toMatchObject({
    empty_time: expect.closeTo(reach(0, 1, 2, 1), 1),
    loaded_time: expect.closeTo(reach(0, 1, 2, 2), 1),
  });
});

test('a hub at motion detail, one on the calibrated table and a mixed one keep their robots as busy', async () => {
  const folder = folderWith({
    'times.csv': `${HEADER}\ntravel,1,,,,3,4\ntravel,4,,,,6,9\narm,,yes,1,2,5,8\narm,,no,0,0,1,2`,
  });
  const [kinematics, cycleTimes] = calibrate(folder, 'times.csv').files.map((file) =>
    join(folder, file),
  );
  const busy = async (plant) =>
    (await run(hubScenario({ shuffleCells: 3, demand: { parcels: 5000, span: '3h' }, ...plant })))
      .kpis.robotBusySeconds;
  const fast = await busy({ cycleTimes });
  expect(await busy({ kinematics, motionCells: 'all' })).toBeCloseTo(fast, 3);
  expect(await busy({ kinematics, cycleTimes, motionCells: 'cell-2' })).toBeCloseTo(fast, 3);
  expect((await busy({ motionCells: 'all' })) / fast).toBeGreaterThan(1.1);

  const table = readFileSync(cycleTimes, 'utf8');
  expect(twinyard(['calibrate', cycleTimes], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('would be overwritten'),
  });
  expect(readFileSync(cycleTimes, 'utf8')).toBe(table);
});

test('what was not timed keeps its values', () => {
  const folder = folderWith({ 'drives.csv': `${HEADER}\ntravel,1,,,,3,\ntravel,4,,,,6,` });
  const { platform, ...arm } = DEFAULT_KINEMATICS;
  expect(calibrate(folder, 'drives.csv').kinematics).toMatchObject({
    ...arm,
    settleTime: expect.any(Number),
    platform: { loaded: platform.loaded },
  });
});

test.each([
  ['factory', 'must be `hub`'],
  ['blank.csv', 'blank.csv holds no time'],
])('calibrate %s is refused', (source, cause) => {
  const folder = folderWith({ 'blank.csv': `${HEADER}\ntravel,1,,,,,` });
  expect(twinyard(['calibrate', source], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(cause),
  });
});
