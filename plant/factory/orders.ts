/** An order's way through the factory: received, released, queued step by step, and closed. */
import { DISPATCHER } from '../../proto/factory-rules.ts';
import type { ReleaseOrder } from '../../proto/twinyard/v1/factory.ts';
import { changeLevel, refuse } from '../index.ts';
import type { Arrival } from './config.ts';
import {
  isMeasured,
  standardValue,
  type FactorySimulation,
  type FactoryState,
  type Job,
} from './state.ts';
import { drawComponents, lastComponent, putIntoStock } from './stock.ts';
import { beginStretch, book, currentStretch, noTimes } from './time-account.ts';

export function receiveOrder(
  state: FactoryState,
  arrival: Arrival,
  simulation: FactorySimulation,
): void {
  const job = openNextJob(state, arrival);
  const { order } = job;
  simulation.emit(DISPATCHER, { type: 'OrderReceived', order });
  if (order.progress) putOnFloor(state, job, simulation);
  if (state.cancellations.has(order.id)) withdraw(state, job, simulation);
}

export function openNextJob(state: FactoryState, { order, startMicros }: Arrival): Job {
  const job: Job = {
    order,
    steps: state.config.layout.routings[order.routing]!.steps,
    startMicros,
    releasedMicros: null,
    finishedMicros: null,
    cancelledMicros: null,
    step: order.progress?.step ?? 0,
    doing: 'held',
    at: null,
    sinceMicros: startMicros,
    sinceWorkedMicros: 0,
    sinceDownMicros: 0,
    times: noTimes(),
    longestWait: null,
    processingCost: 0,
    materialCost: 0,
    stream: null,
  };
  state.jobs.push(job);
  state.openJobs.set(order.id, job);
  return job;
}

export function openJob(state: FactoryState, order: string): Job {
  return state.openJobs.get(order) ?? refuse(`there is no open order ${order}`);
}

export function releaseOrder(
  state: FactoryState,
  command: ReleaseOrder,
  simulation: FactorySimulation,
): void {
  const job = openJob(state, command.order);
  if (job.doing !== 'held') refuse(`order ${command.order} is released already`);
  job.materialCost = drawComponents(state, job.order);
  if (simulation.nowMicros > job.startMicros) {
    const wait = currentStretch(job, simulation.nowMicros);
    const article = lastComponent(state, job.order);
    book(job, wait, article);
    if (article && isMeasured(state, job)) {
      state.stocks.get(article)!.awaitedMicros += wait.material;
    }
  }
  putOnFloor(state, job, simulation);
}

/** Queues the job for the step after the one that has just ended, or finishes it. */
export function advance(state: FactoryState, job: Job, simulation: FactorySimulation): void {
  const { nowMicros } = simulation;
  const { id, article, quantity, forStock } = job.order;
  if (++job.step < job.steps.length) {
    enqueue(state, job, nowMicros);
    if (state.cancellations.has(id)) withdraw(state, job, simulation);
    return;
  }
  job.finishedMicros = nowMicros;
  close(state, job, nowMicros);
  if (forStock) putIntoStock(state.stocks.get(article)!, quantity, simulation);
}

/** Cancels an order that is on no machine. */
export function withdraw(state: FactoryState, job: Job, simulation: FactorySimulation): void {
  const { nowMicros } = simulation;
  if (job.at) changeLevel(job.at.queue, -1, nowMicros);
  book(job, currentStretch(job, nowMicros), job.at?.id ?? lastComponent(state, job.order));
  job.cancelledMicros = nowMicros;
  close(state, job, nowMicros);
  simulation.emit(DISPATCHER, { type: 'OrderCancelled', order: job.order.id });
}

export function close(state: FactoryState, job: Job, nowMicros: number): void {
  if (job.releasedMicros !== null) countWip(state, job, -1, nowMicros);
  beginStretch(job, 'closed', null, nowMicros);
  job.stream = null;
  state.openJobs.delete(job.order.id);
}

export function putOnFloor(state: FactoryState, job: Job, simulation: FactorySimulation): void {
  job.releasedMicros = simulation.nowMicros;
  if (state.varies) job.stream = simulation.newStream(job.order.id, 'variation');
  countWip(state, job, 1, simulation.nowMicros);
  enqueue(state, job, simulation.nowMicros);
}

export function enqueue(state: FactoryState, job: Job, nowMicros: number): void {
  const firstChoice = state.resources.get(job.steps[job.step]!.alternatives[0]!.resource)!;
  changeLevel(firstChoice.queue, 1, nowMicros);
  beginStretch(job, 'queued', firstChoice, nowMicros);
}

function countWip(state: FactoryState, { order }: Job, change: number, nowMicros: number): void {
  changeLevel(state.wip, change, nowMicros);
  changeLevel(state.wipValue, change * standardValue(state, order), nowMicros);
}
