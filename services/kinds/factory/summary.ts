import {
  orderOutcomes,
  rankedResources,
  type OrderOutcome,
  type ResourceOutcome,
} from '../../../plant/factory/outcome.ts';
import type { FactoryState } from '../../../plant/factory/state.ts';
import { causesOf, type Wait } from '../../../plant/factory/time-account.ts';
import { SECOND, toSeconds } from '../../../proto/time.ts';
import type { Summary } from '../../scenario/output-options.ts';
import { formatCount, formatDuration, formatNumber, formatPercent } from '../../text/format.ts';
import { formatMoment } from './time-labels.ts';

const LISTED = 3;
const CAUSES = { queue: 'queue', shift: 'off shift', material: 'material', breakdown: 'breakdown' };
const LEAD_TIME_PARTS = {
  meanWorkSeconds: 'work',
  meanQueueWaitSeconds: CAUSES.queue,
  meanShiftWaitSeconds: CAUSES.shift,
  meanMaterialWaitSeconds: CAUSES.material,
  meanBreakdownWaitSeconds: CAUSES.breakdown,
};

type Kpis = Readonly<Record<string, number>>;
type Section = Summary['sections'][number];
type Row = Section['rows'][number];

export function summarizeFactory(kpis: Kpis, state: FactoryState, endMicros: number): Summary {
  const bottlenecks = rankedResources(state, endMicros).filter(
    ({ utilization }) => utilization > 0,
  );
  const late = latestFirst(orderOutcomes(state, endMicros));
  const sections = [
    deliveries(kpis, state),
    { title: 'Latest orders', rows: late.slice(0, LISTED).map(lateRow) },
    { title: 'Bottlenecks', rows: bottlenecks.slice(0, LISTED).map(bottleneckRow) },
    missingComponents(state),
    flow(kpis),
  ];
  return {
    headline: headline(kpis),
    isGood: kpis.lateOrders === 0 && kpis.completedOrders === kpis.orders,
    sections: sections.filter(({ rows }) => rows.length > 0),
  };
}

/** Returns the late orders that count in the statistics, the most overdue first. */
export function latestFirst(outcomes: readonly OrderOutcome[]): OrderOutcome[] {
  return outcomes
    .filter(({ isMeasured, latenessMicros = 0 }) => isMeasured && latenessMicros > 0)
    .sort((a, b) => b.latenessMicros! - a.latenessMicros!);
}

/** Describes a wait, as in `8 d at PAINT` for a resource, or `2 d for MOTOR` for material. */
export function describeWait({ micros, times, at }: Wait): string {
  return `${span(micros)} ${times.material > 0 ? 'for' : 'at'} ${at}`;
}

export function span(micros: number): string {
  return formatDuration(toSeconds(micros));
}

function headline(kpis: Kpis): string {
  const {
    orders = 0,
    completedOrders = 0,
    lateOrders = 0,
    measuredOrders = 0,
    ordersWithoutRouting = 0,
    cancelledOrders = 0,
  } = kpis;
  if (orders === 0) return 'There were no orders.';
  const which =
    completedOrders < orders ? `${formatNumber(completedOrders)} of ` : orders > 1 ? 'all ' : '';
  const late =
    lateOrders === 0
      ? 'none late'
      : `${formatNumber(lateOrders)} late (${formatPercent(lateOrders / measuredOrders)})`;
  const when = measuredOrders < completedOrders ? ' after the warm-up' : '';
  const cancelled = cancelledOrders > 0 ? ` ${formatNumber(cancelledOrders)} cancelled.` : '';
  const unrouted =
    ordersWithoutRouting > 0 ? ` ${formatNumber(ordersWithoutRouting)} had no routing.` : '';
  return `Completed ${which}${formatCount(orders, 'order')}, ${late}${when}.${unrouted}${cancelled}`;
}

function deliveries(kpis: Kpis, { config }: FactoryState): Section {
  const count = (name: string): string => formatNumber(kpis[name]!);
  const time = (name: string): string => formatDuration(kpis[name]!);
  const rows: Row[] = [];
  if (config.warmupMicros > 0) {
    rows.push(['After the warm-up', formatCount(kpis.measuredOrders!, 'order')]);
  }
  if (kpis.lateOrders! > 0) {
    rows.push([
      'Late',
      `${count('lateOrders')}, by a mean of ${time('meanLateSeconds')} and at most ${time('maxLateSeconds')}`,
    ]);
  }
  if (kpis.lateEndOrders! < kpis.lateOrders!) {
    rows.push(['Late end products', count('lateEndOrders')]);
  }
  if (kpis.earlyOrders! > 0) {
    rows.push(['Early', `${count('earlyOrders')}, by a mean of ${time('meanEarlySeconds')}`]);
  }
  if (kpis.completedOrders! > 0) {
    const moment = formatMoment(config.calendar, kpis.makespanSeconds! * SECOND);
    rows.push([
      'Last delivery',
      config.calendar.isDated ? moment : `${moment} (${count('makespanSeconds')} s)`,
    ]);
  }
  return { title: 'Deliveries', rows };
}

function lateRow({ order, latenessMicros, job }: OrderOutcome): Row {
  const late = `${span(latenessMicros!)} late`;
  const wait = job?.longestWait;
  if (!wait) return [order.id, `${late}, without waiting`];
  const causes = causesOf(wait).map((cause, _, all) =>
    all.length > 1 ? `${span(wait.times[cause])} ${CAUSES[cause]}` : CAUSES[cause],
  );
  return [order.id, `${late}, waited ${describeWait(wait)} (${causes.join(', ')})`];
}

function bottleneckRow({ resource, utilization, meanQueue }: ResourceOutcome): Row {
  const queue = `queue mean ${formatNumber(meanQueue, 1)}, peak ${formatNumber(resource.queue.peak)}`;
  const { id, spec } = resource;
  return [id, `${spec.name && `${spec.name}: `}${formatPercent(utilization)} busy, ${queue}`];
}

function missingComponents({ stocks }: FactoryState): Section {
  const rows = [...stocks.values()]
    .filter(({ awaitedMicros }) => awaitedMicros > 0)
    .sort((a, b) => b.awaitedMicros - a.awaitedMicros)
    .slice(0, LISTED)
    .map(({ article, awaitedMicros }): Row => {
      const origin = article.purchasing ? 'bought' : 'made';
      return [article.id, `${origin}, held orders up for ${span(awaitedMicros)} in all`];
    });
  return { title: 'Missing components', rows };
}

function flow(kpis: Kpis): Section {
  const {
    meanLeadSeconds = 0,
    meanWip = 0,
    peakWip = 0,
    processingCost = 0,
    materialCost = 0,
  } = kpis;
  const shares = Object.entries(LEAD_TIME_PARTS)
    .map(([kpi, part]) => [Math.round((100 * kpis[kpi]!) / meanLeadSeconds), part] as const)
    .filter(([percent]) => percent > 0)
    .map(([percent, part]) => `${percent}% ${part}`);
  const rows: Row[] = [];
  if (meanLeadSeconds > 0) {
    rows.push(['Lead time', `mean ${formatDuration(meanLeadSeconds)}: ${shares.join(', ')}`]);
  }
  if (peakWip > 0) {
    rows.push([
      'Work in progress',
      `mean ${formatNumber(meanWip, 1)}, peak ${formatCount(peakWip, 'order')}`,
    ]);
  }
  if (processingCost + materialCost > 0) {
    rows.push([
      'Cost',
      `${formatNumber(processingCost)} processing, ${formatNumber(materialCost)} material`,
    ]);
  }
  return { title: 'Flow', rows };
}
