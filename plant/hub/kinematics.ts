/** How long a robot's axes take, from their limits. Times are in seconds here, as on a data sheet. */
import { armMotions, type ArmMotion } from '../../proto/hub-geometry.ts';
import { toMicros } from '../../proto/time.ts';
import type { MotionTime, RackShape, RobotTimes } from '../../proto/twinyard/v1/hub.ts';
import { RACK_PITCH_METERS, STATIONS_PER_ROW } from './floor.ts';

export const AXES = ['platform', 'swing', 'shift', 'lift'] as const;
export const LOADS = ['empty', 'loaded'] as const;

export type Load = (typeof LOADS)[number];

/** Per second, and per second squared. An axis brakes as hard as it speeds up. */
interface Limits {
  readonly speed: number;
  readonly acceleration: number;
}

export interface Axis extends Readonly<Record<Load, Limits>> {
  /** From one station, row, side or level to the next: degrees for the swing, and else metres. */
  readonly step: number;
}

export interface Kinematics
  extends
    Readonly<Record<(typeof AXES)[number], Axis>>,
    Readonly<Record<'settleTime' | 'gripTime' | 'releaseTime', number>> {
  /** Whether the arm swings, shifts and lifts one after another, or all at once. */
  readonly armAxes: 'in-turn' | 'together';
}

/**
 * What `twinyard calibrate` makes of Table 1, in which an empty arm is no slower for going sideways.
 * So its shift takes next to no time. The steps are assumptions.
 */
export const DEFAULT_KINEMATICS: Kinematics = {
  platform: {
    step: RACK_PITCH_METERS,
    empty: { speed: 0.8055, acceleration: 0.47424 },
    loaded: { speed: 0.8055, acceleration: 0.47424 },
  },
  swing: {
    step: 180,
    empty: { speed: 114.66, acceleration: 205.35 },
    loaded: { speed: 45.633, acceleration: 86.135 },
  },
  shift: {
    step: 0.6,
    empty: { speed: 44.381, acceleration: 3600 },
    loaded: { speed: 0.14049, acceleration: 0.9435 },
  },
  lift: {
    step: 0.45,
    empty: { speed: 1.0189, acceleration: 2.4998 },
    loaded: { speed: 0.2588, acceleration: 0.84631 },
  },
  armAxes: 'in-turn',
  settleTime: 1.0688,
  gripTime: 0.82198,
  releaseTime: 1.0934,
};

/** From rest to rest. On a short way the axis must brake before it is at full speed. */
export function axisSeconds(axis: Axis, load: Load, steps: number): number {
  const { speed, acceleration } = axis[load];
  const distance = Math.abs(steps) * axis.step;
  return distance >= speed ** 2 / acceleration
    ? distance / speed + speed / acceleration
    : 2 * Math.sqrt(distance / acceleration);
}

/** The share of its way that the axis has made after so many seconds. */
export function axisProgress(axis: Axis, load: Load, steps: number, seconds: number): number {
  const { speed, acceleration } = axis[load];
  const total = axisSeconds(axis, load, steps);
  if (seconds >= total || steps === 0) return 1;
  if (seconds > total / 2) return 1 - axisProgress(axis, load, steps, total - seconds);
  const speedingUp = Math.min(Math.max(seconds, 0), speed / acceleration);
  const distance = acceleration * speedingUp * (seconds - speedingUp / 2);
  return distance / (Math.abs(steps) * axis.step);
}

export function driveSeconds(
  { platform, settleTime }: Kinematics,
  load: Load,
  stations: number,
): number {
  return stations === 0 ? 0 : axisSeconds(platform, load, stations) + settleTime;
}

export function armSeconds(kinematics: Kinematics, load: Load, motion: ArmMotion): number {
  const swing = axisSeconds(kinematics.swing, load, Number(motion.crossAisle));
  const shift = axisSeconds(kinematics.shift, load, motion.sideways);
  const lift = axisSeconds(kinematics.lift, load, motion.levels);
  return kinematics.armAxes === 'together' ? Math.max(swing, shift, lift) : swing + shift + lift;
}

/** An empty arm motion ends with a grip, and a loaded one with a release. */
export function gripperSeconds({ gripTime, releaseTime }: Kinematics, load: Load): number {
  return load === 'empty' ? gripTime : releaseTime;
}

/** The table that gives the fast level these kinematics' times, to the microsecond. */
export function timesOf(kinematics: Kinematics, rack: RackShape): RobotTimes {
  const both = (micros: (load: Load) => number): MotionTime => ({
    emptyMicros: micros('empty'),
    loadedMicros: micros('loaded'),
  });
  return {
    rack,
    travel: Array.from({ length: STATIONS_PER_ROW + 1 }, (_, stations) =>
      both((load) => toMicros(driveSeconds(kinematics, load, stations))),
    ),
    arm: armMotions(rack).map((motion) =>
      both(
        (load) =>
          toMicros(armSeconds(kinematics, load, motion)) +
          toMicros(gripperSeconds(kinematics, load)),
      ),
    ),
  };
}
