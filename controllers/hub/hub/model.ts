/**
 * The hub controller's PlantTaskModel.
 *
 * The hub books every tote onto a stack before a cell touches it. So it need not hear of each move,
 * and a strip rack that has been sent to a cell can always be served there.
 */
import { slotCount } from '../../../proto/hub-geometry.ts';
import type { Refused, Restarted } from '../../../proto/message.ts';
import type {
  Booking,
  CellLayout,
  FloorPoint,
  HubCommand,
  HubLayout,
  HubNote,
  HubObservation,
  RackPlace,
  Spot,
  Tote,
  Vehicle,
} from '../../../proto/twinyard/v1/hub.ts';
import { add, poolOf, type Pool } from './pool.ts';
import type { RackVisit } from './visits.ts';

interface HubSettings {
  /** How long before its first tote's departure a stack rack is sent off, full or not. */
  readonly releaseLeadMicros: number;
  /** How long a strip rack waits for a cell that suits it before it may take any. */
  readonly patienceMicros: number;
  /** Up to this many last totes leave a strip rack by tote bot, to save the rack another trip. */
  readonly transferUpTo: number;
}

export interface HubSetup {
  readonly layout: HubLayout;
  readonly settings: HubSettings;
}

/** The types of the hub's controller, with its model and its subjects left opaque. */
export interface PublicHubTypes {
  setup: HubSetup;
  model: object;
  message: HubObservation | HubNote | Refused<HubCommand> | Restarted;
  command: HubCommand;
  note: HubNote;
  subject: unknown;
  candidate: RackVisit;
}

export interface HubTypes extends PublicHubTypes {
  model: HubModel;
  /** A rack that looks for a cell, or a cell that looks for a rack. */
  subject: { readonly rack: StripRack } | { readonly cell: Cell };
}

type Area = 'receiving' | 'inbound' | 'buffer' | 'outbound' | 'shipping';

export interface Place {
  readonly id: string;
  readonly at: FloorPoint;
  readonly use: Area | 'strip' | 'stack' | 'store';
  /** The shuffle cell that it is a position of. */
  readonly cell: Cell | null;
  /** The indexes of the cells to try from here, nearest first. Worked out on first use. */
  nearbyCells: readonly number[] | null;
}

export interface Cell {
  readonly id: string;
  readonly at: FloorPoint;
  open: boolean;
  readonly freeStripPositions: Pool<Place>;
  readonly stackPositions: StackPosition[];
  /** Racks at its strip positions that wait for their next visit. */
  readonly lingering: Set<StripRack>;
  /** Moves that its robot has been given and has not reported. */
  queuedMoves: number;
  readonly outgoingShelf: FloorPoint;
  readonly shelves: readonly [incoming: string, outgoing: string];
  freeIncomingSpots: Spot[];
  /** Totes on other cells' outgoing shelves that wait for one of those spots. */
  readonly heldTransfers: Transfer[];
}

export interface StackPosition {
  readonly place: Place;
  /** The stack that it serves, whose rack may have to wait for the one before to leave. */
  stack: Stack | null;
  /** A rack stands here or is on its way. */
  occupied: boolean;
}

/** One outbound rack, from the decision to begin it until it is shipped. */
export interface Stack {
  readonly id: number;
  readonly destination: Destination;
  /** The stack's rack, or null until an empty one has been fetched. */
  rack: { readonly id: string; place: Place } | null;
  /** The stack's position in a cell, or null once the cell has handed it over. */
  position: StackPosition | null;
  /** Slots not yet booked. */
  room: number;
  /** Booked totes that are not known to be in it. */
  awaitedTotes: number;
  releaseMicros: number;
  /** Takes no more bookings where it stands. */
  released: boolean;
  /** True if the cell handed the stack over before the mover that brought it had been heard from. */
  isFinishedEarly: boolean;
}

export interface Destination {
  readonly name: string;
  arrivedTotes: number;
  /** The totes that are booked on no stack yet, whether in the yard or in the building. */
  unbookedTotes: number;
  /** The stacks that stand in cells and take bookings. */
  readonly openStacks: Set<Stack>;
  /** The partly filled stacks that stand in buffer cells. */
  readonly parkedStacks: Set<Stack>;
}

/** A strip rack's unbooked totes for one destination, most urgent first. */
export interface Lot {
  readonly destination: Destination;
  readonly totes: Tote[];
}

export interface StripRack {
  readonly id: string;
  /** The rack's unbooked totes by destination, the largest lot first. */
  lots: Lot[];
  /** The earliest departure among the rack's unbooked totes. */
  departureMicros: number;
  /** Where it was last put down. Null in the yard. */
  place: Place | null;
  waitingSinceMicros: number;
  /** The rack's present visit to a cell, or null between visits. */
  visit: Visit | null;
}

interface Visit {
  readonly cell: Cell;
  /** The totes that the rack gives up to the cell's own stacks, and the stack of each. */
  readonly bookings: readonly Booking[];
  readonly stacks: readonly Stack[];
  /** The robot's moves for this visit, including those for transfers. */
  readonly moves: number;
  /** The cell is done, before the mover that brought the rack has been heard from. */
  isDoneEarly: boolean;
}

/** A tote on a shelf, or on its way to one, that is booked on no stack. */
export interface Stray {
  readonly tote: Tote;
  readonly destination: Destination;
  readonly cell: Cell;
  readonly spot: Spot;
}

/** A job for a rack mover. Its target is already set aside. */
export type Haul = { readonly from: Place; readonly to: Place } & (
  | { readonly load: 'strip'; readonly rack: StripRack }
  | { readonly load: 'stack'; readonly stack: Stack }
);

/** A tote on its way from one cell to a stack in another. */
export interface Transfer {
  readonly tote: string;
  readonly stack: Stack;
  readonly from: Cell;
  readonly to: Cell;
  /** The tote's spot on the outgoing shelf, or null until the robot has put it there. */
  spot: Spot | null;
}

export interface IdleVehicle {
  readonly id: string;
  readonly at: FloorPoint;
}

export interface HubModel {
  readonly setup: HubSetup;
  readonly settings: HubSettings;
  readonly rackSlots: number;
  readonly cells: readonly Cell[];
  readonly cellsById: Map<string, Cell>;
  readonly places: Map<string, Place>;
  readonly free: Readonly<Record<Area, Pool<Place>>>;
  readonly capacity: Readonly<Record<'inbound' | 'buffer', number>>;
  readonly stores: Pool<Place>;
  readonly destinations: Map<string, Destination>;
  arrivedTotes: number;
  arrivalsEnded: boolean;
  stackPositionsInUse: number;

  /** Every strip rack by id, from its arrival until it is empty. */
  readonly stripRacks: Map<string, StripRack>;
  /** The strip racks that wait to be unloaded, the most urgent last. */
  readonly yard: StripRack[];
  /** The strip racks that rest in the building between visits, the most urgent last. */
  readonly waiting: StripRack[];
  readonly atDoors: Set<StripRack>;

  /** The stacks that are not yet on their way out, by id. */
  readonly stacks: Map<number, Stack>;
  nextStackId: number;
  /** The stacks that are ready to be shipped, and stand in a cell or a buffer cell. */
  readonly leaving: Stack[];
  readonly staged: Stack[];
  readonly toLoad: string[];

  /** Jobs for rack movers, first come, first served. */
  readonly hauls: Haul[];
  readonly haulsByMover: Map<string, Haul>;
  readonly idleMovers: Pool<IdleVehicle>;
  /** The transfers under way, by tote. */
  readonly transfers: Map<string, Transfer>;
  /** Jobs for tote bots, first come, first served. The spot is already set aside. */
  readonly carries: { readonly transfer: Transfer; readonly to: Spot }[];
  readonly idleBots: Pool<IdleVehicle>;
  /** Where each busy bot is going. */
  readonly cellsByBot: Map<string, Cell>;
  strays: Stray[];
  /** Transfers that will not happen, of which their target has yet to be told. */
  readonly voidedTransfers: Transfer[];

  /** What has changed since visits were last planned. Looking only at these keeps a turn cheap. */
  changedCells: Set<Cell>;
  changedRacks: Set<StripRack>;
  readonly idleCells: Cell[];

  /** Names the latest round of halting the cells and asking for a report. */
  request: number;
  /** The cells that have yet to answer in that round. Null when no answer would count. */
  halting: Set<string> | null;
}

export function createModel(setup: HubSetup): HubModel {
  const { layout, settings } = setup;
  const places = new Map<string, Place>();
  const area = (list: readonly RackPlace[], use: Place['use']): Pool<Place> =>
    poolOf(list.map((place) => addPlace(places, place, use, null)));
  const cells = layout.cells.map((cell) => createCell(places, cell));
  return {
    setup,
    settings,
    rackSlots: slotCount(layout.rack),
    cells,
    cellsById: new Map(cells.map((cell) => [cell.id, cell])),
    places,
    free: {
      receiving: area(layout.receivingDoors, 'receiving'),
      inbound: area(layout.inboundStaging, 'inbound'),
      buffer: area(layout.bufferPositions, 'buffer'),
      outbound: area(layout.outboundStaging, 'outbound'),
      shipping: area(layout.shippingDoors, 'shipping'),
    },
    capacity: { inbound: layout.inboundStaging.length, buffer: layout.bufferPositions.length },
    stores: area(layout.rackStores, 'store'),
    destinations: new Map(),
    arrivedTotes: 0,
    arrivalsEnded: false,
    stackPositionsInUse: 0,
    stripRacks: new Map(),
    yard: [],
    waiting: [],
    atDoors: new Set(),
    stacks: new Map(),
    nextStackId: 1,
    leaving: [],
    staged: [],
    toLoad: [],
    hauls: [],
    haulsByMover: new Map(),
    idleMovers: fleetOf(layout.rackMovers),
    transfers: new Map(),
    carries: [],
    idleBots: fleetOf(layout.toteBots),
    cellsByBot: new Map(),
    strays: [],
    voidedTransfers: [],
    changedCells: new Set(),
    changedRacks: new Set(),
    idleCells: [],
    request: 0,
    halting: null,
  };
}

function fleetOf(vehicles: readonly Vehicle[]): Pool<IdleVehicle> {
  return poolOf(vehicles.map(({ id, start }) => ({ id, at: start })));
}

function createCell(places: Map<string, Place>, layout: CellLayout): Cell {
  const { id, incomingShelf, outgoingShelf, shelfSlots } = layout;
  const cell: Cell = {
    id,
    at: incomingShelf.at,
    open: false,
    freeStripPositions: poolOf<Place>([]),
    stackPositions: [],
    lingering: new Set(),
    queuedMoves: 0,
    heldTransfers: [],
    outgoingShelf: outgoingShelf.at,
    shelves: [incomingShelf.id, outgoingShelf.id],
    freeIncomingSpots: Array.from({ length: shelfSlots }, (_, slot) => {
      return { place: incomingShelf.id, slot };
    }),
  };
  for (const position of layout.stripPositions) {
    add(cell.freeStripPositions, addPlace(places, position, 'strip', cell));
  }
  for (const position of layout.stackPositions) {
    const place = addPlace(places, position, 'stack', cell);
    cell.stackPositions.push({ place, stack: null, occupied: false });
  }
  return cell;
}

function addPlace(
  places: Map<string, Place>,
  { id, at }: RackPlace,
  use: Place['use'],
  cell: Cell | null,
): Place {
  const place = { id, at, use, cell, nearbyCells: null };
  places.set(id, place);
  return place;
}
