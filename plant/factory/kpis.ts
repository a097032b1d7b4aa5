import { HOUR, toSeconds } from '../../proto/time.ts';
import { meanLevel, ratio } from '../index.ts';
import { orderOutcomes, rankedResources } from './outcome.ts';
import type { FactoryState } from './state.ts';
import { addTimes, noTimes } from './time-account.ts';

export function factoryKpis(state: FactoryState, nowMicros: number): Record<string, number> {
  const outcomes = orderOutcomes(state, nowMicros);
  const measured = outcomes.filter(({ isMeasured }) => isMeasured);
  const late = measured.filter(({ latenessMicros = 0 }) => latenessMicros > 0);
  const early = measured.filter(({ latenessMicros = 0 }) => latenessMicros < 0);
  const completed = measured.filter(({ status }) => status === 'completed');
  const resources = rankedResources(state, nowMicros);

  const times = noTimes();
  for (const { job } of completed) addTimes(times, job!.times);
  const perOrder = (micros: number): number => ratio(toSeconds(micros), completed.length);
  const meanGap = (orders: typeof late): number =>
    ratio(toSeconds(Math.abs(sum(orders, (order) => order.latenessMicros!))), orders.length);
  const processingCost = sum(measured, ({ job }) => job!.processingCost);
  const materialCost = sum(measured, ({ job }) => job!.materialCost);
  const onShiftMicros = sum(resources, (each) => each.onShiftMicros);

  return {
    orders: outcomes.length,
    completedOrders: sum(state.jobs, (job) => Number(job.finishedMicros !== null)),
    cancelledOrders: sum(state.jobs, (job) => Number(job.cancelledMicros !== null)),
    ordersWithoutRouting: state.config.withoutRouting.length,
    measuredOrders: measured.length,
    lateOrders: late.length,
    lateEndOrders: late.filter(({ order }) => !order.forStock).length,
    earlyOrders: early.length,
    meanLateSeconds: meanGap(late),
    maxLateSeconds: toSeconds(max(late, (order) => order.latenessMicros!)),
    meanEarlySeconds: meanGap(early),
    makespanSeconds: toSeconds(max(state.jobs, (job) => job.finishedMicros ?? 0)),
    meanLeadSeconds: perOrder(sum(completed, ({ job }) => job!.finishedMicros! - job!.startMicros)),
    meanWorkSeconds: perOrder(times.work),
    meanQueueWaitSeconds: perOrder(times.queue),
    meanShiftWaitSeconds: perOrder(times.shift),
    meanMaterialWaitSeconds: perOrder(times.material),
    meanBreakdownWaitSeconds: perOrder(times.breakdown),
    meanWip: meanLevel(state.wip, nowMicros),
    peakWip: state.wip.peak,
    meanWipValue: meanLevel(state.wipValue, nowMicros),
    operations: sum(resources, ({ resource }) => resource.operations),
    machineHoursOnShift: onShiftMicros / HOUR,
    utilization: ratio(
      sum(resources, (each) => each.utilization * each.onShiftMicros),
      onShiftMicros,
    ),
    processingCost,
    materialCost,
    totalCost: processingCost + materialCost,
  };
}

function sum<Item>(items: readonly Item[], value: (item: Item) => number): number {
  return items.reduce((total, item) => total + value(item), 0);
}

function max<Item>(items: readonly Item[], value: (item: Item) => number): number {
  return items.reduce((most, item) => Math.max(most, value(item)), 0);
}
