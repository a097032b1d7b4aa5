import type {
  DockLayout,
  StationLayout,
  TerminalCommand,
  TerminalObservation,
} from '../../proto/twinyard/v1/terminal.ts';
import type { ArrivalSource, Level, PartStates, Sample, Simulation, Tally } from '../index.ts';
import type { PlannedTruck, Shipment, TerminalConfig } from './config.ts';
import type { ForkliftEvent } from './forklifts.ts';
import type { TruckEvent } from './trucks.ts';

export interface TerminalPlantTypes {
  config: TerminalConfig;
  state: TerminalState;
  command: TerminalCommand;
  observation: TerminalObservation;
  event: TruckEvent | ForkliftEvent | { readonly type: 'warmupEnded' };
}

export type TerminalSimulation = Simulation<TerminalPlantTypes>;

/** A shipment that has arrived. */
interface Consignment {
  readonly shipment: Shipment;
  readonly arrivalMicros: number;
  palletsLeft: number;
  deliveredMicros: number | null;
  /** The truck that took the shipment's last pallet. */
  lastTruck: string;
}

interface Departure {
  readonly plan: PlannedTruck;
  readonly leftMicros: number;
  readonly pallets: number;
  /** For a truck with a time to depart: the pallets on site that it had room for, and left without. */
  readonly missedPallets: number;
}

export interface Pallet {
  readonly id: string;
  readonly consignment: Consignment;
  /** The truck or area that holds the pallet. Null while it is on a forklift. */
  holder: Holder | null;
  /** The forklift that has been sent for the pallet. */
  claimedBy: string | null;
}

interface Storage {
  readonly capacity: number;
  /** The pallets, in the order in which they were put down. */
  readonly pallets: Pallet[];
  /** The number of pallets that are on their way here. */
  awaited: number;
}

export interface Truck extends Storage {
  readonly form: 'truck';
  readonly plan: PlannedTruck;
  readonly isCalled: boolean;
  phase: 'expected' | 'waiting' | 'docking' | 'docked' | 'parking' | 'leaving';
  isDue: boolean;
  dock: Dock | null;
  /** When the truck came to the yard, and later when it went to its door. */
  sinceMicros: number;
  /** The forklift that works in the truck, which has room for only one. */
  claimedBy: string | null;
}

/** A door, and the area behind it. */
export interface Dock extends Storage {
  readonly form: 'area';
  readonly layout: DockLayout;
  truck: Truck | null;
}

export type Holder = Truck | Dock;

interface Carriage {
  readonly kind: 'unload' | 'handle' | 'load';
  readonly pallet: Pallet;
  readonly from: Holder;
  readonly to: Holder;
}

interface Station {
  readonly layout: StationLayout;
  /** The number of forklifts that are at the station's chargers, or on their way to one. */
  forklifts: number;
}

export interface Forklift {
  readonly id: string;
  /** The stop at which the forklift last stood. */
  stop: number;
  kwh: number;
  carriage: Carriage | null;
  station: Station | null;
  isPlugged: boolean;
  /** When the forklift's task began. */
  startMicros: number;
}

/** The terminal's levels, with their kinds as the tally takes them. */
export const LEVELS = {
  pallets: 'level',
  waitingTrucks: 'level',
  carryingForklifts: 'level',
  chargingForklifts: 'level',
  workers: 'level',
  unloadingDoors: 'level',
  loadingDoors: 'level',
  storedPallets: 'level',
  stagedPallets: 'level',
} as const;

/** The terminal's totals since the warm-up ended. */
export const TOTALS = {
  loadedMeters: 'total',
  emptyMeters: 'total',
  handlingMeters: 'total',
  handlings: 'total',
  carriages: 'total',
  carriageMicros: 'total',
  kwh: 'total',
  charges: 'total',
  dockedInbound: 'total',
  inboundWaitMicros: 'total',
  outboundTrucks: 'total',
  calledTrucks: 'total',
  missedPallets: 'total',
  outboundCapacity: 'total',
  deliveredPallets: 'total',
  revenue: 'total',
} as const;

export interface TerminalState {
  readonly config: TerminalConfig;
  readonly shipments: number;
  deliveredShipments: number;
  /** The trucks that come by themselves, as against those that are called. */
  readonly timetable: ArrivalSource<PlannedTruck>;
  inboundToCome: number;
  calls: number;
  /** The trucks that have arrived or been called, and have not left. */
  readonly trucks: Map<string, Truck>;
  readonly docks: Map<string, Dock>;
  readonly stations: Map<string, Station>;
  readonly forklifts: Map<string, Forklift>;
  /** The pallets on site, from their truck's arrival in the yard until they are delivered. */
  readonly pallets: Map<string, Pallet>;
  readonly consignments: Consignment[];
  readonly departures: Departure[];
  /** Trips, by the index of their first stop times the number of stops, plus that of their last. */
  readonly traffic: Map<number, number>;
  readonly levels: Tally<Record<keyof typeof LEVELS, Level>>;
  readonly totals: Tally<Record<keyof typeof TOTALS, number>>;
  /** The cycle times of the delivered shipments that arrived after the warm-up. */
  readonly cycles: Tally<{ micros: Sample }>;
}

export function createState(
  config: TerminalConfig,
  parts: PartStates<TerminalPlantTypes>,
): TerminalState {
  const { layout, trucks, forklifts } = config;
  const byId = <Layout extends { id: string }, Thing>(
    all: readonly Layout[],
    make: (each: Layout) => Thing,
  ): Map<string, Thing> => new Map(all.map((each) => [each.id, make(each)]));
  const homes =
    layout.stations.length > 0
      ? layout.stations.map(({ stop }) => stop)
      : [layout.docks.find((dock) => dock.isUnloading)!.areaStop];
  const fleet = forkliftNames(config).map((id, index) => ({
    id,
    stop: homes[index % homes.length]!,
  }));
  return {
    config,
    shipments: trucks.reduce((sum, truck) => sum + truck.shipments.length, 0),
    deliveredShipments: 0,
    timetable: parts.timetable,
    inboundToCome: trucks.filter(isInbound).length,
    calls: 0,
    trucks: new Map(),
    docks: byId(layout.docks, (dock) => ({
      form: 'area',
      layout: dock,
      capacity: dock.capacity,
      pallets: [],
      awaited: 0,
      truck: null,
    })),
    stations: byId(layout.stations, (station) => ({ layout: station, forklifts: 0 })),
    forklifts: byId(fleet, ({ id, stop }) => ({
      id,
      stop,
      kwh: forklifts.batteryKwh,
      carriage: null,
      station: null,
      isPlugged: false,
      startMicros: 0,
    })),
    pallets: new Map(),
    consignments: [],
    departures: [],
    traffic: new Map(),
    levels: parts.levels,
    totals: parts.totals,
    cycles: parts.cycles,
  };
}

export function createTruck(plan: PlannedTruck, isCalled: boolean): Truck {
  const unused = {
    pallets: [],
    awaited: 0,
    isDue: false,
    dock: null,
    sinceMicros: 0,
    claimedBy: null,
  };
  return { form: 'truck', plan, isCalled, capacity: plan.capacity, phase: 'expected', ...unused };
}

export function forkliftNames({ forklifts }: TerminalConfig): string[] {
  return Array.from({ length: forklifts.count }, (_, index) => `forklift-${index + 1}`);
}

export function isInbound({ destination }: PlannedTruck): boolean {
  return destination === '';
}

/** The dock of an area, or of a truck, which must be at its door. */
export function dockOf(holder: Holder): Dock {
  return holder.form === 'area' ? holder : holder.dock!;
}
