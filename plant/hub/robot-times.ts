import { armMotions, type ArmMotion } from '../../proto/hub-geometry.ts';
import type { MotionTime, RackShape, RobotTimes } from '../../proto/twinyard/v1/hub.ts';
import { STATIONS_PER_ROW } from './floor.ts';

/** The motions that somebody has timed. */
export interface MeasuredTimes {
  readonly travel: readonly (MotionTime & { readonly positions: number })[];
  readonly arm: readonly (MotionTime & ArmMotion)[];
}

/**
 * Table 1 of McGinnis, Buckley and Barenji, "Designing and Implementing Operational Controllers for
 * a Robotic Tote Consolidation Cell Simulation". It gives one platform time, loaded or not.
 */
export const TABLE_1: MeasuredTimes = {
  travel: [
    { positions: 1, emptyMicros: 4_666_291, loadedMicros: 4_666_291 },
    { positions: 2, emptyMicros: 6_418_823, loadedMicros: 6_418_823 },
    { positions: 3, emptyMicros: 8_389_416, loadedMicros: 8_389_416 },
    { positions: 4, emptyMicros: 10_216_750, loadedMicros: 10_216_750 },
  ],
  arm: [
    { crossAisle: true, sideways: -1, levels: 0, emptyMicros: 2_342_238, loadedMicros: 9_501_862 },
    { crossAisle: true, sideways: 0, levels: 0, emptyMicros: 3_584_093, loadedMicros: 6_052_915 },
    { crossAisle: true, sideways: -1, levels: 1, emptyMicros: 4_139_916, loadedMicros: 12_517_160 },
    { crossAisle: true, sideways: 0, levels: 1, emptyMicros: 3_484_807, loadedMicros: 7_126_905 },
  ],
};

/** A time at some number of steps: positions travelled or levels climbed. */
type Sample = readonly [steps: number, time: MotionTime];

const NO_TIME: MotionTime = { emptyMicros: 0, loadedMicros: 0 };

/**
 * Gives every motion a time. There must be at least one measured motion of each kind.
 *
 * A measured motion keeps its time. Any other takes after the measured motions most like it: those
 * on the same side of the aisle if there are any, then those nearest in sideways distance, then
 * those in the same direction. Along levels and along the aisle, times follow straight lines
 * between measured ones. Beyond the last, its step repeats, but never so as to save time.
 */
export function completeTimes(measured: MeasuredTimes, rack: RackShape): RobotTimes {
  const travelSamples = measured.travel.map((time): Sample => [time.positions, time]);
  if (!travelSamples.some(([positions]) => positions === 0)) travelSamples.push([0, NO_TIME]);
  const travel = range(0, STATIONS_PER_ROW).map((positions) => along(travelSamples, positions));

  const arm = armMotions(rack).map((motion) => timeOf(motion, measured.arm));
  return { rack, travel, arm };
}

function timeOf(motion: ArmMotion, measured: MeasuredTimes['arm']): MotionTime {
  let alike = nearest(measured, (other) => Number(other.crossAisle !== motion.crossAisle));
  alike = nearest(alike, (other) => Math.abs(Math.abs(other.sideways) - Math.abs(motion.sideways)));

  const heights = new Set(alike.map((other) => Math.abs(other.levels)));
  const samples = [...heights].map((height): Sample => {
    let twins = alike.filter((other) => Math.abs(other.levels) === height);
    twins = nearest(twins, (other) => Math.abs(other.sideways - motion.sideways));
    twins = nearest(twins, (other) => Math.abs(other.levels - motion.levels));
    return [height, twins[0]!];
  });
  return along(samples, Math.abs(motion.levels));
}

function along(samples: readonly Sample[], steps: number): MotionTime {
  const sorted = samples.toSorted(([a], [b]) => a - b);
  const above = sorted.findIndex(([measuredSteps]) => measuredSteps >= steps);
  const upper = above === -1 ? sorted.length - 1 : above;
  const [highSteps, high] = sorted[upper]!;
  const [lowSteps, low] = sorted[Math.max(upper - 1, 0)]!;

  const on = (key: keyof MotionTime): number => {
    if (lowSteps === highSteps) return high[key];
    const slope = (high[key] - low[key]) / (highSteps - lowSteps);
    return Math.round(
      high[key] + (steps - highSteps) * (above === -1 ? Math.max(slope, 0) : slope),
    );
  };
  return { emptyMicros: on('emptyMicros'), loadedMicros: on('loadedMicros') };
}

/** All the items that share the least distance. */
function nearest<Item>(items: readonly Item[], distance: (item: Item) => number): Item[] {
  const least = Math.min(...items.map(distance));
  return items.filter((item) => distance(item) === least);
}

function range(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}
