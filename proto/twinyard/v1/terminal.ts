// Generated from the .proto file of the same name by `npm run generate`.

/** From the dispatcher to the plant. */
export type TerminalCommand =
  DockTruck | SendTruck | CallTruck | CarryPallet | ChargeForklift | ReportTerminal | ParkTruck;

/** From the plant to the dispatcher. */
export type TerminalObservation =
  | TruckArrived
  | InboundEnded
  | TruckDocked
  | TruckDue
  | TruckLeft
  | PalletLifted
  | PalletPlaced
  | ForkliftPlugged
  | ForkliftCharged
  | TerminalReport
  | TruckParked;

export interface Pallet {
  readonly id: string;
  readonly destination: string;
}

/** Where a pallet can be: in the area of a dock, or in the truck at its door. */
export interface PalletPlace {
  readonly dock: string;
  readonly isInTruck: boolean;
}

/** Brings a truck from the yard to a free door: an inbound one to an unloading dock, and else to a loading dock. */
export interface DockTruck {
  readonly type: 'DockTruck';
  readonly truck: string;
  readonly dock: string;
}

/** Sends a truck off, from its door or from the yard. An inbound one must be empty. */
export interface SendTruck {
  readonly type: 'SendTruck';
  readonly truck: string;
}

/** Sends a truck from its door back to the yard, with what it holds. */
export interface ParkTruck {
  readonly type: 'ParkTruck';
  readonly truck: string;
}

/** Asks for an empty outbound truck, which arrives after the terminal's call time. */
export interface CallTruck {
  readonly type: 'CallTruck';
  readonly destination: string;
}

/** Has a free worker take a pallet on an idle forklift to a place with room. */
export interface CarryPallet {
  readonly type: 'CarryPallet';
  readonly forklift: string;
  readonly pallet: string;
  readonly to: PalletPlace;
}

/** Has a free worker drive an idle forklift to a free charger, where it stays until it is full. */
export interface ChargeForklift {
  readonly type: 'ChargeForklift';
  readonly forklift: string;
  readonly station: string;
}

/** Asks for a TerminalReport. */
export interface ReportTerminal {
  readonly type: 'ReportTerminal';
}

/** It waits in the yard. */
export interface TruckArrived {
  readonly type: 'TruckArrived';
  readonly truck: TruckState;
}

/** No more inbound trucks will arrive. */
export interface InboundEnded {
  readonly type: 'InboundEnded';
}

/** Forklifts may go into it now. */
export interface TruckDocked {
  readonly type: 'TruckDocked';
  readonly truck: string;
}

/** An outbound truck's time to depart has come. It stays until it is sent off. */
export interface TruckDue {
  readonly type: 'TruckDue';
  readonly truck: string;
}

/** Its door is free again, and the pallets in it are delivered. */
export interface TruckLeft {
  readonly type: 'TruckLeft';
  readonly truck: string;
}

/** It waits in the yard again, and its door is free. */
export interface TruckParked {
  readonly type: 'TruckParked';
  readonly truck: string;
}

/** The pallet's place is free again. */
export interface PalletLifted {
  readonly type: 'PalletLifted';
  readonly pallet: string;
  readonly forklift: string;
}

/** The forklift and its worker are free. */
export interface PalletPlaced {
  readonly type: 'PalletPlaced';
  readonly pallet: string;
  readonly forklift: string;
  /** What is left in its battery, from 0 to 1. */
  readonly charge: number;
}

/** It is at its charger, and its worker is free. */
export interface ForkliftPlugged {
  readonly type: 'ForkliftPlugged';
  readonly forklift: string;
}

/** It is full and idle, and its charger is free. */
export interface ForkliftCharged {
  readonly type: 'ForkliftCharged';
  readonly forklift: string;
}

/** It tells of everything that was observed before it. */
export interface TerminalReport {
  readonly type: 'TerminalReport';
  readonly inboundEnded: boolean;
  /** In the yard or at a door, in order of arrival. */
  readonly trucks: readonly TruckState[];
  /** Outbound trucks that have yet to arrive. */
  readonly expectedTrucks: readonly TruckState[];
  readonly areas: readonly AreaState[];
  readonly forklifts: readonly ForkliftState[];
}

export interface TruckState {
  readonly id: string;
  /** Empty for an inbound truck. */
  readonly destination: string;
  /** In pallets. */
  readonly capacity: number;
  readonly pallets: readonly Pallet[];
  /** By CallTruck, as against the timetable. */
  readonly isCalled: boolean;
  readonly departureMicros?: number;
  /** Empty in the yard. */
  readonly dock: string;
  /** One of expected, waiting, docking, docked, parking and leaving. */
  readonly phase: string;
  readonly isDue: boolean;
}

/** One that holds any pallets. They are in order of coming. */
export interface AreaState {
  readonly dock: string;
  readonly pallets: readonly Pallet[];
}

export interface ForkliftState {
  readonly id: string;
  /** Where it last stopped, as an index into the layout's distances. */
  readonly stop: number;
  readonly charge: number;
  readonly carriage?: Carriage;
  /** Where it has been sent to charge. Else empty. */
  readonly station: string;
  readonly isPlugged: boolean;
}

/** A pallet that a forklift has been sent for. Until it is lifted, it is also listed where it is. */
export interface Carriage {
  readonly pallet: Pallet;
  readonly from: PalletPlace;
  readonly to: PalletPlace;
  readonly isLifted: boolean;
}

export interface DockLayout {
  readonly id: string;
  readonly isUnloading: boolean;
  /** Of its area, in pallets. */
  readonly capacity: number;
  /** Indexes into the layout's distances. */
  readonly doorStop: number;
  readonly areaStop: number;
}

export interface StationLayout {
  readonly id: string;
  readonly chargers: number;
  readonly stop: number;
}

/** The terminal as built. The dispatcher is told this before its first turn. */
export interface TerminalLayout {
  readonly docks: readonly DockLayout[];
  readonly stations: readonly StationLayout[];
  /** By the stop where it begins. */
  readonly distances: readonly StopDistances[];
  readonly workers: number;
  /** Of a truck that is called. */
  readonly truckCapacity: number;
}

export interface StopDistances {
  /** The shortest way to each stop. */
  readonly centimeters: readonly number[];
}
