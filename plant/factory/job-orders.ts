/** What an MES does to orders. The dispatcher sees only that one is received, or cancelled. */
import { DISPATCHER, roundAmount } from '../../proto/factory-rules.ts';
import type { Order } from '../../proto/twinyard/v1/factory.ts';
import { addArrival, changeLevel, removeArrival } from '../index.ts';
import type { Arrival } from './config.ts';
import { isReal, type OperationEvent } from './operations.ts';
import { enqueue, withdraw } from './orders.ts';
import type { FactorySimulation, FactoryState, Job } from './state.ts';
import { countNeeds, returnComponents } from './stock.ts';
import { closeStretch, leave, operationOf, plannedWorkLeft } from './stretches.ts';
import { beginStretch, book, currentStretch } from './time-account.ts';

/** The kind of a task that was taken off its machine. */
export const BROKEN_OFF = 'broken-off';

interface About {
  readonly order: string;
}

export type JobOrderEvent =
  | ({ readonly type: 'orderAnnounced' } & Arrival)
  | ({ readonly type: 'orderRecalled' } & About)
  | ({ readonly type: 'orderPaused' } & About)
  | ({ readonly type: 'orderResumed' } & About)
  | ({ readonly type: 'orderHalted' } & About);

/** The handlers of job order events. Each ignores an order that is not in the state that it needs. */
export const jobOrderEvents = {
  orderAnnounced(state: FactoryState, event: Arrival, simulation: FactorySimulation): void {
    const { order } = event;
    // A plant that was saved a moment before a crash may still have a namesake that is over.
    halt(state, { order: order.id }, simulation);
    const startMicros = Math.max(event.startMicros, simulation.nowMicros);
    countNeeds(state, order);
    expect(state, order, 1);
    addArrival(state.arrivals, { order, startMicros }, simulation);
  },

  /** An order on which no work has begun leaves no trace, as it may be announced again. */
  orderRecalled(state: FactoryState, { order: id }: About, simulation: FactorySimulation): void {
    const index = state.arrivals.items.findLastIndex(({ order }) => order.id === id);
    const job = state.jobs[index];
    if (index < 0 || (job && job.doing !== 'held' && job.doing !== 'queued')) return;
    if (job?.doing === 'queued') returnComponents(state, job.order);
    if (job) withdraw(state, job, simulation);
    state.jobs.splice(index, 1);
    const arrival = state.arrivals.items[index]!;
    expect(state, arrival.order, -1);
    removeArrival(state.arrivals, arrival, simulation);
  },

  orderPaused(state: FactoryState, { order }: About, simulation: FactorySimulation): void {
    const job = state.openJobs.get(order);
    if (!job?.at) return;
    setAside(state, job, simulation);
    simulation.emit(DISPATCHER, { type: 'OrderCancelled', order });
  },

  orderResumed(state: FactoryState, { order }: About, simulation: FactorySimulation): void {
    const { nowMicros } = simulation;
    const job = state.pausedJobs.get(order);
    if (!job) return;
    state.pausedJobs.delete(order);
    state.openJobs.set(order, job);
    book(job, currentStretch(job, nowMicros), 'a pause');
    enqueue(state, job, nowMicros);
    simulation.emit(DISPATCHER, { type: 'OrderReceived', order: job.order });
  },

  orderHalted: halt,
};

export function halt(state: FactoryState, { order }: About, simulation: FactorySimulation): void {
  const job = state.openJobs.get(order) ?? state.pausedJobs.get(order);
  if (!job) return;
  takeOff(state, job, simulation);
  state.pausedJobs.delete(order);
  expect(state, job.order, -1);
  withdraw(state, job, simulation);
}

/** Pauses a job that is on the floor, and frees its machine for others. */
export function setAside(state: FactoryState, job: Job, simulation: FactorySimulation): void {
  const { nowMicros } = simulation;
  takeOff(state, job, simulation);
  job.order = { ...job.order, progress: { step: job.step, itemsDone: itemsDone(job, nowMicros) } };
  changeLevel(job.at!.queue, -1, nowMicros);
  closeStretch(state, job, nowMicros);
  beginStretch(job, 'paused', null, nowMicros);
  state.openJobs.delete(job.order.id);
  state.pausedJobs.set(job.order.id, job);
}

/** The items that a job has finished at its present step. They are made one after the other. */
export function itemsDone(job: Job, nowMicros: number): number {
  const { progress, quantity } = job.order;
  const before = progress?.step === job.step ? progress.itemsDone : 0;
  const operation = operationOf(job);
  const itemMicros = operation ? itemMicrosOf(operation) : 0;
  if (itemMicros === 0) return before;
  const left = Math.max(1, plannedWorkLeft(operation!, nowMicros) / itemMicros);
  return Math.max(before, Math.floor(quantity - left));
}

function itemMicrosOf({ job, resource }: OperationEvent): number {
  const { alternatives } = job.steps[job.step]!;
  return alternatives.find((each) => each.resource === resource.id)?.itemMicros ?? 0;
}

/** Puts a job back into its queue, if it is on a machine. Whole items that are done stay done. */
function takeOff(state: FactoryState, job: Job, simulation: FactorySimulation): void {
  const { nowMicros } = simulation;
  const operation = operationOf(job);
  if (!operation) return;
  job.order = { ...job.order, progress: { step: job.step, itemsDone: itemsDone(job, nowMicros) } };
  if (!isReal(state, operation.resource)) simulation.cancel(operation.handle);
  leave(state, operation, nowMicros);
  operation.machine.operation = null;
  state.underWay--;
  simulation.completeTask({ ...operation.task, kind: BROKEN_OFF });
  enqueue(state, job, nowMicros);
}

function expect(state: FactoryState, { article, quantity, forStock }: Order, sign: 1 | -1): void {
  const stock = state.stocks.get(article);
  if (forStock) stock!.expected = roundAmount(stock!.expected + sign * quantity);
}
