/** Routes each order to the queues for its next operation, and lists what a resource could start. */
import { runMicros, setupMicros, setupName } from '../../../proto/factory-rules.ts';
import type { Order } from '../../../proto/twinyard/v1/factory.ts';
import type { Turn, View } from '../../core/define-controller.ts';
import { createQueue, first, insert, itemsOf, remove } from '../../core/ranked-queue.ts';
import { appended, NOTHING } from '../../core/short-list.ts';
import type { DispatcherModel, DispatcherTypes, OpenOrder, Station } from './model.ts';

/** An order's next operation, as a resource with an idle machine could do it. */
export interface QueuedOperation {
  readonly order: string;
  readonly article: string;
  readonly quantity: number;
  /** The order's place in the input, from 0. */
  readonly row: number;
  /** The operation's number in the routing. */
  readonly operation: number;
  readonly resource: string;
  /** When it joined the queue. */
  readonly queuedMicros: number;
  /** `Infinity` for an order without a due date. */
  readonly dueMicros: number;
  /** 0 if an idle machine is set up for it already. */
  readonly setupMicros: number;
  /** The setup and all items. */
  readonly durationMicros: number;
  /** These two count this operation and all after it. */
  readonly remainingWorkMicros: number;
  readonly remainingOperations: number;
  /**
   * Its place in this resource's part of the given schedule, from 0. One that is not in the schedule
   * comes after the last, and one that is scheduled for another resource at `Infinity`.
   */
  readonly position: number;
  /** Whether all that the schedule puts before it here has been started. */
  readonly isNext: boolean;
}

/** On the step's first-choice resource. */
export function workMicros({ order, steps }: OpenOrder, step: number): number {
  const alternative = steps[step]!.alternatives[0]!;
  return setupMicros(order, step, alternative) + runMicros(order, step, alternative);
}

/** Takes an order that stands at this step into the model. */
export function openOrder(model: DispatcherModel, order: Order, step: number): OpenOrder {
  const { steps } = model.layout.routings[order.routing]!;
  const open: OpenOrder = {
    order,
    steps,
    step,
    remainingWorkMicros: 0,
    missing: 0,
    places: NOTHING,
  };
  for (let next = step; next < steps.length; next++) {
    open.remainingWorkMicros += workMicros(open, next);
  }
  model.orders.set(order.id, open);
  if (order.priority) model.hasPriorities = true;
  return open;
}

/** The operation waits at all of its resources at once, and the first to want it gets it. */
export function enqueue(model: DispatcherModel, open: OpenOrder, nowMicros: number): void {
  const { order, steps } = open;
  const step = steps[open.step]!;
  const scheduled = model.scheduled.get(order.id)?.[open.step];

  for (const alternative of step.alternatives) {
    const station = model.stations.get(alternative.resource)!;
    const setup = setupMicros(order, open.step, alternative);
    const isElsewhere = scheduled !== undefined && scheduled.station !== station;
    const queued: QueuedOperation = {
      order: order.id,
      article: order.article,
      quantity: order.quantity,
      row: order.row,
      operation: step.operation,
      resource: station.id,
      queuedMicros: nowMicros,
      dueMicros: order.dueMicros ?? Infinity,
      setupMicros: setup,
      durationMicros: setup + runMicros(order, open.step, alternative),
      remainingWorkMicros: open.remainingWorkMicros,
      remainingOperations: steps.length - open.step,
      position: isElsewhere ? Infinity : (scheduled?.position ?? station.sequence.length),
      isNext: !isElsewhere && station.sequence.length === 0,
    };
    join(open, station.queue, queued);
    if (keepsSetup(model, station)) {
      const queue = station.queuesBySetup.get(setupName(order, step)) ?? createQueue();
      station.queuesBySetup.set(setupName(order, step), queue);
      join(open, queue, queued);
    }
    (alternative === step.alternatives[0] ? model.firstChoices : model.otherStations).push(station);
  }
}

/**
 * The AnalysisFormer. A solver that is a priority rule gets only those that could win: the first of
 * the queue, and the first of those that need no setup. Any other gets the whole queue. Where
 * orders have priorities of their own, every solver gets those with the highest.
 */
export function candidates(view: View<DispatcherTypes>, station: Station): QueuedOperation[] {
  const { queue, queuesBySetup, idleMachines, setups } = station;
  const isRanked = view.priority && !view.model.hasPriorities;
  const operations = isRanked ? [first(queue, view)] : mostImportant(view.model, itemsOf(queue));
  if (isRanked && queuesBySetup.size > 0) {
    for (const machine of idleMachines) {
      const ready = queuesBySetup.get(setups[machine] ?? '');
      if (ready?.size) operations.push(first(ready, view));
    }
    operations.sort((a, b) => a.row - b.row);
  }
  if (queuesBySetup.size === 0 && station.sequence.length === 0) return operations;
  return operations.map((operation) => asOfNow(view.model, station, operation));
}

function mostImportant(model: DispatcherModel, operations: QueuedOperation[]): QueuedOperation[] {
  if (!model.hasPriorities) return operations;
  const priorities = operations.map(({ order }) => model.orders.get(order)!.order.priority ?? 0);
  const highest = priorities.reduce((a, b) => Math.max(a, b));
  return operations.filter((_, index) => priorities[index] === highest);
}

/** The TaskDefiner. A machine that is set up for the operation gets it, else the longest idle. */
export function startOperation(turn: Turn<DispatcherTypes>, picked: QueuedOperation): void {
  const { model } = turn;
  const station = model.stations.get(picked.resource)!;
  const open = model.orders.get(picked.order)!;
  const { idleMachines, setups } = station;
  let machine: number;
  if (keepsSetup(model, station)) {
    machine = idleMachines.splice(Math.max(0, indexSetUpFor(station, open)), 1)[0]!;
    setups[machine] = setupName(open.order, open.steps[open.step]!);
  } else {
    machine = idleMachines.shift()!;
  }
  if (station.isSupplier && idleMachines.length === 0) idleMachines.push(setups.push(null) - 1);

  for (const { queue, slot } of open.places) remove(queue, slot);
  open.places = NOTHING;
  const { order, resource } = picked;
  tickOff(model, order, open.step);
  turn.command({ type: 'StartOperation', order, step: open.step, resource, machine });
}

function join(open: OpenOrder, queue: Station['queue'], queued: QueuedOperation): void {
  open.places = appended(open.places, { queue, slot: insert(queue, queued) });
}

function keepsSetup(model: DispatcherModel, station: Station): boolean {
  return model.layout.keepSetup && !station.isSupplier;
}

/** Among the idle machines, or -1. */
function indexSetUpFor({ idleMachines, setups }: Station, open: OpenOrder): number {
  const setup = setupName(open.order, open.steps[open.step]!);
  return idleMachines.findIndex((machine) => setups[machine] === setup);
}

function asOfNow(
  model: DispatcherModel,
  station: Station,
  queued: QueuedOperation,
): QueuedOperation {
  const isSetUp = indexSetUpFor(station, model.orders.get(queued.order)!) >= 0;
  const savedMicros = isSetUp ? queued.setupMicros : 0;
  return {
    ...queued,
    setupMicros: queued.setupMicros - savedMicros,
    durationMicros: queued.durationMicros - savedMicros,
    isNext: queued.position === station.nextPosition,
  };
}

/** Marks the step as started in the given schedule, whichever solver picked it. */
export function tickOff(model: DispatcherModel, order: string, step: number): void {
  const scheduled = model.scheduled.get(order)?.[step];
  if (!scheduled) return;
  const { station, position } = scheduled;
  station.sequence[position]!.started = true;
  while (station.sequence[station.nextPosition]?.started) station.nextPosition++;
}
