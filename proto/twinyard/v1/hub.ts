// Generated from the .proto file of the same name by `npm run generate`.

/** From a controller to the plant. */
export type HubCommand =
  | UnloadRack
  | CarryRack
  | FetchEmptyRack
  | ShipRack
  | MoveTote
  | CarryTote
  | ReportState
  | DrivePlatform
  | MoveArm
  | GripTote
  | ReleaseTote
  | AbandonMove
  | ReportRobot;

/** From the plant to a controller. */
export type HubObservation =
  | RackArrived
  | ArrivalsEnded
  | RackUnloaded
  | RackLifted
  | RackPlaced
  | RackDocked
  | RackShipped
  | ToteMoved
  | ToteCollected
  | ToteDelivered
  | PickFailed
  | WrongTote
  | HubReport
  | CellReport
  | MoveOrdered
  | PlatformStopped
  | ArmStopped
  | ToteGripped
  | GripFailed
  | ToteReleased
  | RobotReport;

/** Between the hub controller and the cell controllers. */
export type HubNote =
  | OpenCell
  | CloseCell
  | AssignStack
  | ReleaseStack
  | StripRack
  | ExpectTote
  | StripRackDepleted
  | StackRackFinished
  | TransferToteMoved
  | CellIdle
  | BookingVoided
  | ForgetTote
  | CellLost
  | HaltCell
  | CellHalted;

export interface Tote {
  readonly id: string;
  readonly destination: string;
  /** The tote is late when it is shipped after this. Negative when that was before the start. */
  readonly departureMicros: number;
}

/** A line of a rack's manifest. */
export interface StowedTote {
  /** Counted from 0, across the lowest level first: level * sides + side. */
  readonly slot: number;
  readonly tote: Tote;
}

/** Where a robot or a tote bot can reach one tote. */
export interface Spot {
  /** A rack position of a shuffle cell, or one of its two transfer shelves. */
  readonly place: string;
  readonly slot: number;
}

/** Brings a rack from the yard onto a free receiving door. */
export interface UnloadRack {
  readonly type: 'UnloadRack';
  readonly rack: string;
  readonly door: string;
}

/** Sends an idle rack mover to take a rack to a free place, or an empty rack to a rack store. */
export interface CarryRack {
  readonly type: 'CarryRack';
  readonly mover: string;
  readonly rack: string;
  readonly to: string;
}

/** Sends an idle rack mover to take a rack from a rack store, label it and bring it to a free place. */
export interface FetchEmptyRack {
  readonly type: 'FetchEmptyRack';
  readonly mover: string;
  readonly store: string;
  readonly to: string;
  readonly destination: string;
}

/** Loads a labelled rack that stands at a shipping door. */
export interface ShipRack {
  readonly type: 'ShipRack';
  readonly rack: string;
}

/** Has a cell's robot move a tote within the cell. At motion detail it becomes a MoveOrdered. */
export interface MoveTote {
  readonly type: 'MoveTote';
  readonly cell: string;
  readonly tote: string;
  readonly from: Spot;
  readonly to: Spot;
}

/** Sends an idle tote bot from one cell's outgoing shelf to a cell's incoming shelf. */
export interface CarryTote {
  readonly type: 'CarryTote';
  readonly bot: string;
  readonly tote: string;
  readonly from: Spot;
  readonly to: Spot;
}

/** Asks for a CellReport, or for a HubReport if no cell is named. */
export interface ReportState {
  readonly type: 'ReportState';
  readonly cell: string;
  /** Any number. The report repeats it. */
  readonly request: number;
}

/** To the hub: a rack waits in the yard. */
export interface RackArrived {
  readonly type: 'RackArrived';
  readonly rack: string;
  readonly manifest: readonly StowedTote[];
}

/** To the hub: no more racks will arrive, unless an MES announces some. */
export interface ArrivalsEnded {
  readonly type: 'ArrivalsEnded';
}

/** To the hub. */
export interface RackUnloaded {
  readonly type: 'RackUnloaded';
  readonly rack: string;
  readonly door: string;
}

/** To the hub, and to the cell if the place is in one: the place is free again. */
export interface RackLifted {
  readonly type: 'RackLifted';
  readonly rack: string;
  readonly place: string;
  readonly mover: string;
}

/** To the hub: the mover has put the rack down and is idle. */
export interface RackPlaced {
  readonly type: 'RackPlaced';
  readonly rack: string;
  readonly place: string;
  readonly mover: string;
}

/** To a cell: a rack now stands at one of its positions. */
export interface RackDocked {
  readonly type: 'RackDocked';
  readonly rack: string;
  readonly place: string;
  readonly manifest: readonly StowedTote[];
}

/** To the hub: the rack has left the building and the door is free again. */
export interface RackShipped {
  readonly type: 'RackShipped';
  readonly rack: string;
  readonly door: string;
  /** The rack's label. */
  readonly destination: string;
  readonly totes: readonly string[];
}

/** To a cell: its robot has finished a move and is idle. */
export interface ToteMoved {
  readonly type: 'ToteMoved';
  readonly tote: string;
  readonly from: Spot;
  readonly to: Spot;
}

/** To a cell: a bot has taken a tote from its outgoing shelf. */
export interface ToteCollected {
  readonly type: 'ToteCollected';
  readonly bot: string;
  readonly tote: string;
  readonly from: Spot;
}

/** To the hub and to the cell: a bot has put a tote on the incoming shelf and is idle. */
export interface ToteDelivered {
  readonly type: 'ToteDelivered';
  readonly bot: string;
  readonly tote: Tote;
  readonly to: Spot;
}

/** To a cell: the robot could not grip the tote, which is where it was. The robot is idle. */
export interface PickFailed {
  readonly type: 'PickFailed';
  readonly tote: string;
  readonly from: Spot;
}

/** To a cell: the tote's label is not what the manifest said. It is where it was, and the robot idle. */
export interface WrongTote {
  readonly type: 'WrongTote';
  /** As its label has it. */
  readonly tote: Tote;
  readonly from: Spot;
}

/** To the hub: all racks, totes and vehicles. It tells of everything that was observed before it. */
export interface HubReport {
  readonly type: 'HubReport';
  readonly request: number;
  readonly arrivalsEnded: boolean;
  readonly racks: readonly RackState[];
  readonly looseTotes: readonly LooseTote[];
  readonly rackMovers: readonly VehicleState[];
  readonly toteBots: readonly VehicleState[];
}

/** To a cell: what stands at its positions and lies on its shelves. */
export interface CellReport {
  readonly type: 'CellReport';
  readonly request: number;
  readonly racks: readonly RackState[];
  readonly looseTotes: readonly LooseTote[];
  /** Where the robot is, or will be after its move. */
  readonly robotBerth: Berth;
  readonly robotSlot: number;
  readonly isMoving: boolean;
}

export interface RackState {
  readonly id: string;
  /** Its label. Empty for a strip rack. */
  readonly destination: string;
  /** Where it stands. Empty in the yard, in a rack store and on a mover. */
  readonly place: string;
  /** The mover or door that has been told to handle it, and where that will leave it. Else empty. */
  readonly handler: string;
  readonly to: string;
  readonly manifest: readonly StowedTote[];
}

/** A tote on a shelf or on a bot. */
export interface LooseTote {
  readonly tote: Tote;
  /** Absent on a bot. */
  readonly at?: Spot;
  /** The bot that has been sent for it, and where that will put it. */
  readonly bot?: string;
  readonly to?: Spot;
}

export interface VehicleState {
  readonly id: string;
  /** Where it last picked up or put down. */
  readonly at: FloorPoint;
  readonly isBusy: boolean;
}

/** Where a robot's gripper is. */
export interface Pose {
  readonly berth: Berth;
  readonly slot: number;
}

/** What a robot at motion detail has been told to do. Both slots are kept for it until it is done. */
export interface MoveOrder {
  readonly tote: string;
  readonly pick: Pose;
  readonly drop: Pose;
}

/** To a robot: its cell has sent a MoveTote, and the interlocks have passed it. */
export interface MoveOrdered {
  readonly type: 'MoveOrdered';
  readonly order: MoveOrder;
}

/** Drives along the aisle. The arm may move meanwhile. */
export interface DrivePlatform {
  readonly type: 'DrivePlatform';
  readonly robot: string;
  readonly station: number;
}

/** Brings the gripper before a slot of the north or the south row. */
export interface MoveArm {
  readonly type: 'MoveArm';
  readonly robot: string;
  readonly row: number;
  readonly slot: number;
}

/** Draws the ordered tote out of its slot. Platform and arm must be at rest there. */
export interface GripTote {
  readonly type: 'GripTote';
  readonly robot: string;
}

/** Puts the tote into the ordered slot. Platform and arm must be at rest there. */
export interface ReleaseTote {
  readonly type: 'ReleaseTote';
  readonly robot: string;
}

/** Ends the order of a robot that is at rest without the tote. Its cell gets PickFailed or WrongTote. */
export interface AbandonMove {
  readonly type: 'AbandonMove';
  readonly robot: string;
}

/** Asks for a RobotReport. */
export interface ReportRobot {
  readonly type: 'ReportRobot';
  readonly robot: string;
}

/** To a robot. */
export interface PlatformStopped {
  readonly type: 'PlatformStopped';
  readonly station: number;
}

/** To a robot. */
export interface ArmStopped {
  readonly type: 'ArmStopped';
  readonly row: number;
  readonly slot: number;
}

/** To a robot. */
export interface ToteGripped {
  readonly type: 'ToteGripped';
  readonly tote: string;
}

/** To a robot: the tote is where it was. */
export interface GripFailed {
  readonly type: 'GripFailed';
  readonly tote: string;
  /** Its label is not what the manifest said, so another try would fail too. */
  readonly isWrongTote: boolean;
}

/** To a robot: the order is done. Its cell gets ToteMoved. */
export interface ToteReleased {
  readonly type: 'ToteReleased';
  readonly tote: string;
}

/** To a robot. It tells of everything that was observed before it. */
export interface RobotReport {
  readonly type: 'RobotReport';
  readonly order?: MoveOrder;
  /** Where each axis last stopped. */
  readonly pose: Pose;
  readonly isHolding: boolean;
  readonly isMoving: boolean;
}

/** All that it takes to start a simulated hub where this one stands. Only the report is required. */
export interface HubCensus {
  readonly report: HubReport;
  /** Those that have arrived or are announced. Shipped totes without one are left out of the KPIs. */
  readonly records: readonly RackRecord[];
}

export interface RackRecord {
  readonly id: string;
  readonly arrivalMicros: number;
  /** By an MES, as against the scenario's own demand. */
  readonly isAnnounced: boolean;
  readonly totes: readonly ToteRecord[];
}

export interface ToteRecord {
  readonly tote: Tote;
  readonly arrivalMicros: number;
  readonly parcels: number;
  readonly shippedMicros?: number;
}

/** To a cell: work is coming. */
export interface OpenCell {
  readonly type: 'OpenCell';
}

/** To a cell: finish what is booked and hand over every stack rack. */
export interface CloseCell {
  readonly type: 'CloseCell';
}

/** To a cell: the next rack to dock at this stack position collects totes for this destination. */
export interface AssignStack {
  readonly type: 'AssignStack';
  /** Names the stack from now on, as its rack may not have been fetched yet. */
  readonly stack: number;
  readonly place: string;
  readonly destination: string;
}

/** To a cell: hand this stack rack over once the totes booked on it are in, full or not. */
export interface ReleaseStack {
  readonly type: 'ReleaseStack';
  readonly stack: number;
}

/** Promises a tote a slot in a stack rack. */
export interface Booking {
  readonly tote: string;
  readonly stack: number;
}

/** To a cell: take these totes out of a rack that is at, or on its way to, a strip position. */
export interface StripRack {
  readonly type: 'StripRack';
  readonly rack: string;
  /** For the cell's own stacks. */
  readonly bookings: readonly Booking[];
  /** For its outgoing shelf. */
  readonly transfers: readonly string[];
}

/** To a cell: a tote from another cell will arrive on the incoming shelf. */
export interface ExpectTote {
  readonly type: 'ExpectTote';
  readonly booking: Booking;
}

/** To the hub: the rack holds nothing more for this cell, and the robot will leave it alone. */
export interface StripRackDepleted {
  readonly type: 'StripRackDepleted';
  readonly rack: string;
}

/** To the hub: the stack rack cannot be improved, and the robot will leave it alone. */
export interface StackRackFinished {
  readonly type: 'StackRackFinished';
  readonly stack: number;
}

/** To the hub: the robot has put a tote on the outgoing shelf, or taken one from the incoming shelf. */
export interface TransferToteMoved {
  readonly type: 'TransferToteMoved';
  readonly tote: string;
  readonly spot: Spot;
}

/** To the hub: the cell has had nothing to do for a while. */
export interface CellIdle {
  readonly type: 'CellIdle';
  readonly cell: string;
}

/** To the hub: a tote is for another destination than it was booked for, and stays in its rack. */
export interface BookingVoided {
  readonly type: 'BookingVoided';
  readonly rack: string;
  readonly tote: Tote;
}

/** To a cell: a tote that it was told to expect will not come. */
export interface ForgetTote {
  readonly type: 'ForgetTote';
  readonly tote: string;
}

/** To the hub: the cell has lost track, and does nothing until it has been halted. */
export interface CellLost {
  readonly type: 'CellLost';
  readonly cell: string;
}

/** To a cell: forget every stack and booking, as the hub will plan anew. */
export interface HaltCell {
  readonly type: 'HaltCell';
  readonly request: number;
}

/** To the hub: the cell has done so, is closed, and its robot stands still. */
export interface CellHalted {
  readonly type: 'CellHalted';
  readonly cell: string;
  readonly request: number;
}

/** A point on the floor, measured from its north-west corner. */
export interface FloorPoint {
  readonly xMeters: number;
  readonly yMeters: number;
}

/** Holds one rack. A rack store holds any number of empty ones. */
export interface RackPlace {
  readonly id: string;
  readonly at: FloorPoint;
}

/** Where a place is along the robot's aisle. */
export interface Berth {
  /** 0 for the transfer shelves, then 1 to 4 for the rack positions. */
  readonly station: number;
  /** 0 north of the aisle, 1 south of it. */
  readonly row: number;
}

export interface CellPlace {
  readonly id: string;
  readonly at: FloorPoint;
  readonly berth: Berth;
}

export interface CellLayout {
  readonly id: string;
  readonly stripPositions: readonly CellPlace[];
  readonly stackPositions: readonly CellPlace[];
  readonly outgoingShelf: CellPlace;
  readonly incomingShelf: CellPlace;
  /** Slots on each shelf. */
  readonly shelfSlots: number;
}

export interface RackShape {
  readonly levels: number;
  readonly sides: number;
}

/** A rack mover or a tote bot. */
export interface Vehicle {
  readonly id: string;
  readonly start: FloorPoint;
}

/** The hub as built. The hub controller is told this before its first turn. */
export interface HubLayout {
  readonly rack: RackShape;
  readonly receivingDoors: readonly RackPlace[];
  readonly inboundStaging: readonly RackPlace[];
  readonly cells: readonly CellLayout[];
  readonly bufferPositions: readonly RackPlace[];
  readonly outboundStaging: readonly RackPlace[];
  readonly shippingDoors: readonly RackPlace[];
  readonly rackStores: readonly RackPlace[];
  readonly rackMovers: readonly Vehicle[];
  readonly toteBots: readonly Vehicle[];
}

export interface MotionTime {
  readonly emptyMicros: number;
  readonly loadedMicros: number;
}

/** A time for every motion that a robot can make. Cell controllers are told this too. */
export interface RobotTimes {
  readonly rack: RackShape;
  /** By the number of stations travelled. */
  readonly travel: readonly MotionTime[];
  /**
   * Nested, outermost first: same row then across the aisle; the change of side from 1 - sides to
   * sides - 1; the change of level from 1 - levels to levels - 1.
   */
  readonly arm: readonly MotionTime[];
}
