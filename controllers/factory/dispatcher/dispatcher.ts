import { cancel, createMachine, raise } from 'xstate';
import { SECOND } from '../../../proto/time.ts';
import { defineController, type Turn, type View } from '../../core/define-controller.ts';
import { maintain } from './maintain.ts';
import { buyAsPlanned, reorder } from './materials.ts';
import { createModel, type DispatcherTypes, type Station } from './model.ts';
import { candidates, enqueue, startOperation } from './queues.ts';
import { solvers } from './solvers.ts';

/** So many refusals of one command, with a fresh report before each, are no accident. */
const MAX_REFUSALS = 10;

const chart = createMachine({
  id: 'dispatcher',
  types: {} as { delays: 'untilPurchase' | 'retryPeriod' },
  initial: 'running',
  states: {
    running: {
      initial: 'buying',
      on: {
        Refused: 'faulted',
        Restarted: 'resynchronising',
        OrderCancelled: 'resynchronising',
        PurchaseDue: '.buying',
        '*': '.deciding',
      },
      exit: cancel('purchase'),
      states: {
        buying: {
          entry: 'buyAsPlanned',
          always: [
            {
              guard: 'hasPurchasesAhead',
              target: 'deciding',
              actions: raise({ type: 'PurchaseDue' }, { id: 'purchase', delay: 'untilPurchase' }),
            },
            { target: 'deciding' },
          ],
        },
        deciding: {
          entry: ['supply', 'dispatch'],
          always: [
            { guard: 'hasNoOrders', target: 'idle' },
            { guard: 'floorIsEmpty', target: 'starved' },
            { guard: 'nobodyIsOnShift', target: 'closed' },
            { guard: 'machineIsDown', target: 'degraded' },
            { target: 'working' },
          ],
        },
        idle: {},
        working: {},
        degraded: { description: 'A machine is being repaired. The others go on.' },
        starved: {
          description: 'Every order waits for components, so a change of shift is no news.',
          on: { ShiftChanged: {} },
        },
        closed: {
          description: 'Orders are released and material is bought, but nothing can start.',
          on: { OrderReceived: { actions: 'supply' }, MaterialReceived: { actions: 'supply' } },
        },
      },
    },
    faulted: {
      description: 'The plant refused a command, so the model is wrong and not safe to act on.',
      after: { retryPeriod: { guard: 'mayRetry', target: 'resynchronising' } },
    },
    resynchronising: {
      description:
        'It has asked the plant for its whole state. Machines go on with what they have.',
      entry: 'askForReport',
      on: { OrderCancelled: { guard: 'needsAnotherReport', actions: 'askForReport' } },
      always: { guard: 'isInStep', target: 'running' },
    },
  },
});

/** Releases orders, buys material, and gives each idle machine its next operation. */
export const dispatcher = defineController<DispatcherTypes>({
  chart,
  model: createModel,
  maintain,
  guards: {
    hasNoOrders: ({ model }) => model.orders.size === 0,
    floorIsEmpty: ({ model }) => model.ordersOnFloor === 0,
    nobodyIsOnShift: ({ model }) => model.stationsOnShift === 0,
    machineIsDown: ({ model }) => model.machinesDown > 0,
    hasPurchasesAhead: ({ model }) => model.inStep && model.purchases.length > 0,
    isInStep: ({ model }) => model.inStep,
    needsAnotherReport: ({ model }) => !model.inStep && model.request === null,
    mayRetry: ({ model }) => (model.refusal?.times ?? 0) < MAX_REFUSALS,
  },
  delaysMicros: {
    untilPurchase: ({ model, nowMicros }) => model.purchases.at(-1)!.atMicros - nowMicros,
    retryPeriod: () => 10 * SECOND,
  },
  actions: { buyAsPlanned, supply, dispatch, askForReport },
  candidates,
  solvers,
  gauges: { backlog: ({ model }) => model.ordersOnFloor },
  defineTask: startOperation,
  reliable: true,
  waitsFor,
});

function askForReport(turn: Turn<DispatcherTypes>): void {
  turn.model.inStep = false;
  turn.model.request = turn.nowMicros;
  turn.command({ type: 'ReportFactory', request: turn.nowMicros });
}

function supply(turn: Turn<DispatcherTypes>): void {
  const { model } = turn;
  if (!model.inStep) return;
  reorder(turn);
  if (model.toRelease.length === 0) return;
  for (const open of model.toRelease.splice(0)) {
    turn.command({ type: 'ReleaseOrder', order: open.order.id });
    model.ordersOnFloor++;
    enqueue(model, open, turn.nowMicros);
  }
}

/** First choices pick first, so that an alternative takes only what they have left. */
function dispatch(turn: Turn<DispatcherTypes>): void {
  const { firstChoices, otherStations, declinedStations, inStep } = turn.model;
  if (!inStep) return;
  while (declinedStations.length > 0) {
    const station = declinedStations.pop()!;
    station.declined = false;
    otherStations.push(station);
  }
  while (firstChoices.length > 0) serve(turn, firstChoices.pop()!);
  while (otherStations.length > 0) serve(turn, otherStations.pop()!);
}

function serve(turn: Turn<DispatcherTypes>, station: Station): void {
  while (!station.declined && couldStart(station)) {
    if (turn.decide(station)) continue;
    station.declined = true;
    turn.model.declinedStations.push(station);
  }
}

function couldStart({ onShift, idleMachines, queue }: Station): boolean {
  return onShift && idleMachines.length > 0 && queue.size > 0;
}

function waitsFor({ model, solver }: View<DispatcherTypes>): string | undefined {
  if (!model.inStep) {
    return model.refusal ? `help, as the plant refused its ${model.refusal.text}` : 'a report';
  }
  const waits = [...model.stations.values()].flatMap(({ id, queue, sequence, nextPosition }) => {
    const next = solver === 'sequence' ? sequence[nextPosition] : undefined;
    if (queue.size === 0) return [];
    if (next) return `order ${next.order}, which is next in the sequence of ${id}`;
    return `its solver to pick one of ${queue.size} at ${id}`;
  });
  for (const { article, claims, nextClaim } of model.materials.values()) {
    const claim = claims[nextClaim];
    if (claim) waits.push(`${claim.amount} of ${article.id} for order ${claim.open.order.id}`);
  }
  return waits.slice(0, 6).join('; ') || undefined;
}
