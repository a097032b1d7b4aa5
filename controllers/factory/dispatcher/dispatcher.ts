import { cancel, raise } from 'xstate';
import { SECOND } from '../../../proto/time.ts';
import type { FactoryReport } from '../../../proto/twinyard/v1/factory.ts';
import { defineBundled, type BundledController } from '../../core/bundled-controller.ts';
import { defineChart } from '../../core/define-chart.ts';
import type { Turn, View } from '../../core/define-controller.ts';
import { migrateTracking, type TrackingInModel } from '../../core/migrate-tracking.ts';
import { maintain } from './maintain.ts';
import { buyAsPlanned, reorder } from './materials.ts';
import {
  createModel,
  type DispatcherModel,
  type DispatcherTypes,
  type PublicFactoryTypes,
  type Station,
} from './model.ts';
import { candidates, enqueue, startOperation } from './queues.ts';
import { solvers } from './solvers.ts';

/** The names in the factory's dispatcher that an extension can rely on. */
interface FactoryNames {
  guard: 'hasNoOrders' | 'floorIsEmpty' | 'nobodyIsOnShift' | 'machineIsDown' | 'hasPurchasesAhead';
  action: 'buyAsPlanned' | 'supply' | 'dispatch';
  delay: 'untilPurchase';
  solver: 'fifo' | 'spt' | 'edd' | 'mwkr' | 'mopnr' | 'critical-ratio' | 'least-setup' | 'sequence';
  gauge: 'backlog';
}

/** The type of `factoryDispatcher`. */
export type FactoryDispatcher = BundledController<PublicFactoryTypes, FactoryNames>;

const chart = defineChart<DispatcherTypes, FactoryNames & { event: { type: 'PurchaseDue' } }>({
  id: 'dispatcher',
  initial: 'buying',
  on: { PurchaseDue: '.buying', '*': '.deciding' },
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
});

/** Releases orders, buys material, and gives each idle machine its next operation. */
export const dispatcher: FactoryDispatcher = defineBundled<
  DispatcherTypes,
  PublicFactoryTypes,
  FactoryNames
>({
  chart,
  model: createModel,
  maintain,
  guards: {
    hasNoOrders: ({ model }) => model.orders.size === 0,
    floorIsEmpty: ({ model }) => model.ordersOnFloor === 0,
    nobodyIsOnShift: ({ model }) => model.stationsOnShift === 0,
    machineIsDown: ({ model }) => model.machinesDown > 0,
    hasPurchasesAhead: ({ model, inStep }) => inStep && model.purchases.length > 0,
  },
  delaysMicros: {
    untilPurchase: ({ model, nowMicros }) => model.purchases.at(-1)!.atMicros - nowMicros,
  },
  actions: { buyAsPlanned, supply, dispatch },
  candidates,
  solvers,
  gauges: { backlog: ({ model }) => model.ordersOnFloor },
  defineTask: startOperation,
  resynchronise: {
    ask(turn) {
      turn.model.request = turn.nowMicros;
      turn.command({ type: 'ReportFactory', request: turn.nowMicros });
    },
    report: 'FactoryReport',
    isAnswer: ({ request }, report: FactoryReport) => report.request === request,
    // A cancelled order may hold claims, and places in queues and in the sequence. A report undoes them all.
    outOfStepOn: ['OrderCancelled'],
    atStart: false,
    retryMicros: () => 10 * SECOND,
    progressOn: ['OperationEnded'],
  },
  waitsFor,
  stateVersion: 2,
  migrate: (saved: DispatcherModel & TrackingInModel, migration) =>
    migrateTracking({ ...saved, isAsking: saved.request !== null }, migration),
});

function supply(turn: Turn<DispatcherTypes>): void {
  const { model } = turn;
  if (!turn.inStep) return;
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
  const { firstChoices, otherStations, declinedStations } = turn.model;
  if (!turn.inStep) return;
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
