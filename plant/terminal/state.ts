import type {
  DockLayout,
  StationLayout,
  TerminalCommand,
  TerminalObservation,
} from '../../proto/twinyard/v1/terminal.ts';
import type { Simulation } from '../kernel/define-plant.ts';
import { createLevel, type Level } from '../kernel/level.ts';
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
  /** The one that took its last pallet. */
  lastTruck: string;
}

interface Departure {
  readonly plan: PlannedTruck;
  readonly leftMicros: number;
  readonly pallets: number;
  /** Of a truck with a time to depart: those on site that it had room for, and left without. */
  readonly missedPallets: number;
}

export interface Pallet {
  readonly id: string;
  readonly consignment: Consignment;
  /** Null on a forklift. */
  holder: Holder | null;
  /** The forklift that has been sent for it. */
  claimedBy: string | null;
}

interface Storage {
  readonly capacity: number;
  /** In order of coming. */
  readonly pallets: Pallet[];
  /** How many are on their way to it. */
  awaited: number;
}

export interface Truck extends Storage {
  readonly form: 'truck';
  readonly plan: PlannedTruck;
  readonly isCalled: boolean;
  phase: 'expected' | 'waiting' | 'docking' | 'docked' | 'parking' | 'leaving';
  isDue: boolean;
  dock: Dock | null;
  /** When it came to the yard, and later when to its door. */
  sinceMicros: number;
  /** There is room for one forklift. */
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
  /** Those at its chargers, or on their way to one. */
  forklifts: number;
}

export interface Forklift {
  readonly id: string;
  /** Where it last stopped. */
  stop: number;
  kwh: number;
  carriage: Carriage | null;
  station: Station | null;
  isPlugged: boolean;
  /** Of its task. */
  startMicros: number;
}

const LEVELS = [
  'pallets',
  'waitingTrucks',
  'carryingForklifts',
  'chargingForklifts',
  'workers',
  'unloadingDoors',
  'loadingDoors',
  'storedPallets',
  'stagedPallets',
] as const;

const TOTALS = [
  'loadedMeters',
  'emptyMeters',
  'handlingMeters',
  'handlings',
  'carriages',
  'carriageMicros',
  'kwh',
  'charges',
  'dockedInbound',
  'inboundWaitMicros',
  'outboundTrucks',
  'calledTrucks',
  'missedPallets',
  'outboundCapacity',
  'deliveredPallets',
  'revenue',
] as const;

export interface TerminalState {
  readonly config: TerminalConfig;
  readonly shipments: number;
  deliveredShipments: number;
  /** How many of `config.trucks` have arrived. */
  arrivedTrucks: number;
  inboundToCome: number;
  calls: number;
  /** Those that have arrived or been called, and not left. */
  readonly trucks: Map<string, Truck>;
  readonly docks: Map<string, Dock>;
  readonly stations: Map<string, Station>;
  readonly forklifts: Map<string, Forklift>;
  /** From their truck's arrival in the yard until they are delivered. */
  readonly pallets: Map<string, Pallet>;
  readonly consignments: Consignment[];
  readonly departures: Departure[];
  /** Trips, by the index of their first stop times the number of stops, plus that of their last. */
  readonly traffic: Map<number, number>;
  readonly levels: Readonly<Record<(typeof LEVELS)[number], Level>>;
  /** Since the warm-up ended. */
  totals: Record<(typeof TOTALS)[number], number>;
  measuredFromMicros: number;
}

export function createState(config: TerminalConfig): TerminalState {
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
    arrivedTrucks: 0,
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
    levels: recordOf(LEVELS, createLevel),
    totals: noTotals(),
    measuredFromMicros: 0,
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

export function noTotals(): TerminalState['totals'] {
  return recordOf(TOTALS, () => 0);
}

export function forkliftNames({ forklifts }: TerminalConfig): string[] {
  return Array.from({ length: forklifts.count }, (_, index) => `forklift-${index + 1}`);
}

export function isInbound({ destination }: PlannedTruck): boolean {
  return destination === '';
}

/** A truck must be at its door. */
export function dockOf(holder: Holder): Dock {
  return holder.form === 'area' ? holder : holder.dock!;
}

function recordOf<Key extends string, Value>(
  keys: readonly Key[],
  make: () => Value,
): Record<Key, Value> {
  return Object.fromEntries(keys.map((key) => [key, make()])) as Record<Key, Value>;
}
