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
import type { Simulation } from '../kernel/define-plant.ts';
import { createLevel, type Level } from '../kernel/level.ts';
import type { Actuator, ActuatorEvent } from './actuator.ts';
import type { HubConfig, InboundTote } from './config.ts';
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
  event:
    | ActuatorEvent
    | DoorEvent
    | JobOrderEvent
    | RackMoverEvent
    | RobotEvent
    | ToteBotEvent
    | { readonly type: 'warmupEnded' };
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
  /** Null in the yard, in a rack store and on a mover. */
  place: Place | null;
  /** The mover or door that has been told to handle it. */
  claimedBy: string | null;
}

export interface Place {
  readonly id: string;
  readonly use: 'receiving' | 'parking' | 'strip' | 'stack' | 'shipping' | 'store';
  readonly at: FloorPoint;
  /** The shuffle cell that it is a position of. */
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
  /** Where it is, or will be after its move. */
  pose: Pose;
  readonly busy: Level;
  picksToFail: number;
}

export interface Vehicle<Trip> {
  readonly id: string;
  /** Where it last picked up or put down. */
  at: FloorPoint;
  /** Null when it is idle. */
  trip: Trip | null;
}

export interface Fleet<Trip> {
  readonly vehicles: Map<string, Vehicle<Trip>>;
  readonly busy: Level;
  trips: number;
}

export interface HubState {
  config: HubConfig;
  totes: number;
  /** How many of `config.inbound` have arrived. */
  arrivedRacks: number;
  /** The next one's place on the calendar. */
  arrivalHandle: number | null;
  /** Once an MES has announced a rack, arrivals never end. */
  isFedByMes: boolean;
  readonly yard: Map<string, Rack>;
  /** The racks inside the building. */
  readonly racks: Map<string, Rack>;
  readonly inboundRackIds: Set<string>;
  emptyRackSerial: number;
  readonly places: Map<string, Place>;
  readonly bays: Map<string, Bay>;
  /** By cell. */
  readonly robots: Map<string, Robot>;
  /** By robot, for those at motion detail. */
  readonly actuators: Map<string, Actuator>;
  readonly rackMovers: Fleet<RackTrip>;
  readonly toteBots: Fleet<ToteTrip>;
  /** By tote: the wrong destination that the records give it. */
  readonly mislisted: Map<string, string>;
  /** From a rack's arrival in the yard to its shipping. */
  readonly totesInHub: Level;
  /** By tote. */
  readonly shippedMicros: Map<string, number>;
  /** Totes that reach the yard before this are left out of lateness, slack and dwell. */
  measuredFromMicros: number;
  shippedRacks: number;
  toteMoves: number;
  emptyTravelMicros: number;
}

export function createState(config: HubConfig): HubState {
  const { layout, inbound } = config;
  const state: HubState = {
    config,
    totes: inbound.reduce((sum, rack) => sum + rack.totes.length, 0),
    arrivedRacks: 0,
    arrivalHandle: null,
    isFedByMes: false,
    yard: new Map(),
    racks: new Map(),
    inboundRackIds: new Set(inbound.map((rack) => rack.id)),
    emptyRackSerial: 0,
    places: new Map(),
    bays: new Map(),
    robots: new Map(),
    actuators: new Map(),
    rackMovers: createFleet(layout.rackMovers),
    toteBots: createFleet(layout.toteBots),
    mislisted: new Map(),
    totesInHub: createLevel(),
    shippedMicros: new Map(),
    measuredFromMicros: 0,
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

/** Of the cell with this index. */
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
  const robot = { id: name, pose: HOME_POSE, busy: createLevel(), picksToFail: 0 };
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

function createFleet<Trip>(vehicles: readonly VehicleLayout[]): Fleet<Trip> {
  return {
    vehicles: new Map(vehicles.map(({ id, start }) => [id, { id, at: start, trip: null }])),
    busy: createLevel(),
    trips: 0,
  };
}
