/** What has come of each order and each resource so far. */
import type { Order } from '../../proto/twinyard/v1/factory.ts';
import { meanLevel, ratio } from '../index.ts';
import type { Arrival } from './config.ts';
import { workedAt } from './rota.ts';
import { isMeasured, standardValue, type FactoryState, type Job, type Resource } from './state.ts';
import { lastComponent, shortComponent } from './stock.ts';
import { addTimes, book, currentStretch, type Times } from './time-account.ts';

export interface OrderOutcome {
  readonly order: Order;
  readonly startMicros: number;
  readonly status:
    'completed' | 'cancelled' | 'in progress' | 'not released' | 'not started' | 'no routing';
  /** It began after the warm-up, and so counts in the statistics. */
  readonly isMeasured: boolean;
  /** An unfinished order is late once its due time has passed, and this is by how much so far. */
  readonly latenessMicros: number | undefined;
  /** Absent before its start date. Its times run up to the present. */
  readonly job: Job | undefined;
}

export interface ResourceOutcome {
  readonly resource: Resource;
  /** Summed over its machines. */
  readonly onShiftMicros: number;
  /** These two are shares of the time on shift. */
  readonly utilization: number;
  readonly downShare: number;
  readonly meanQueue: number;
  readonly times: Times;
}

export interface WipChange {
  readonly micros: number;
  readonly orders: number;
  readonly value: number;
}

/** Every order, in the order of the input. */
export function orderOutcomes(state: FactoryState, nowMicros: number): OrderOutcome[] {
  const { config } = state;
  const arrivals = state.arrivals.items;
  const outcomes = new Array<OrderOutcome>(arrivals.length + config.withoutRouting.length);
  const idle = ({ order, startMicros }: Arrival, status: OrderOutcome['status']): OrderOutcome => {
    return {
      order,
      startMicros,
      status,
      isMeasured: false,
      latenessMicros: undefined,
      job: undefined,
    };
  };
  arrivals.forEach((arrival, index) => {
    const job = state.jobs[index];
    outcomes[arrival.order.row] = job
      ? outcomeOf(state, job, nowMicros)
      : idle(arrival, 'not started');
  });
  for (const arrival of config.withoutRouting) {
    outcomes[arrival.order.row] = idle(arrival, 'no routing');
  }
  // An order that an MES has taken back leaves its row empty.
  return outcomes.filter(Boolean);
}

/** Worst bottleneck first: by the time that orders queued for it on shift, then by utilisation. */
export function rankedResources(state: FactoryState, nowMicros: number): ResourceOutcome[] {
  const times = new Map([...state.resources.values()].map((each) => [each, { ...each.times }]));
  for (const job of state.openJobs.values()) {
    if (job.at && isMeasured(state, job)) {
      addTimes(times.get(job.at)!, currentStretch(job, nowMicros));
    }
  }

  const fromMicros = Math.min(state.config.warmupMicros, nowMicros);
  const outcomes = [...times].map(([resource, times]): ResourceOutcome => {
    const { rota, busy, down, queue, isSupplier } = resource;
    const machines = isSupplier || fromMicros === nowMicros ? 0 : resource.machines.length;
    const workedMicros = workedAt(rota, nowMicros);
    return {
      resource,
      onShiftMicros: machines * (workedMicros - workedAt(rota, fromMicros)),
      utilization: ratio(meanLevel(busy, workedMicros), machines),
      downShare: ratio(meanLevel(down, workedMicros), machines),
      meanQueue: meanLevel(queue, nowMicros),
      times,
    };
  });
  const held = ({ times }: ResourceOutcome): number => times.queue + times.breakdown;
  return outcomes.sort((a, b) => held(b) - held(a) || b.utilization - a.utilization);
}

/** Each release and each close, in order of time. */
export function wipChanges(state: FactoryState): WipChange[] {
  const changes: WipChange[] = [];
  for (const { order, releasedMicros, finishedMicros, cancelledMicros } of state.jobs) {
    if (releasedMicros === null) continue;
    const value = standardValue(state, order);
    const closedMicros = finishedMicros ?? cancelledMicros;
    changes.push({ micros: releasedMicros, orders: 1, value });
    if (closedMicros !== null) changes.push({ micros: closedMicros, orders: -1, value: -value });
  }
  return changes.sort((a, b) => a.micros - b.micros);
}

export function describeOrdersLeft(state: FactoryState): string[] {
  const lines = [...state.openJobs.values()].map((job) => {
    const { order, at, steps, step } = job;
    if (at) return `order ${order.id} waits for operation ${steps[step]!.operation} at ${at.id}`;
    const short = shortComponent(state, order);
    return `order ${order.id} is not released${short ? `, and lacks ${short.article}` : ''}`;
  });
  return [`${lines.length} of ${state.arrivals.items.length} orders are not finished`, ...lines];
}

function outcomeOf(state: FactoryState, job: Job, nowMicros: number): OrderOutcome {
  const { order, startMicros, finishedMicros } = job;
  if (job.cancelledMicros !== null) {
    return {
      order,
      startMicros,
      status: 'cancelled',
      isMeasured: isMeasured(state, job),
      latenessMicros: undefined,
      job,
    };
  }
  const isFinished = finishedMicros !== null;
  const lateness = (finishedMicros ?? nowMicros) - (order.dueMicros ?? NaN);
  return {
    order,
    startMicros,
    status: isFinished ? 'completed' : job.doing === 'held' ? 'not released' : 'in progress',
    isMeasured: isMeasured(state, job),
    latenessMicros: lateness > 0 || (isFinished && lateness <= 0) ? lateness : undefined,
    job: isFinished ? job : bookedUntil(state, job, nowMicros),
  };
}

/** A copy, with the stretch under way booked too. */
function bookedUntil(state: FactoryState, job: Job, nowMicros: number): Job {
  const copy = { ...job, times: { ...job.times } };
  const at = job.at?.id ?? shortComponent(state, job.order)?.article;
  book(copy, currentStretch(job, nowMicros), at ?? lastComponent(state, job.order));
  return copy;
}
