/** A scenario's `expect`: bounds on the KPIs at the end of the run. */
import { z } from 'zod';
import { toSeconds } from '../../proto/time.ts';
import { InputError } from '../text/errors.ts';
import { formatNumber } from '../text/format.ts';
import { parseSpan } from '../text/parse-duration.ts';
import { suggest } from '../text/suggest.ts';
import type { ScenarioDocument } from './document.ts';

export interface Expectation {
  readonly kpi: string;
  readonly min?: number | undefined;
  readonly max?: number | undefined;
}

export interface Verdict extends Expectation {
  readonly actual: number;
  readonly passed: boolean;
}

/**
 * The schema of one bound on a KPI: a number, or a duration such as `8h` that stands for seconds.
 */
const bound = z.preprocess((value) => {
  const micros = typeof value === 'string' ? parseSpan(value) : undefined;
  return micros === undefined ? value : toSeconds(micros);
}, z.number().optional());

export const bounds = z.preprocess(
  (value) => (typeof value === 'object' ? value : { min: value, max: value }),
  z
    .strictObject({ min: bound, max: bound })
    .refine(({ min, max }) => (min ?? max) !== undefined, 'needs `min` or `max`.')
    .refine(
      ({ min = -Infinity, max = Infinity }) => min <= max,
      '`min` must not be more than `max`.',
    ),
);

export const expectSchema = z
  .record(z.string(), z.unknown())
  .superRefine((byKpi, context) => {
    for (const [kpi, given] of Object.entries(byKpi)) {
      const hasText = Object.values(typeof given === 'object' ? given! : [given]).some(
        (value) => typeof value === 'string',
      );
      if (hasText && !kpi.endsWith('Seconds')) {
        context.addIssue({
          code: 'custom',
          path: [kpi],
          message: 'is no time, and so takes only numbers.',
        });
      }
    }
  })
  .pipe(z.record(z.string(), bounds))
  .default({})
  .transform((byKpi) =>
    Object.entries(byKpi).map(([kpi, keys]): Expectation => ({ kpi, ...keys })),
  );

export function checkKpiNames(
  document: ScenarioDocument,
  expectations: readonly Expectation[],
  known: readonly string[],
): void {
  const problems = expectations
    .filter(({ kpi }) => !known.includes(kpi))
    .map(({ kpi }) =>
      document.problem(['expect', kpi], `there is no such KPI. ${suggest(kpi, known)}`),
    );
  if (problems.length > 0) throw new InputError(problems);
}

export function judge(expectation: Expectation, kpis: Readonly<Record<string, number>>): Verdict {
  const { kpi, min = -Infinity, max = Infinity } = expectation;
  const actual = kpis[kpi]!;
  return { ...expectation, actual, passed: min <= actual && actual <= max };
}

/** Puts an expectation into words, such as `lateOrders at most 0`. */
export function describeExpectation({ kpi, min, max }: Expectation): string {
  const [low, high] = [min, max].map((value) =>
    value === undefined ? '' : formatNumber(value, 6),
  );
  if (min === max) return `${kpi} of ${low}`;
  return `${kpi} ${low && high ? `from ${low} to ${high}` : low ? `at least ${low}` : `at most ${high}`}`;
}

export function describeMiss(verdict: Verdict): string {
  return `Expected ${describeExpectation(verdict)}, but it is ${formatNumber(verdict.actual, 6)}.`;
}
