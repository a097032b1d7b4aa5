import { expect, test } from 'vitest';
import { completeTimes, TABLE_1 } from '../../../plant/hub/robot-times.ts';
import { armIndex } from '../../../proto/hub-geometry.ts';

const rack = { levels: 4, sides: 2 };
const times = completeTimes(TABLE_1, rack);

test('the platform takes the times of Table 1, and none to stay where it is', () => {
  const seconds = times.travel.map(({ loadedMicros }) => loadedMicros / 1e6);
  expect(seconds).toEqual([0, 4.666291, 6.418823, 8.389416, 10.21675]);
});

test.each([
  ['across', true, 0, 0, 3.584093, 6.052915],
  ['across and left', true, -1, 0, 2.342238, 9.501862],
  ['across and up', true, 0, 1, 3.484807, 7.126905],
  ['across, left and up', true, -1, 1, 4.139916, 12.51716],
  ['right, as left', true, 1, 0, 2.342238, 9.501862],
  ['down, as up', true, 0, -1, 3.484807, 7.126905],
  ['on the same side, as across', false, -1, 1, 4.139916, 12.51716],
  ['up three, never saving time', true, 0, 3, 3.484807, 7.126905 + 2 * (7.126905 - 6.052915)],
  ['left and up two', true, -1, 2, 2 * 4.139916 - 2.342238, 2 * 12.51716 - 9.501862],
])('the arm goes %s', (_, crossAisle, sideways, levels, empty, loaded) => {
  const time = times.arm[armIndex(rack, { crossAisle, sideways, levels })];
  expect(time.emptyMicros / 1e6).toBeCloseTo(empty, 6);
  expect(time.loadedMicros / 1e6).toBeCloseTo(loaded, 6);
});

test('times between two measured ones lie on a straight line', () => {
  const travel = [{ positions: 4, emptyMicros: 800, loadedMicros: 1200 }];
  expect(completeTimes({ ...TABLE_1, travel }, rack).travel[1]).toEqual({
    emptyMicros: 200,
    loadedMicros: 300,
  });
});
