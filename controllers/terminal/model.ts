/** The dispatcher's PlantTaskModel. It is built from a report, at the start and whenever it has lost track. */
import type { Refused, Restarted } from '../../proto/message.ts';
import type {
  DockLayout,
  Pallet,
  StationLayout,
  TerminalCommand,
  TerminalLayout,
  TerminalObservation,
} from '../../proto/twinyard/v1/terminal.ts';
import type { ForkliftJob } from './jobs.ts';

export const LOADING_STRATEGIES = ['auto', 'staged', 'live'] as const;
export const DOCK_RULES = ['in-turn', 'shortest-way'] as const;

export interface TerminalSetup {
  readonly layout: TerminalLayout;
  /** The destinations of the pallets, the busiest first. */
  readonly destinations: readonly string[];
  readonly settings: {
    readonly loading: (typeof LOADING_STRATEGIES)[number];
    readonly docks: (typeof DOCK_RULES)[number];
    /** A forklift with less of its battery goes to charge. */
    readonly chargeBelow: number;
    /** A forklift with less than this goes to charge when it can be spared, so that not all run down at once. */
    readonly topUpBelow: number;
  };
}

/** The types of the terminal's dispatcher, with its model left opaque. */
export interface PublicTerminalTypes {
  setup: TerminalSetup;
  model: object;
  message: TerminalObservation | Refused<TerminalCommand> | Restarted;
  command: TerminalCommand;
  note: never;
  subject: undefined;
  candidate: ForkliftJob;
}

export interface DispatcherTypes extends PublicTerminalTypes {
  model: TerminalModel;
}

/** A pallet in an area, with no forklift sent for it. */
interface Stored extends Pallet {
  readonly sinceMicros: number;
}

export interface Dock {
  readonly layout: DockLayout;
  /** The relations whose pallets this dock collects. */
  readonly relations: Relation[];
  stored: Stored[];
  /** Places of its area that are taken or promised. */
  taken: number;
  truck: Truck | null;
}

export interface Truck {
  readonly id: string;
  /** The relation that an outbound truck serves. Null for an inbound truck. */
  readonly relation: Relation | null;
  /** The pallets for which no forklift has been sent. An outbound truck lists none. */
  readonly pallets: Pallet[];
  /** Places that are neither taken nor promised. */
  room: number;
  readonly capacity: number;
  /** The truck's time to depart, or `Infinity` if it has none. */
  readonly departureMicros: number;
  readonly isCalled: boolean;
  isDue: boolean;
  dock: Dock | null;
  /** True when the truck has docked and has not been sent off. */
  isOpen: boolean;
  /** True while a forklift has been sent into the truck. */
  isWorked: boolean;
  /** The time of the last news of the truck. */
  sinceMicros: number;
}

/** The flow to one destination. */
export interface Relation {
  readonly destination: string;
  readonly dock: Dock;
  /** Pallets that have arrived and are not yet in its dock's area, and those that are stored there. */
  coming: number;
  staged: number;
  /** The relation's trucks: in the yard, still to come by the timetable, and called but not yet come. */
  readonly waiting: Truck[];
  planned: number;
  called: number;
}

export interface Place {
  readonly dock: Dock;
  readonly isInTruck: boolean;
}

export interface Forklift {
  readonly id: string;
  stop: number;
  /** The share of the battery that was left after the forklift's last task. */
  charge: number;
  carriage: { readonly pallet: Pallet; readonly from: Place; readonly to: Place } | null;
  station: Station | null;
}

interface Station {
  readonly layout: StationLayout;
  free: number;
}

export interface TerminalModel {
  readonly setup: TerminalSetup;
  readonly docks: Map<string, Dock>;
  readonly unloadingDocks: readonly Dock[];
  readonly relations: Map<string, Relation>;
  readonly stations: readonly Station[];
  readonly trucks: Map<string, Truck>;
  readonly forklifts: Map<string, Forklift>;
  /** The free unloading doors and the trucks that wait for one, each with the longest waiting first. */
  readonly freeDoors: Dock[];
  readonly inboundQueue: Truck[];
  /** Idle forklifts with enough charge, and those with too little. */
  readonly ready: Forklift[];
  readonly flat: Forklift[];
  freeWorkers: number;
  /** Pallets that have arrived, and have no forklift sent to load them. */
  backlog: number;
  /** The docks with news since they were last looked at. Looking at no others keeps a turn cheap. */
  readonly changedDocks: Set<Dock>;
  inboundEnded: boolean;
}

/** The busiest destination gets the loading dock that is nearest to the unloading docks, and so on round and round. */
export function createModel(setup: TerminalSetup): TerminalModel {
  const { layout, destinations } = setup;
  const docks = layout.docks.map((dock): Dock => ({
    layout: dock,
    relations: [],
    stored: [],
    taken: 0,
    truck: null,
  }));
  const unloadingDocks = docks.filter((dock) => dock.layout.isUnloading);
  const remoteness = ({ layout: { areaStop } }: Dock): number =>
    unloadingDocks.reduce(
      (sum, from) => sum + layout.distances[from.layout.areaStop]!.centimeters[areaStop]!,
      0,
    );
  const loadingDocks = docks
    .filter((dock) => !dock.layout.isUnloading)
    .sort((a, b) => remoteness(a) - remoteness(b));
  const relations = destinations.map((destination, index): Relation => {
    const dock = loadingDocks[index % loadingDocks.length]!;
    const relation = {
      destination,
      dock,
      coming: 0,
      staged: 0,
      waiting: [],
      planned: 0,
      called: 0,
    };
    dock.relations.push(relation);
    return relation;
  });
  return {
    setup,
    docks: new Map(docks.map((dock) => [dock.layout.id, dock])),
    unloadingDocks,
    relations: new Map(relations.map((relation) => [relation.destination, relation])),
    stations: layout.stations.map((station) => ({ layout: station, free: station.chargers })),
    trucks: new Map(),
    forklifts: new Map(),
    freeDoors: [],
    inboundQueue: [],
    ready: [],
    flat: [],
    freeWorkers: layout.workers,
    backlog: 0,
    changedDocks: new Set(),
    inboundEnded: false,
  };
}

export function remove<Item>(items: Item[], item: Item): void {
  const index = items.indexOf(item);
  if (index >= 0) items.splice(index, 1);
}
