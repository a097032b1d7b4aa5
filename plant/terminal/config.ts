import type { TerminalLayout } from '../../proto/twinyard/v1/terminal.ts';
import type { Distribution } from '../index.ts';
import type { Building } from './generate.ts';

export interface Shipment {
  readonly id: string;
  readonly destination: string;
  readonly pallets: number;
  readonly revenue: number;
}

/** A truck of the timetable. */
export interface PlannedTruck {
  readonly id: string;
  readonly arrivalMicros: number;
  /** Empty for an inbound truck. */
  readonly destination: string;
  readonly capacity: number;
  readonly departureMicros?: number | undefined;
  /** In order of unloading. */
  readonly shipments: readonly Shipment[];
}

export interface ForkliftSpec {
  readonly count: number;
  readonly metersPerSecond: Readonly<Record<'empty' | 'loaded', number>>;
  readonly pickTime: Distribution;
  readonly dropTime: Distribution;
  readonly kwhPerMeter: number;
  readonly kwhPerPallet: number;
  /** In a terminal without a station, no battery runs down. */
  readonly batteryKwh: number;
  readonly chargerKw: number;
}

interface EmissionFactors {
  readonly kgPerKwh: number;
  readonly buildingWattsPerSquareMeter: number;
  readonly waitingTruckKgPerHour: number;
}

export interface TerminalConfig {
  readonly layout: TerminalLayout;
  readonly building: Building;
  readonly forklifts: ForkliftSpec;
  readonly dockTime: Distribution;
  readonly undockTime: Distribution;
  readonly callTime: Distribution;
  readonly emissions: EmissionFactors;
  /** In order of arrival. */
  readonly trucks: readonly PlannedTruck[];
}

/** The pallets of a shipment of several are numbered. */
export function palletIdsOf({ id, pallets }: Shipment): string[] {
  return Array.from({ length: pallets }, (_, index) => (pallets === 1 ? id : `${id}/${index + 1}`));
}
