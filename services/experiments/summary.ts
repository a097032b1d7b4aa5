/**
 * What `experiment --json` prints and `experiment.json` holds. It has no wall times, so equal
 * experiments give equal bytes.
 */
import { range } from 'd3-array';
import { formatCount, formatPercent } from '../text/format.ts';
import { isSound, precisionReached, valuesOf, type Outcomes } from './conduct.ts';
import type { Params, ExperimentPlan } from './plan.ts';
import type { RunRecord } from './run-task.ts';
import {
  estimate,
  pairedDifference,
  significantAmong,
  type PairedDifference,
  type Estimate,
} from './statistics.ts';

/**
 * Up to this many points, every pair is compared. With more, each is compared with the first only.
 */
const MAX_POINTS_ALL_PAIRED = 5;

interface RunSummary {
  readonly replication: number;
  readonly status: RunRecord['status'] | 'error';
  readonly digest: string | null;
  /** Why the run failed, or could not be carried out. */
  readonly message?: string;
}

interface PointSummary {
  readonly params: Params;
  readonly kpis: Readonly<Record<string, Estimate>>;
  readonly runs: readonly RunSummary[];
  /** Whether the point reached the precision. Absent if the experiment asked for none. */
  readonly isPrecise?: boolean;
}

export interface PairedComparison {
  /**
   * An index into `points`, as is `baseline`. A difference is the point's value less the
   * baseline's.
   */
  readonly point: number;
  readonly baseline: number;
  readonly kpis: Readonly<Record<string, PairedDifference & { readonly isSignificant: boolean }>>;
}

export interface ExperimentSummary {
  /** The version of this format. */
  readonly twinyard: 1;
  readonly kind: string;
  readonly status: 'completed' | 'failed';
  readonly seed: number;
  /**
   * The time at which a forecast starts. Only a forecast has this and `untilSeconds`, which is null
   * if it runs until the work is done.
   */
  readonly fromSeconds?: number;
  readonly untilSeconds?: number | null;
  /** The KPIs that the report shows. `sampled` has the paths whose values come from ranges. */
  readonly shownKpis: readonly string[];
  readonly sampled: readonly string[];
  readonly points: readonly PointSummary[];
  readonly comparisons: readonly PairedComparison[];
  readonly warnings: readonly string[];
}

export function summarize(plan: ExperimentPlan, outcomes: Outcomes): ExperimentSummary {
  const kpis = kpiNamesIn(outcomes);
  const points = plan.points.map(({ params }, index): PointSummary => {
    const own = outcomes[index]!;
    const estimates = kpis.flatMap((kpi) => {
      const values = valuesOf(own, kpi);
      return values.length > 0 ? [[kpi, estimate(values)] as const] : [];
    });
    return {
      params,
      kpis: Object.fromEntries(estimates),
      runs: own.map(({ result, error }, replication) => {
        const message = error ?? result.failure?.message;
        const [status, digest] = [result?.status ?? 'error', result?.digest ?? null] as const;
        return { replication, status, digest, ...(message !== undefined && { message }) };
      }),
      ...(plan.goal && { isPrecise: precisionReached(plan, own) <= plan.goal.precision }),
    };
  });
  const hasFailed = points.some(({ runs }) => runs.some(({ message }) => message !== undefined));
  return {
    twinyard: 1,
    kind: plan.kind,
    status: hasFailed ? 'failed' : 'completed',
    seed: plan.seed,
    ...(plan.forecast && {
      fromSeconds: plan.forecast.fromSeconds,
      untilSeconds: plan.forecast.untilSeconds,
    }),
    shownKpis: plan.kpis,
    sampled: plan.sampled,
    points,
    comparisons: plan.sampled.length > 0 ? [] : compare(outcomes, kpis),
    warnings: [...plan.warnings, ...warningsOf(plan, outcomes, points)],
  };
}

export function kpiNamesIn(outcomes: Outcomes): string[] {
  const names = new Set<string>();
  for (const { result } of outcomes.flat()) for (const name in result?.kpis) names.add(name);
  return [...names];
}

function compare(outcomes: Outcomes, kpis: readonly string[]): PairedComparison[] {
  const baselines = outcomes.length > MAX_POINTS_ALL_PAIRED ? 1 : outcomes.length;
  const comparisons = range(baselines).flatMap((baseline) =>
    range(baseline + 1, outcomes.length).map((point) => ({ point, baseline, kpis: {} })),
  );
  for (const kpi of kpis) {
    const found = comparisons.map(({ point, baseline }) => {
      const differences = differencesOf(outcomes[point]!, outcomes[baseline]!, kpi);
      return differences.length > 0 ? pairedDifference(differences) : undefined;
    });
    significantAmong(found.map((each) => each?.pValue ?? null)).forEach((isSignificant, index) => {
      if (found[index]) {
        Object.assign(comparisons[index]!.kpis, { [kpi]: { ...found[index], isSignificant } });
      }
    });
  }
  return comparisons;
}

/**
 * Returns the point's KPI less the baseline's, for each replication in which both runs are sound.
 */
function differencesOf(point: Outcomes[number], baseline: Outcomes[number], kpi: string): number[] {
  return point
    .map((own, replication) => {
      const other = baseline[replication];
      return other && isSound(own) && isSound(other)
        ? own.result!.kpis[kpi]! - other.result!.kpis[kpi]!
        : NaN;
    })
    .filter(Number.isFinite);
}

function warningsOf(
  { goal }: ExperimentPlan,
  outcomes: Outcomes,
  points: readonly PointSummary[],
): string[] {
  const all = outcomes.flat();
  const unsound = all.filter((outcome) => !isSound(outcome)).length;
  const imprecise = points.filter(({ isPrecise }) => isPrecise === false).length;
  const isConstant = points.every(
    ({ runs, kpis }) =>
      runs.length > 1 &&
      runs.every(({ digest }) => digest && digest === runs[0]!.digest) &&
      // The digest covers only messages, and chance may act on a plant that sends none of it.
      Object.values(kpis).every(({ ci95: [low, high] }) => low === high),
  );
  return [
    ...new Set(all.flatMap(({ result }) => result?.warnings ?? [])),
    ...(unsound > 0
      ? [
          `The statistics leave out ${formatCount(unsound, 'run')} that failed, and may be biased for that.`,
        ]
      : []),
    ...(imprecise > 0
      ? [
          `${formatCount(imprecise, 'point')} did not reach a precision of ${formatPercent(goal!.precision)} ` +
            `in ${goal!.kpis.join(', ')}, with at most ${goal!.maxReplications} replications.`,
        ]
      : []),
    ...(isConstant ? ['All replications ran alike: nothing in the scenario is random.'] : []),
  ];
}
