/** How to read the layout and the robot times of hub.proto. Plant and controllers must agree on it. */
import type { FloorPoint, MotionTime, Pose, RackShape, RobotTimes } from './twinyard/v1/hub.ts';

/** The actor that hears of racks and vehicles. A cell's actor has the cell's id for its name. */
export const HUB = 'hub';

export const HOME_POSE: Pose = { berth: { station: 0, row: 0 }, slot: 0 };

export interface ArmMotion {
  readonly crossAisle: boolean;
  /** Negative is to the left. */
  readonly sideways: number;
  /** Negative is down. */
  readonly levels: number;
}

/** Vehicles keep to a rectangular grid of aisles. */
export function distanceMeters(from: FloorPoint, to: FloorPoint): number {
  return Math.abs(from.xMeters - to.xMeters) + Math.abs(from.yMeters - to.yMeters);
}

export function slotCount(rack: RackShape): number {
  return rack.levels * rack.sides;
}

/** The index of a motion in `RobotTimes.arm`. */
export function armIndex(rack: RackShape, motion: ArmMotion): number {
  const bySide =
    Number(motion.crossAisle) * (2 * rack.sides - 1) + motion.sideways + rack.sides - 1;
  return bySide * (2 * rack.levels - 1) + motion.levels + rack.levels - 1;
}

/** All that an arm can make, in the order of `RobotTimes.arm`. */
export function armMotions(rack: RackShape): ArmMotion[] {
  const changes = (count: number): number[] =>
    Array.from({ length: 2 * count - 1 }, (_, index) => index + 1 - count);
  return [false, true].flatMap((crossAisle) =>
    changes(rack.sides).flatMap((sideways) =>
      changes(rack.levels).map((levels) => ({ crossAisle, sideways, levels })),
    ),
  );
}

export function travelTime(times: RobotTimes, from: Pose, to: Pose): MotionTime {
  return times.travel[Math.abs(from.berth.station - to.berth.station)]!;
}

export function armTime(times: RobotTimes, from: Pose, to: Pose): MotionTime {
  return times.arm[armIndex(times.rack, armMotion(times.rack, from, to))]!;
}

export function armMotion({ sides }: RackShape, from: Pose, to: Pose): ArmMotion {
  return {
    crossAisle: from.berth.row !== to.berth.row,
    sideways: (to.slot % sides) - (from.slot % sides),
    levels: Math.floor(to.slot / sides) - Math.floor(from.slot / sides),
  };
}
