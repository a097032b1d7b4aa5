/** The cell's PlantTaskModel. */
import { HOME_POSE, slotCount } from '../../../proto/hub-geometry.ts';
import type { Refused, Restarted } from '../../../proto/message.ts';
import type {
  BookingVoided,
  CellLayout,
  CellPlace,
  HubNote,
  HubObservation,
  MoveTote,
  Pose,
  ReportState,
  RobotTimes,
  Spot,
  Tote,
  TransferToteMoved,
} from '../../../proto/twinyard/v1/hub.ts';
import type { Move } from './moves.ts';

export interface CellSetup {
  readonly layout: CellLayout;
  readonly robotTimes: RobotTimes;
}

/** The types of a cell's controller, with its model left opaque. */
export interface PublicCellTypes {
  setup: CellSetup;
  model: object;
  message: HubObservation | HubNote | Refused<MoveTote> | Restarted;
  command: MoveTote | ReportState;
  note: HubNote;
  subject: undefined;
  candidate: Move;
}

export interface CellTypes extends PublicCellTypes {
  model: CellModel;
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
  /** True when the bay's stack rack is the hub's again, and waits for a mover. */
  isHandedOver: boolean;
}

export interface Stack {
  readonly id: number;
  readonly destination: string;
  readonly bay: Bay;
  /** The totes that are booked on the stack and not yet in its rack. */
  awaitedTotes: number;
  released: boolean;
}

/** The totes to take out of one strip rack. */
interface StripOrder {
  readonly rack: string;
  totesLeft: number;
}

export interface CellModel {
  readonly setup: CellSetup;
  readonly bays: Map<string, Bay>;
  readonly stripBays: readonly Bay[];
  readonly outgoing: Bay;
  readonly incoming: Bay;
  /** The stacks that have not yet been handed back to the hub. */
  stacks: Stack[];
  /** The orders whose racks have not yet been reported depleted. */
  stripOrders: StripOrder[];
  /** By tote: where it has to go. */
  readonly targets: Map<string, Stack | 'outgoing'>;
  /** What the hub has yet to be told. */
  readonly news: (TransferToteMoved | BookingVoided)[];
  robot: Pose;
  moving: boolean;
  closing: boolean;
  /** True from a halt until the plant's report for that halt has come. */
  awaitsReport: boolean;
  /** The request number of the hub's last halt. */
  request: number | null;
}

export function createModel(setup: CellSetup): CellModel {
  const { layout, robotTimes } = setup;
  const bays = new Map<string, Bay>();
  const addBay = ({ id, berth }: CellPlace, count: number): Bay => {
    const slots = Array.from({ length: count }, (_, slot) => {
      return { berth, slot, spot: { place: id, slot }, tote: null };
    });
    bays.set(id, { slots, rack: null, isHandedOver: false });
    return bays.get(id)!;
  };
  const rackSlots = slotCount(robotTimes.rack);
  for (const position of layout.stackPositions) addBay(position, rackSlots);
  return {
    setup,
    bays,
    stripBays: layout.stripPositions.map((position) => addBay(position, rackSlots)),
    outgoing: addBay(layout.outgoingShelf, layout.shelfSlots),
    incoming: addBay(layout.incomingShelf, layout.shelfSlots),
    stacks: [],
    stripOrders: [],
    targets: new Map(),
    news: [],
    robot: HOME_POSE,
    moving: false,
    closing: false,
    awaitsReport: false,
    request: null,
  };
}

/** Whether the rack at the stack's position is its own, and not that of the stack before. */
export function isDocked(model: CellModel, stack: Stack): boolean {
  const { bay } = stack;
  if (bay.rack === null || bay.isHandedOver) return false;
  return model.stacks.find((other) => other.bay === bay) === stack;
}

export function stripOrderOf(model: CellModel, rack: string | null): StripOrder | undefined {
  return model.stripOrders.find((order) => order.rack === rack);
}
