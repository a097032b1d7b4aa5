/** What is known of each variant, and which of them no other beats. */
import type { Estimate } from '../../../experiments/statistics.ts';
import type { ExperimentSummary } from '../../../experiments/summary.ts';
import { redundancyOf } from './reach.ts';
import type { Variant } from './search.ts';

export const RANKED_KPIS = ['throughputPerHour', 'meanFlowSeconds', 'utilization'] as const;

/** An entry of `variants` in what `synthesize --json` prints. */
export interface RankedVariant {
  readonly file: string;
  readonly term: string;
  readonly size: number;
  readonly machines: number;
  readonly conveyors: number;
  readonly cost: number;
  readonly redundancy: number;
  /** The measured KPIs. Absent without a ranking, and for a variant whose runs all failed. */
  readonly kpis?: Readonly<Record<(typeof RANKED_KPIS)[number], Estimate>>;
  readonly rank?: number;
  readonly isPareto?: boolean;
}

export function entryOf({ term, size, graph, cost }: Variant, file: string): RankedVariant {
  const machines = graph.nodes.filter(({ machine }) => machine).length;
  return {
    file,
    term,
    size,
    machines,
    conveyors: graph.edges.length,
    cost,
    redundancy: redundancyOf(graph),
  };
}

/**
 * Returns the entries in the same order, with their KPIs, rank and place on the Pareto front. The
 * rank is by throughput, and among equals by cost.
 */
export function ranked(
  entries: readonly RankedVariant[],
  { points }: ExperimentSummary,
): RankedVariant[] {
  const measured = entries.map((entry, index): RankedVariant => {
    const { throughputPerHour, meanFlowSeconds, utilization } = points[index]!.kpis;
    return throughputPerHour && meanFlowSeconds && utilization
      ? { ...entry, kpis: { throughputPerHour, meanFlowSeconds, utilization } }
      : entry;
  });
  const rivals = measured.filter(({ kpis }) => kpis);
  const order = rivals.toSorted(
    (a, b) => b.kpis!.throughputPerHour.mean - a.kpis!.throughputPerHour.mean || a.cost - b.cost,
  );
  return measured.map((entry) =>
    entry.kpis
      ? {
          ...entry,
          rank: order.indexOf(entry) + 1,
          isPareto: !rivals.some((other) => beats(other, entry)),
        }
      : entry,
  );
}

/** Whether `one` is no worse in throughput, flow time, cost and redundancy, and better in one. */
function beats(one: RankedVariant, other: RankedVariant): boolean {
  const meritsOf = ({ kpis, cost, redundancy }: RankedVariant): number[] => [
    kpis!.throughputPerHour.mean,
    -kpis!.meanFlowSeconds.mean,
    -cost,
    redundancy,
  ];
  const leads = meritsOf(one).map((merit, index) => merit - meritsOf(other)[index]!);
  return leads.every((lead) => lead >= 0) && leads.some((lead) => lead > 0);
}
