/** The cell's PlantTaskModel, and the ModelMaintainer that keeps it. */
import { HOME_POSE, slotCount, type Pose } from '../../../proto/hub-geometry.ts';
import type { Refused } from '../../../proto/message.ts';
import type {
  AssignStack,
  CellIdle,
  CellLayout,
  CellPlace,
  CloseCell,
  ExpectTote,
  MoveTote,
  OpenCell,
  RackDocked,
  RackLifted,
  ReleaseStack,
  RobotTimes,
  Spot,
  StackRackFinished,
  StripRack,
  StripRackDepleted,
  Tote,
  ToteCollected,
  ToteDelivered,
  ToteMoved,
  TransferToteMoved,
} from '../../../proto/twinyard/v1/hub.ts';
import type { ControllerDefinition } from '../../core/define-controller.ts';
import type { Move } from './moves.ts';

export interface CellSetup {
  readonly layout: CellLayout;
  readonly robotTimes: RobotTimes;
}

export interface CellTypes {
  setup: CellSetup;
  model: CellModel;
  message:
    | RackDocked
    | RackLifted
    | ToteMoved
    | ToteCollected
    | ToteDelivered
    | Refused<MoveTote>
    | OpenCell
    | CloseCell
    | AssignStack
    | ReleaseStack
    | StripRack
    | ExpectTote;
  command: MoveTote;
  note: StripRackDepleted | StackRackFinished | TransferToteMoved | CellIdle;
  subject: undefined;
  candidate: Move;
}

/** One tote location. */
export interface Slot extends Pose {
  readonly spot: Spot;
  tote: Tote | null;
}

/** A rack position or a shelf. */
export interface Bay {
  readonly slots: readonly Slot[];
  rack: string | null;
}

export interface Stack {
  readonly id: number;
  readonly destination: string;
  readonly bay: Bay;
  /** Until then the bay may still hold the rack of the stack before. */
  docked: boolean;
  /** Its rack's empty slots, once that has docked. */
  room: number;
  /** Booked on it and not yet in it. */
  awaitedTotes: number;
  released: boolean;
}

/** The totes to take out of one strip rack. */
interface StripOrder {
  readonly rack: string;
  totesLeft: number;
}

export interface CellModel {
  readonly robotTimes: RobotTimes;
  readonly bays: Map<string, Bay>;
  readonly stripBays: readonly Bay[];
  readonly outgoing: Bay;
  readonly incoming: Bay;
  /** Those not yet handed back to the hub. */
  stacks: Stack[];
  /** Those not yet reported depleted. */
  stripOrders: StripOrder[];
  /** By tote: where it has to go. */
  readonly targets: Map<string, Stack | 'outgoing'>;
  /** Moves to or from a shelf that the hub has not been told of. */
  readonly shelfMoves: { readonly tote: string; readonly spot: Spot }[];
  robot: Pose;
  moving: boolean;
  closing: boolean;
  /** Why the plant refused the last move, until one succeeds. */
  refusal: string | null;
}

export function createModel({ layout, robotTimes }: CellSetup): CellModel {
  const bays = new Map<string, Bay>();
  const addBay = ({ id, berth }: CellPlace, count: number): Bay => {
    const slots = Array.from({ length: count }, (_, slot) => {
      return { berth, slot, spot: { place: id, slot }, tote: null };
    });
    bays.set(id, { slots, rack: null });
    return bays.get(id)!;
  };
  const rackSlots = slotCount(robotTimes.rack);
  for (const position of layout.stackPositions) addBay(position, rackSlots);
  return {
    robotTimes,
    bays,
    stripBays: layout.stripPositions.map((position) => addBay(position, rackSlots)),
    outgoing: addBay(layout.outgoingShelf, layout.shelfSlots),
    incoming: addBay(layout.incomingShelf, layout.shelfSlots),
    stacks: [],
    stripOrders: [],
    targets: new Map(),
    shelfMoves: [],
    robot: HOME_POSE,
    moving: false,
    closing: false,
    refusal: null,
  };
}

export const maintain: ControllerDefinition<CellTypes>['maintain'] = {
  AssignStack(model, { stack: id, place, destination }) {
    const bay = model.bays.get(place)!;
    model.stacks.push({
      id,
      destination,
      bay,
      docked: false,
      room: 0,
      awaitedTotes: 0,
      released: false,
    });
  },

  StripRack(model, { rack, bookings, transfers }) {
    model.stripOrders.push({ rack, totesLeft: bookings.length + transfers.length });
    for (const { tote, stack } of bookings) book(model, tote, stack);
    for (const tote of transfers) model.targets.set(tote, 'outgoing');
  },

  ExpectTote(model, { booking }) {
    book(model, booking.tote, booking.stack);
  },

  ReleaseStack(model, { stack: id }) {
    // It may have filled up and been handed over while the note was on its way.
    const stack = stackOf(model, id);
    if (stack) stack.released = true;
  },

  OpenCell(model) {
    model.closing = false;
  },

  CloseCell(model) {
    model.closing = true;
    for (const stack of model.stacks) stack.released = true;
  },

  RackDocked(model, { rack, place, manifest }) {
    const bay = model.bays.get(place)!;
    bay.rack = rack;
    for (const { slot, tote } of manifest) bay.slots[slot]!.tote = tote;
    for (const stack of model.stacks) {
      if (stack.bay !== bay) continue;
      stack.docked = true;
      stack.room = bay.slots.length - manifest.length;
    }
  },

  RackLifted(model, { place }) {
    const bay = model.bays.get(place)!;
    bay.rack = null;
    for (const slot of bay.slots) slot.tote = null;
  },

  ToteCollected(model, { from }) {
    slotAt(model, from).tote = null;
  },

  ToteDelivered(model, { tote, to }) {
    slotAt(model, to).tote = tote;
  },

  ToteMoved(model, { tote, from, to }) {
    const source = slotAt(model, from);
    const destination = slotAt(model, to);
    destination.tote = source.tote;
    source.tote = null;
    model.robot = destination;
    model.moving = false;
    model.refusal = null;

    const { rack } = model.bays.get(from.place)!;
    if (rack === null) model.shelfMoves.push({ tote, spot: from });
    else stripOrderOf(model, rack)!.totesLeft--;

    const target = model.targets.get(tote)!;
    model.targets.delete(tote);
    if (target === 'outgoing') {
      model.shelfMoves.push({ tote, spot: to });
    } else {
      target.awaitedTotes--;
      target.room--;
    }
  },

  Refused(model, { reason }) {
    model.moving = false;
    model.refusal = reason;
  },
};

export function stripOrderOf(model: CellModel, rack: string | null): StripOrder | undefined {
  return model.stripOrders.find((order) => order.rack === rack);
}

function stackOf(model: CellModel, id: number): Stack | undefined {
  return model.stacks.find((stack) => stack.id === id);
}

function book(model: CellModel, tote: string, stackId: number): void {
  const stack = stackOf(model, stackId)!;
  stack.awaitedTotes++;
  model.targets.set(tote, stack);
}

function slotAt(model: CellModel, { place, slot }: Spot): Slot {
  return model.bays.get(place)!.slots[slot]!;
}
