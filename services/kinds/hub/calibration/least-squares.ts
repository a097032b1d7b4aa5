/** Fits positive parameters to data that may well be too few to settle them all. */
import { least, sum } from 'd3-array';
import { levenbergMarquardt } from 'ml-levenberg-marquardt';
import { inverse, Matrix } from 'ml-matrix';

/** The pull towards the start: a parameter at e times its start costs as much as this residual. */
const PULL = 0.01;
/**
 * A parameter is open, or unsettled, if the data leave it more than this share of the freedom that
 * the pull alone would.
 */
const OPEN_SHARE = 0.05;
/**
 * A parameter is also open if scatter as large as the residuals leaves it this uncertain, as a
 * share of its value.
 */
const OPEN_ERROR = 0.1;
/**
 * The size to which `level` scales each parameter's effect. It is so far above the pull that only
 * parameters with the very same effect stand in for each other.
 */
const LEVEL = 100;
const STEP = 1e-5;

export interface Fit {
  readonly values: readonly number[];
  /**
   * For each parameter, whether it is unsettled: others could make up for it, or it has no effect.
   */
  readonly isOpen: readonly boolean[];
  readonly squaredError: number;
}

/**
 * Fits parameters by least squares, working on their logarithms. A faint pull keeps those that the
 * data leave open near their start. A parameter that `mayVanish` can still make up for others when
 * it has ended next to zero.
 */
export function fitLeastSquares(
  residualsOf: (values: readonly number[]) => number[],
  start: readonly number[],
  { min, max }: { readonly min: number; readonly max: number },
  mayVanish: readonly boolean[],
): Fit {
  const origin = start.map((value) => Math.log(Math.max(value, min)));
  const misfits = (logs: readonly number[]): number[] => [
    ...residualsOf(logs.map(Math.exp)),
    ...logs.map((log, index) => PULL * (log - origin[index]!)),
  ];
  const x = misfits(origin).map((_, index) => index);
  const descend = (initialValues: number[], damping: number): number[] =>
    levenbergMarquardt(
      { x, y: x.map(() => 0) },
      (logs) => {
        const all = misfits(logs);
        return (index) => all[index]!;
      },
      {
        initialValues,
        damping,
        minValues: origin.map(() => Math.log(min)),
        maxValues: origin.map(() => Math.log(max)),
        gradientDifference: STEP,
        errorTolerance: 1e-14,
      },
    ).parameterValues;

  // The library takes uphill steps too, and can get lost. So it starts anew, from the best so far.
  let best = origin;
  for (let round = 0; round < 3; round++) {
    const ends = [1, 100, 10_000].map((damping) => descend(best, damping));
    best = least(ends, (logs) => squares(misfits(logs)))!;
  }

  const here = misfits(best);
  const slopes = best.map((log, at) =>
    misfits(
      best.with(at, log + STEP * (mayVanish[at] ? Math.exp(Math.max(0, origin[at]! - log)) : 1)),
    ).map((misfit, index) => (misfit - here[index]!) / STEP),
  );
  const values = best.map(Math.exp);
  const residuals = residualsOf(values);
  const variances = variancesOf(slopes);
  const levelled = variancesOf(slopes.map((row) => level(row, residuals.length)));
  const scatter = squares(residuals) / Math.max(1, residuals.length);
  return {
    values,
    isOpen: variances.map(
      (variance, at) =>
        Math.max(variance, levelled[at]!) * PULL ** 2 > OPEN_SHARE ||
        variance * scatter > OPEN_ERROR ** 2,
    ),
    squaredError: squares(residuals),
  };
}

function variancesOf(slopes: number[][]): number[] {
  const matrix = new Matrix(slopes);
  return inverse(matrix.mmul(matrix.transpose())).diag();
}

/**
 * Scales a parameter's slopes to the size `LEVEL`. All parameters are given the same effect, since
 * one with a faint effect could grow until it has made up for one with a strong effect.
 */
function level(slopes: readonly number[], residuals: number): number[] {
  const size = Math.sqrt(squares(slopes.slice(0, residuals)));
  return slopes.map((slope, at) =>
    at < residuals && size > STEP ? (LEVEL * slope) / size : slope,
  );
}

function squares(values: readonly number[]): number {
  return sum(values, (value) => value ** 2);
}
