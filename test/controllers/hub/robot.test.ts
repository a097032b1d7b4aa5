import { expect, test } from 'vitest';
import { createMachine } from 'xstate';
import { run } from '../../../services/index.ts';
import { fuzz, simulate } from '../../../services/testing/index.ts';
import { readCsv } from '../../support/files.ts';
import { hubScenario, record, toteFile } from '../../support/hub.ts';
import { CRAMPED_HUB } from '../../support/small-plants.ts';

const axis = (step, [speed, acceleration], loaded = [speed, acceleration]) => ({
  step,
  empty: { speed, acceleration },
  loaded: { speed: loaded[0], acceleration: loaded[1] },
});
// One step takes d/v + v/a if the axis gets to full speed, and else twice the root of d/a.
const kinematics = {
  platform: axis(1.5, [1, 1], [3, 0.375]), // 2.5 s, and loaded 4 s
  swing: axis(180, [90, 90], [45, 45]), // 3 s, and loaded 5 s
  shift: axis(0.5, [2, 2]), // 1 s
  lift: axis(0.5, [0.25, 1]), // 2.25 s
  settleTime: 0.5,
  gripTime: 1.25,
  releaseTime: 0.75,
};
// The rack stands at station 1 north, with t1 and t2 on its lowest level and t3 above t1. The rack
// for A stands across from it, and that for B one station further on.
const ROWS = ['t1,O,A,0,7000', 't2,O,A,0,8000', 't3,O,B,0,9000'];
const cell = (rows = ROWS, plant = {}) =>
  hubScenario({
    shuffleCells: 1,
    totes: toteFile(...rows),
    motionCells: 'all',
    kinematics,
    ...plant,
  });

async function moveSeconds(scenario, options = {}) {
  const { out } = await record(scenario, options);
  const moves = readCsv(out, 'tasks.csv').filter(({ resource }) => resource === 'robot-1');
  return moves.map(({ kind, start_s, end_s }) => [kind, Number((end_s - start_s).toFixed(5))]);
}

test('three moves take the times worked out by hand from the limits of the axes', async () => {
  expect(await moveSeconds(cell(), { strict: true })).toEqual([
    ['move', 2.5 + 0.5 + 1.25 + (5 + 0.75)],
    ['move', 3 + 1 + 1.25 + (5 + 0.75)],
    ['move', 3 + 1 + 2.25 + 1.25 + (4 + 0.5 + 5 + 0.75)],
  ]);
  const together = cell(ROWS, { kinematics: { ...kinematics, armAxes: 'together' } });
  expect((await moveSeconds(together))[2]).toEqual(['move', 3 + 1.25 + (4 + 0.5 + 5 + 0.75)]);
});

test('the robot tries a failed grip again, and after a second one leaves the tote to its cell', async () => {
  const failing = (times) => ({
    ...cell(ROWS.slice(0, 1)),
    faults: Array(times).fill({ type: 'failed-pick' }),
  });
  const [drive, grip, rest, carry] = [3, 1.25, 1, 5.75];
  expect(await moveSeconds(failing(1))).toEqual([['move', drive + grip + rest + grip + carry]]);
  expect(await moveSeconds(failing(2))).toEqual([
    ['failed-pick', drive + grip + rest + grip],
    ['move', grip + carry],
  ]);
});

test('a tote with another label is not tried twice, and still reaches its destination', async () => {
  const rows = ROWS.map((row) => row.replace(',0,', ',10,'));
  const twin = await simulate(cell(rows), { faults: [{ type: 'wrong-manifest', target: 't1' }] });
  twin.run();
  expect([twin.commands('GripTote').length, twin.commands('AbandonMove').length]).toEqual([4, 1]);
  expect(twin.kpis.shippedTotes).toBe(3);
});

test('a robot controller that crashes with the tote in its gripper finishes the move', async () => {
  const twin = await simulate(cell(ROWS.slice(0, 1)));
  twin.step();
  twin.runUntil(() => twin.actor('robot-1').state === 'carrying.reaching');
  twin.inject({ type: 'crash', target: 'robot-1', for: 1 }).runFor(2);
  expect(twin.actor('robot-1').state).toBe('coasting');
  twin.run();
  expect(['MoveTote', 'GripTote', 'ReleaseTote'].map((type) => twin.commands(type).length)).toEqual(
    [1, 1, 1],
  );
});

test.each([
  [['GripTote'], 'robot-1 is not before slot 0 of cell-1.1'],
  [['ReleaseTote'], 'robot-1 holds no tote'],
  [['DrivePlatform', 'GripTote'], 'the platform of robot-1 is moving'],
  [['MoveArm', 'MoveArm'], 'the arm of robot-1 is moving'],
  [['AbandonMove', 'AbandonMove'], 'robot-1 has no order'],
  [[{ type: 'DrivePlatform', station: 5 }], 'there is no station 5'],
  [[{ type: 'MoveArm', row: 0, slot: 8 }], 'there is no slot 8'],
  [[{ type: 'GripTote', robot: 'robot-2' }], 'there is no robot robot-2 at motion detail'],
])('the actuator refuses %j', async (commands, reason) => {
  const whole = { DrivePlatform: { station: 1 }, MoveArm: { row: 1, slot: 0 } };
  const robot = {
    chart: createMachine({ on: { MoveOrdered: { actions: 'blunder' } } }),
    model: () => ({}),
    actions: {
      blunder(turn) {
        for (const each of commands) {
          turn.command({
            robot: 'robot-1',
            ...(each.type ? each : { type: each, ...whole[each] }),
          });
        }
      },
    },
  };
  const twin = await simulate(cell(), { controllers: { robot } });
  expect(() => twin.run()).toThrow(reason);
});

test('the robot controller passes fuzz in a hub with cells at both levels, and recovers in every way', async () => {
  const { status, coverage } = await fuzz(CRAMPED_HUB, {
    set: { 'plant.motionCells': ['cell-1'] },
    runs: Number(process.env.FC_RUNS ?? 60),
    size: 25,
  });
  expect(status).toBe('passed');
  expect(coverage.robot.states.unreached).toEqual(['faulted']);
});

test.each([
  [{ motionCells: ['cell-2'] }, 'there is no cell "cell-2"'],
  [{ motionCells: 3 }, 'must be `all`, or cells by name'],
  [
    { kinematics: { lift: { empty: { speed: 0 } } } },
    'plant.kinematics.lift.empty.speed: must be at least',
  ],
  [{ kinematics: './none.yaml' }, 'there is no such file'],
])('%j is refused', async (plant, cause) => {
  await expect(run(cell(ROWS, plant))).rejects.toThrow(cause);
});
