/** How to read the layout and the robot times of hub.proto. Plant and controllers must agree on it. */
import type { Berth, FloorPoint, MotionTime, RackShape, RobotTimes } from './twinyard/v1/hub.ts';

/** The actor that hears of racks and vehicles. A cell's actor has the cell's id for its name. */
export const HUB = 'hub';

/** Where a robot's gripper is. */
export interface Pose {
  readonly berth: Berth;
  readonly slot: number;
}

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

export function travelTime(times: RobotTimes, from: Pose, to: Pose): MotionTime {
  return times.travel[Math.abs(from.berth.station - to.berth.station)]!;
}

export function armTime(times: RobotTimes, from: Pose, to: Pose): MotionTime {
  const { sides } = times.rack;
  const motion = {
    crossAisle: from.berth.row !== to.berth.row,
    sideways: (to.slot % sides) - (from.slot % sides),
    levels: Math.floor(to.slot / sides) - Math.floor(from.slot / sides),
  };
  return times.arm[armIndex(times.rack, motion)]!;
}
