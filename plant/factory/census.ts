/** All that can be observed of a factory, and a simulated factory that starts from that. */
import { roundAmount, runMicros, setupMicros } from '../../proto/factory-rules.ts';
import type {
  FactoryCensus,
  Order,
  OrderRecord,
  OrderState,
  ResourceState,
} from '../../proto/twinyard/v1/factory.ts';
import { restartTally, startParts } from '../index.ts';
import type { FactoryConfig } from './config.ts';
import { setAside } from './job-orders.ts';
import { mount } from './operations.ts';
import { close, openNextJob, putOnFloor } from './orders.ts';
import { factoryParts, restartMachineLevels } from './parts.ts';
import { factoryReport } from './report.ts';
import { startShifts } from './shifts.ts';
import {
  createMachine,
  createState,
  type FactorySimulation,
  type FactoryState,
  type Job,
} from './state.ts';
import { awaitDelivery, countNeeds } from './stock.ts';
import { plannedWorkLeft } from './stretches.ts';
import { beginStretch } from './time-account.ts';

export function factoryCensus(state: FactoryState, nowMicros: number): FactoryCensus {
  const machines = [...state.resources.values()].flatMap((resource) => resource.machines);
  return {
    report: factoryReport(state, nowMicros),
    operations: machines
      .flatMap(({ operation }) => operation ?? [])
      .map((operation) => ({
        order: operation.job.order.id,
        startedMicros: operation.task.startMicros,
        leftMicros: plannedWorkLeft(operation, nowMicros),
      })),
    deliveries: [...state.stocks].flatMap(([article, { deliveries }]) =>
      deliveries.map((delivery) => ({ article, ...delivery })),
    ),
    records: state.arrivals.items.map((arrival, index) => {
      const job = state.jobs[index];
      return job ? recordOf(job) : { ...arrival, isPaused: false };
    }),
  };
}

function recordOf({
  order,
  startMicros,
  finishedMicros,
  cancelledMicros,
  doing,
  steps,
  step,
}: Job): OrderRecord {
  return {
    order,
    startMicros,
    isPaused: doing === 'paused',
    ...(finishedMicros !== null && { finishedMicros }),
    ...(cancelledMicros !== null && { cancelledMicros }),
    ...(doing !== 'held' && doing !== 'closed' && { operation: steps[step]!.operation }),
  };
}

/** Throws if the census names what the config does not have. Means over time begin now. */
export function restoreFactory(
  config: FactoryConfig,
  census: FactoryCensus,
  simulation: FactorySimulation,
): FactoryState {
  return startParts(factoryParts, config, simulation, (parts) => {
    const state = createState(config, parts);
    restoreFloor(state, census, simulation);
    return state;
  });
}

function restoreFloor(
  state: FactoryState,
  census: FactoryCensus,
  simulation: FactorySimulation,
): void {
  const open = new Map(census.report.orders.map((each) => [each.order.id, each]));
  const [past, future] = recordsOf(state, census, simulation.nowMicros);
  state.arrivals.items = [...past, ...future].map(({ order, startMicros }) => ({
    order,
    startMicros,
  }));
  state.arrivals.arrived = past.length;
  for (const record of past) restoreJob(state, record, open.get(record.order.id), simulation);
  const operations = new Map(census.operations.map((each) => [each.order, each]));
  for (const each of census.report.resources) restoreMachines(state, each, operations, simulation);
  restoreStocks(state, census, simulation);
  restartTally(state.tally, simulation.nowMicros);
  restartMachineLevels(state, simulation.nowMicros);
  startShifts(state, simulation);
}

/** The orders that have been received, and those to come: the census's own, then the config's. */
function recordsOf(
  state: FactoryState,
  { report, records }: FactoryCensus,
  nowMicros: number,
): [OrderRecord[], OrderRecord[]] {
  const { arrivals, withoutRouting, routingOf } = state.config;
  const planned = new Map(arrivals.map((each) => [each.order.id, each]));
  const all = new Map(records.map((each) => [each.order.id, each]));
  for (const { order } of report.orders.filter(({ order }) => !all.has(order.id))) {
    const startMicros = Math.min(planned.get(order.id)?.startMicros ?? Infinity, nowMicros);
    all.set(order.id, { order, startMicros, isPaused: false });
  }
  const closed = new Set(report.closedOrders);
  for (const [id, arrival] of planned) {
    const isNew = !all.has(id) && !closed.has(id) && arrival.startMicros > nowMicros;
    if (isNew) all.set(id, { ...arrival, isPaused: false });
  }

  // Rows and routings are numbered by the config, which need not be the one of the census.
  let nextRow = arrivals.length + withoutRouting.length;
  const renumbered = (order: Order): Order => {
    const own = planned.get(order.id)?.order;
    const routing = own?.routing ?? routingOf.get(order.article);
    if (routing === undefined) lacks(`routing for ${order.article}, which order ${order.id} makes`);
    if (!own) countNeeds(state, order);
    const forStock = order.forStock && state.stocks.has(order.article);
    return { ...order, routing, forStock, row: own?.row ?? nextRow++ };
  };
  const open = new Set(report.orders.map(({ order }) => order.id));
  const [past, future]: [OrderRecord[], OrderRecord[]] = [[], []];
  for (const record of [...all.values()].sort((a, b) => a.order.row - b.order.row)) {
    const { order, isPaused, finishedMicros, cancelledMicros } = record;
    const isClosed = (finishedMicros ?? cancelledMicros) !== undefined;
    // An article that has been dropped takes its history with it.
    if (isClosed && !planned.has(order.id) && !routingOf.has(order.article)) continue;
    const isPast = open.has(order.id) || isPaused || isClosed;
    const startMicros = Math[isPast ? 'min' : 'max'](record.startMicros, nowMicros);
    (isPast ? past : future).push({ ...record, startMicros, order: renumbered(order) });
  }
  for (const list of [past, future]) list.sort((a, b) => a.startMicros - b.startMicros);
  return [past, future];
}

function restoreJob(
  state: FactoryState,
  record: OrderRecord,
  open: OrderState | undefined,
  simulation: FactorySimulation,
): void {
  const { finishedMicros, cancelledMicros, isPaused, operation } = record;
  const job = openNextJob(state, record);
  if (!open && !isPaused) {
    job.finishedMicros = finishedMicros ?? null;
    job.cancelledMicros = cancelledMicros ?? null;
    return close(state, job, simulation.nowMicros);
  }
  const { id, progress } = job.order;
  const step = open?.step ?? job.step;
  job.step =
    operation === undefined ? step : job.steps.findIndex((each) => each.operation === operation);
  if (!job.steps[job.step]) {
    lacks(
      `${operation === undefined ? `step ${step}` : `operation ${operation}`}, at which order ${id} stands`,
    );
  }
  if (progress && job.step !== step) {
    job.order = {
      ...job.order,
      progress: { step: job.step, itemsDone: progress.step === step ? progress.itemsDone : 0 },
    };
  }
  if (open?.isReleased === false) return;
  putOnFloor(state, job, simulation);
  if (open) beginStretch(job, 'queued', job.at, Math.min(open.sinceMicros, simulation.nowMicros));
  else setAside(state, job, simulation);
}

function restoreMachines(
  state: FactoryState,
  { id, machines }: ResourceState,
  operations: ReadonlyMap<string, FactoryCensus['operations'][number]>,
  simulation: FactorySimulation,
): void {
  const resource = state.resources.get(id);
  machines.forEach(({ order, setup, isDown }, number) => {
    if (resource?.isSupplier) {
      resource.machines[number] = createMachine(`${id}#${number + 1}`, number);
    }
    const machine = resource?.machines[number];
    if (machine) machine.setup = setup || null;
    if (order === '') return;
    if (!machine) lacks(`machine ${number + 1} of ${id}, which has order ${order}`);

    const job = state.openJobs.get(order);
    if (job?.doing !== 'queued') lacks(`released order ${order}, which is on ${machine.name}`);
    // A machine that was down fails again at once, and its repair is drawn anew.
    if (isDown && machine.clock) machine.clock.turnMicros = machine.clock.workedMicros;
    const { leftMicros = wholeMicros(job, id), startedMicros = simulation.nowMicros } =
      operations.get(order) ?? {};
    const parts = { job, resource, machine, leftMicros, plannedMicros: leftMicros };
    mount(state, parts, startedMicros, simulation);
  });
}

function wholeMicros({ order, steps, step }: Job, resource: string): number {
  const way =
    steps[step]!.alternatives.find((each) => each.resource === resource) ??
    lacks(`way for ${resource} to do step ${step} of order ${order.id}`);
  return setupMicros(order, step, way) + runMicros(order, step, way);
}

function restoreStocks(
  state: FactoryState,
  { report, deliveries }: FactoryCensus,
  simulation: FactorySimulation,
): void {
  for (const { article, onHand, expected, bought } of report.stocks) {
    Object.assign(state.stocks.get(article) ?? {}, { onHand, expected, bought });
  }
  for (const { article, quantity, dueMicros } of deliveries) {
    const stock = state.stocks.get(article);
    const micros = Math.max(0, dueMicros - simulation.nowMicros);
    if (stock) awaitDelivery(state, stock, quantity, micros, simulation);
  }
  if (deliveries.length > 0) return;

  const toBeMade = new Map<string, number>();
  for (const [index, { order }] of state.arrivals.items.entries()) {
    if (!order.forStock || state.jobs[index]?.doing === 'closed') continue;
    toBeMade.set(order.article, (toBeMade.get(order.article) ?? 0) + order.quantity);
  }
  for (const [article, stock] of state.stocks) {
    const { purchasing } = stock.article;
    const quantity = roundAmount(stock.expected - (toBeMade.get(article) ?? 0));
    if (!purchasing || quantity <= 0) continue;
    awaitDelivery(state, stock, quantity, purchasing.leadMicros, simulation);
  }
}

function lacks(what: string): never {
  throw new Error(`the scenario has no ${what}`);
}
