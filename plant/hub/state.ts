import { HOME_POSE } from '../../proto/hub-geometry.ts';
import type {
  Berth,
  CellLayout,
  FloorPoint,
  HubCommand,
  HubObservation,
  Pose,
  RackPlace,
  StowedTote,
  Tote,
  Vehicle as VehicleLayout,
} from '../../proto/twinyard/v1/hub.ts';
import {
  addLevel,
  type ArrivalSource,
  type Level,
  type PartStates,
  type Simulation,
  type Tally,
} from '../index.ts';
import type { Actuator, ActuatorEvent } from './actuator.ts';
import type { HubConfig, InboundRack, InboundTote } from './config.ts';
import type { DoorEvent } from './doors.ts';
import type { JobOrderEvent } from './job-orders.ts';
import type { RackMoverEvent, RackTrip } from './rack-movers.ts';
import type { RobotEvent } from './robots.ts';
import type { ToteBotEvent, ToteTrip } from './tote-bots.ts';

export interface HubPlantTypes {
  config: HubConfig;
  state: HubState;
  command: HubCommand;
  observation: HubObservation;
  event: ActuatorEvent | DoorEvent | JobOrderEvent | RackMoverEvent | RobotEvent | ToteBotEvent;
}

export type HubSimulation = Simulation<HubPlantTypes>;

/** A rack or a transfer shelf. */
export interface Holder {
  readonly slots: (InboundTote | null)[];
  /** By slot: the robot or bot that is on its way to take from it or put into it. */
  readonly claims: (string | null)[];
}

export interface Rack extends Holder {
  readonly id: string;
  /** A stack rack's destination. Null for a strip rack. */
  readonly label: string | null;
  /** Where the rack stands. Null in the yard, in a rack store and on a mover. */
  place: Place | null;
  /** The mover or door that has been told to handle the rack. */
  claimedBy: string | null;
}

export interface Place {
  readonly id: string;
  readonly use: 'receiving' | 'parking' | 'strip' | 'stack' | 'shipping' | 'store';
  readonly at: FloorPoint;
  /** The shuffle cell that has this place as a position. */
  readonly cell: string | null;
  rack: Rack | null;
  /** The rack that is on its way here. */
  awaits: string | null;
}

/** What a robot reaches at one place of its cell: a shelf, or whichever rack stands there. */
export type Bay = { readonly cell: string; readonly berth: Berth; readonly at: FloorPoint } & (
  | { readonly use: 'position'; readonly place: Place }
  | { readonly use: 'outgoing' | 'incoming'; readonly shelf: Holder }
);

export interface Robot {
  readonly id: string;
  /** Where the robot is, or will be after its move. */
  pose: Pose;
  readonly busy: Level;
  picksToFail: number;
}

export interface Vehicle<Trip> {
  readonly id: string;
  /** Where the vehicle last picked up or put down. */
  at: FloorPoint;
  /** Null while the vehicle is idle. */
  trip: Trip | null;
}

export interface Fleet<Trip> {
  readonly vehicles: Map<string, Vehicle<Trip>>;
  readonly busy: Level;
  trips: number;
}

export interface HubState {
  readonly config: HubConfig;
  /** The racks that have arrived and those to come: the scenario's, and any from an MES. */
  readonly inbound: ArrivalSource<InboundRack>;
  /** Restarts every level. Totes that arrive before its `fromMicros` count in no lateness or dwell. */
  readonly tally: Tally;
  /** The number of totes in all of `inbound`. */
  totes: number;
  /** Once an MES has announced a rack, arrivals never end. */
  isFedByMes: boolean;
  readonly yard: Map<string, Rack>;
  /** The racks inside the building. */
  readonly racks: Map<string, Rack>;
  readonly inboundRackIds: Set<string>;
  emptyRackSerial: number;
  readonly places: Map<string, Place>;
  readonly bays: Map<string, Bay>;
  /** The robots, by cell. */
  readonly robots: Map<string, Robot>;
  /** The actuators of the robots that run at motion detail, by robot. */
  readonly actuators: Map<string, Actuator>;
  readonly rackMovers: Fleet<RackTrip>;
  readonly toteBots: Fleet<ToteTrip>;
  /** By tote: the wrong destination that the records give it. */
  readonly mislisted: Map<string, string>;
  /** Counts a tote from its rack's arrival in the yard until it is shipped. */
  readonly totesInHub: Level;
  /** When each tote was shipped, by its id. */
  readonly shippedMicros: Map<string, number>;
  shippedRacks: number;
  toteMoves: number;
  emptyTravelMicros: number;
}

export function createState(config: HubConfig, parts: PartStates<HubPlantTypes>): HubState {
  const { layout } = config;
  const { inbound, tally } = parts;
  const state: HubState = {
    config,
    inbound,
    tally,
    totes: countTotes(inbound.items),
    isFedByMes: false,
    yard: new Map(),
    racks: new Map(),
    inboundRackIds: new Set(inbound.items.map((rack) => rack.id)),
    emptyRackSerial: 0,
    places: new Map(),
    bays: new Map(),
    robots: new Map(),
    actuators: new Map(),
    rackMovers: createFleet(layout.rackMovers, tally),
    toteBots: createFleet(layout.toteBots, tally),
    mislisted: new Map(),
    totesInHub: addLevel(tally),
    shippedMicros: new Map(),
    shippedRacks: 0,
    toteMoves: 0,
    emptyTravelMicros: 0,
  };
  const parking = [...layout.inboundStaging, ...layout.bufferPositions, ...layout.outboundStaging];
  for (const door of layout.receivingDoors) addPlace(state, door, 'receiving');
  for (const place of parking) addPlace(state, place, 'parking');
  for (const door of layout.shippingDoors) addPlace(state, door, 'shipping');
  for (const store of layout.rackStores) addPlace(state, store, 'store');
  layout.cells.forEach((cell, index) => addCell(state, cell, robotName(index)));
  return state;
}

export function countTotes(racks: readonly InboundRack[]): number {
  return racks.reduce((sum, rack) => sum + rack.totes.length, 0);
}

/** The name of the robot in the cell with this index. */
export function robotName(index: number): string {
  return `robot-${index + 1}`;
}

export function createHolder(slots: number, totes: readonly InboundTote[] = []): Holder {
  const holder: Holder = { slots: [], claims: [] };
  for (let slot = 0; slot < slots; slot++) {
    holder.slots.push(totes[slot] ?? null);
    holder.claims.push(null);
  }
  return holder;
}

export function totesIn(holder: Holder): InboundTote[] {
  return holder.slots.filter((tote) => tote !== null);
}

export function manifestOf(state: HubState, rack: Rack): StowedTote[] {
  const manifest: StowedTote[] = [];
  rack.slots.forEach((tote, slot) => {
    if (tote) manifest.push({ slot, tote: listingOf(state, tote) });
  });
  return manifest;
}

/** What the records say of a tote. */
export function listingOf({ mislisted }: HubState, tote: InboundTote): Tote {
  const destination = mislisted.size > 0 && mislisted.get(tote.id);
  return destination ? { ...labelOf(tote), destination } : labelOf(tote);
}

/** What a scanner can read off a tote. */
export function labelOf({ id, destination, departureMicros }: InboundTote): Tote {
  return { id, destination, departureMicros };
}

function addPlace(
  state: HubState,
  { id, at }: RackPlace,
  use: Place['use'],
  cell: string | null = null,
): Place {
  const place = { id, use, at, cell, rack: null, awaits: null };
  state.places.set(id, place);
  return place;
}

function addCell(state: HubState, layout: CellLayout, name: string): void {
  const cell = layout.id;
  const robot = { id: name, pose: HOME_POSE, busy: addLevel(state.tally), picksToFail: 0 };
  state.robots.set(cell, robot);
  if (state.config.motionCells.includes(cell)) {
    const still = { move: null, isHolding: false, isMislabelled: false, moving: new Set<never>() };
    state.actuators.set(name, { robot, pose: HOME_POSE, ...still });
  }
  for (const use of ['strip', 'stack'] as const) {
    for (const position of layout[`${use}Positions`]) {
      const { id, berth, at } = position;
      const place = addPlace(state, position, use, cell);
      state.bays.set(id, { cell, berth, at, use: 'position', place });
    }
  }
  for (const use of ['outgoing', 'incoming'] as const) {
    const { id, berth, at } = layout[`${use}Shelf`];
    state.bays.set(id, { cell, berth, at, use, shelf: createHolder(layout.shelfSlots) });
  }
}

function createFleet<Trip>(vehicles: readonly VehicleLayout[], tally: Tally): Fleet<Trip> {
  return {
    vehicles: new Map(vehicles.map(({ id, start }) => [id, { id, at: start, trip: null }])),
    busy: addLevel(tally),
    trips: 0,
  };
}
