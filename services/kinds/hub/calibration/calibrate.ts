/** Fits a robot's kinematics to measured times. */
import { groups, least, mean } from 'd3-array';
import {
  armSeconds,
  DEFAULT_KINEMATICS,
  type AXES,
  type Axis,
  driveSeconds,
  gripperSeconds,
  LOADS,
  type Kinematics,
  type Load,
} from '../../../../plant/hub/kinematics.ts';
import type { MeasuredTimes } from '../../../../plant/hub/robot-times.ts';
import type { ArmMotion } from '../../../../proto/hub-geometry.ts';
import { toSeconds } from '../../../../proto/time.ts';
import { LIMIT_RANGE, MAX_PAUSE_SECONDS } from '../kinematics.ts';
import { fitLeastSquares } from './least-squares.ts';

/**
 * The significant figures of a fitted value. No field measurement has more, and these read well.
 */
const FIGURES = 5;
const DOUBTFUL_FACTOR = 20;

export type Motion = { readonly positions: number } | ArmMotion;

/** All the times taken of one motion with one load. */
interface Timing {
  readonly motion: Motion;
  readonly load: Load;
  readonly count: number;
  readonly measuredSeconds: number;
}

export interface Residual extends Timing {
  readonly fittedSeconds: number;
  /** The fitted time minus the measured time. */
  readonly residualSeconds: number;
}

export interface PartFit {
  readonly residuals: readonly Residual[];
  /** The root mean square of the residuals. */
  readonly rmsSeconds: number;
  /** The largest residual as a share of its measured time. */
  readonly worstShare: number;
}

export interface Calibration {
  readonly kinematics: Kinematics;
  /** The dotted names of the parameters that the times do not settle. */
  readonly open: readonly string[];
  /** The names of the parameters that no time bears on. They keep the scenario's values. */
  readonly kept: readonly string[];
  /** The names of the limits that came out so far from their start that the model is in doubt. */
  readonly doubtful: readonly string[];
  readonly platform: PartFit;
  readonly arm: PartFit;
}

const axis = (name: (typeof AXES)[number], empty: [number, number], loaded = empty): Axis => ({
  step: DEFAULT_KINEMATICS[name].step,
  empty: { speed: empty[0], acceleration: empty[1] },
  loaded: { speed: loaded[0], acceleration: loaded[1] },
});

/** Round figures of a plausible size, from which a fit starts unless the scenario has its own. */
export const FIRST_GUESS: Kinematics = {
  platform: axis('platform', [1, 0.5]),
  swing: axis('swing', [90, 180], [60, 90]),
  shift: axis('shift', [1, 2], [0.5, 1]),
  lift: axis('lift', [1, 2], [0.5, 1]),
  armAxes: 'in-turn',
  settleTime: 1,
  gripTime: 1,
  releaseTime: 1,
};

const limitsOf = (axis: string): string[] =>
  LOADS.flatMap((load) => [`${axis}.${load}.speed`, `${axis}.${load}.acceleration`]);

export const PARAMETERS = {
  platform: [...limitsOf('platform'), 'settleTime'],
  arm: [...['swing', 'shift', 'lift'].flatMap(limitsOf), 'gripTime', 'releaseTime'],
};

/**
 * Fits the kinematics to the measured times. It tries each way in `armAxes` for the arm's axes to
 * move, and keeps the one that fits best.
 */
export function calibrate(
  measured: MeasuredTimes,
  { start, current }: { readonly start: Kinematics; readonly current: Kinematics },
  armAxes: readonly Kinematics['armAxes'][],
): Calibration {
  const drives = timingsOf(measured.travel.filter(({ positions }) => positions > 0));
  const reaches = timingsOf(measured.arm);
  const platform = fit(current, start, PARAMETERS.platform, drives);
  const arm = least(
    (reaches.length > 0 ? armAxes : [current.armAxes]).map((way) =>
      fit({ ...platform.kinematics, armAxes: way }, start, PARAMETERS.arm, reaches),
    ),
    // Errors that differ only by rounding count as a tie, which goes to the first way.
    ({ squaredError }) => Math.round(squaredError * 1e4),
  )!;
  const { kinematics } = arm;
  const untimed = (names: string[], timings: Timing[]): string[] =>
    names.filter((name) => !timings.some(({ load }) => bearsOn(name, load)));
  const kept = [...untimed(PARAMETERS.platform, drives), ...untimed(PARAMETERS.arm, reaches)];
  return {
    kinematics,
    open: [...platform.open, ...arm.open],
    kept,
    doubtful: [...PARAMETERS.platform, ...PARAMETERS.arm].filter((name) => {
      const factor = valueOf(kinematics, name) / valueOf(start, name);
      return (
        !kept.includes(name) &&
        !name.endsWith('Time') &&
        Math.max(factor, 1 / factor) > DOUBTFUL_FACTOR
      );
    }),
    platform: judge(kinematics, drives),
    arm: judge(kinematics, reaches),
  };
}

export function valueOf(kinematics: Kinematics, name: string): number {
  const [holder, key] = locate(kinematics, name);
  return holder[key]!;
}

function timingsOf(rows: readonly MeasuredTimes['travel' | 'arm'][number][]): Timing[] {
  const singles = rows.flatMap(({ emptyMicros, loadedMicros, ...motion }) => [
    { motion, load: 'empty' as const, micros: emptyMicros },
    { motion, load: 'loaded' as const, micros: loadedMicros },
  ]);
  const taken = singles.filter(({ micros }) => !Number.isNaN(micros));
  return groups(taken, ({ motion, load }) => JSON.stringify([motion, load])).map(([, same]) => ({
    motion: same[0]!.motion,
    load: same[0]!.load,
    count: same.length,
    measuredSeconds: toSeconds(mean(same, ({ micros }) => micros)!),
  }));
}

/**
 * Fits the named parameters to the timings. Those of a load that was never timed stay as they are.
 */
function fit(
  current: Kinematics,
  start: Kinematics,
  all: readonly string[],
  timings: readonly Timing[],
): { kinematics: Kinematics; open: string[]; squaredError: number } {
  const kinematics = structuredClone(current);
  const names = all.filter((name) => timings.some(({ load }) => bearsOn(name, load)));
  if (names.length === 0) return { kinematics, open: [], squaredError: 0 };
  const places = names.map((name) => locate(kinematics, name));
  const adopt = (values: readonly number[]): void =>
    places.forEach(([holder, key], index) => (holder[key] = values[index]!));
  const { values, isOpen, squaredError } = fitLeastSquares(
    (trial) => {
      adopt(trial);
      // Weighted by the root of its count, a motion's mean gives the same fit as its single times.
      return timings.map(
        (timing) =>
          Math.sqrt(timing.count) * (secondsOf(kinematics, timing) - timing.measuredSeconds),
      );
    },
    names.map((name) => valueOf(start, name)),
    { min: LIMIT_RANGE.min, max: MAX_PAUSE_SECONDS },
    names.map((name) => name.endsWith('Time')),
  );
  adopt(values.map((value) => Number(value.toPrecision(FIGURES))));
  return { kinematics, open: names.filter((_, index) => isOpen[index]), squaredError };
}

function bearsOn(name: string, load: Load): boolean {
  return (
    name.includes(load) ||
    name === 'settleTime' ||
    name === (load === 'empty' ? 'gripTime' : 'releaseTime')
  );
}

function judge(kinematics: Kinematics, timings: readonly Timing[]): PartFit {
  const residuals = timings.map((timing) => {
    const fittedSeconds = secondsOf(kinematics, timing);
    return { ...timing, fittedSeconds, residualSeconds: fittedSeconds - timing.measuredSeconds };
  });
  return {
    residuals,
    rmsSeconds: Math.sqrt(mean(residuals, (each) => each.residualSeconds ** 2) ?? 0),
    worstShare: Math.max(0, ...residuals.map((each) => Math.abs(shareOf(each)))),
  };
}

export function shareOf({ residualSeconds, measuredSeconds }: Residual): number {
  return measuredSeconds > 0 ? residualSeconds / measuredSeconds : Number(residualSeconds > 0.01);
}

function secondsOf(kinematics: Kinematics, { motion, load }: Timing): number {
  return 'positions' in motion
    ? driveSeconds(kinematics, load, motion.positions)
    : armSeconds(kinematics, load, motion) + gripperSeconds(kinematics, load);
}

function locate(kinematics: Kinematics, name: string): [Record<string, number>, string] {
  const path = name.split('.');
  const holder = path
    .slice(0, -1)
    .reduce<unknown>((at, key) => (at as Record<string, unknown>)[key], kinematics);
  return [holder as Record<string, number>, path.at(-1)!];
}
