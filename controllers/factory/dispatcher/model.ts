/** The dispatcher's PlantTaskModel. */
import type { Refused, Restarted } from '../../../proto/message.ts';
import type {
  Article,
  DispatcherSetup,
  FactoryCommand,
  FactoryLayout,
  FactoryObservation,
  Order,
  Purchase,
  RoutingStep,
  SequenceEntry,
} from '../../../proto/twinyard/v1/factory.ts';
import { createQueue, type RankedQueue } from '../../core/ranked-queue.ts';
import type { QueuedOperation } from './queues.ts';

/** The types of the factory's dispatcher, with its model and its subjects left opaque. */
export interface PublicFactoryTypes {
  setup: DispatcherSetup;
  model: object;
  message: FactoryObservation | Refused<FactoryCommand> | Restarted;
  command: FactoryCommand;
  note: never;
  subject: unknown;
  candidate: QueuedOperation;
}

export interface DispatcherTypes extends PublicFactoryTypes {
  model: DispatcherModel;
  /** A resource that is on shift, with an idle machine and a queue. */
  subject: Station;
}

/** A resource and the operations that wait for it. */
export interface Station {
  readonly id: string;
  readonly isSupplier: boolean;
  onShift: boolean;
  /** By machine: what it is set up for, where setups are kept. */
  readonly setups: (string | null)[];
  /** The numbers of the idle machines, the longest idle first. */
  readonly idleMachines: number[];
  readonly queue: RankedQueue<QueuedOperation>;
  /** The operations of `queue` by setup, where setups are kept. */
  readonly queuesBySetup: Map<string, RankedQueue<QueuedOperation>>;
  /** The resource's part of the given schedule, and the first entry of that which has not been started. */
  readonly sequence: (SequenceEntry & { started: boolean })[];
  nextPosition: number;
  /** True when the solver chose to wait at this resource, and is asked again after the next message. */
  declined: boolean;
}

export interface OpenOrder {
  readonly order: Order;
  readonly steps: readonly RoutingStep[];
  step: number;
  /** The work from `step` on, as it would take on the first-choice resources. */
  remainingWorkMicros: number;
  /** Components that have not been set aside for it. */
  missing: number;
  /** Where its next operation is queued. */
  places: readonly { readonly queue: RankedQueue<QueuedOperation>; readonly slot: number }[];
}

export interface Material {
  readonly article: Article;
  /** The amount that is in stock and not set aside for an order. */
  free: number;
  /** What will be free once all that is on order has come and every claim is met. */
  position: number;
  bought: number;
  /** The orders' claims, first come, first served. The claims before `nextClaim` have been met. */
  claims: { readonly open: OpenOrder; readonly amount: number }[];
  nextClaim: number;
}

export interface DispatcherModel {
  readonly setup: DispatcherSetup;
  readonly layout: FactoryLayout;
  readonly stations: Map<string, Station>;
  readonly materials: Map<string, Material>;
  /** By order: the resource and position that the schedule gives each step. */
  readonly scheduled: Map<string, { readonly station: Station; readonly position: number }[]>;
  readonly orders: Map<string, OpenOrder>;
  ordersOnFloor: number;
  stationsOnShift: number;
  machinesDown: number;
  /** Whether any order so far has had a priority. */
  hasPriorities: boolean;
  /** The planned purchases that are still to be made, the next one last. */
  readonly purchases: Purchase[];

  /** What the next dispatch has to look at. Looking at nothing else keeps a turn cheap. */
  readonly toRelease: OpenOrder[];
  readonly toReorder: Material[];
  readonly firstChoices: Station[];
  readonly otherStations: Station[];
  readonly declinedStations: Station[];

  /** The number of the report that the dispatcher has asked for, until that has come. */
  request: number | null;
}

export function createModel(setup: DispatcherSetup): DispatcherModel {
  const { layout, sequence, purchases } = setup;
  const stations = new Map(layout.resources.map(({ id, machines }) => [id, station(id, machines)]));
  const scheduled: DispatcherModel['scheduled'] = new Map();
  for (const entry of sequence) {
    const station = stations.get(entry.resource)!;
    const steps = scheduled.get(entry.order) ?? [];
    steps[entry.step] = { station, position: station.sequence.length };
    scheduled.set(entry.order, steps);
    station.sequence.push({ ...entry, started: false });
  }

  const materials = layout.articles.map((article): Material => {
    const { stock, expected } = article;
    return {
      article,
      free: stock,
      position: stock + expected,
      bought: 0,
      claims: [],
      nextClaim: 0,
    };
  });
  return {
    setup,
    layout,
    stations,
    materials: new Map(materials.map((material) => [material.article.id, material])),
    scheduled,
    orders: new Map(),
    ordersOnFloor: 0,
    stationsOnShift: stations.size,
    machinesDown: 0,
    hasPriorities: false,
    purchases: purchases.toReversed(),
    toRelease: [],
    toReorder: materials,
    firstChoices: [],
    otherStations: [],
    declinedStations: [],
    request: null,
  };
}

function station(id: string, machines: number): Station {
  // A supplier always has one more place to offer.
  const numbers = Array.from({ length: Math.max(machines, 1) }, (_, number) => number);
  return {
    id,
    isSupplier: machines === 0,
    onShift: true,
    setups: numbers.map(() => null),
    idleMachines: numbers,
    queue: createQueue(),
    queuesBySetup: new Map(),
    sequence: [],
    nextPosition: 0,
    declined: false,
  };
}
