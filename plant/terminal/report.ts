/** The terminal's whole observable state. */
import type {
  ForkliftState,
  Pallet as Label,
  PalletPlace,
  TerminalReport,
  TruckState,
} from '../../proto/twinyard/v1/terminal.ts';
import {
  createTruck,
  dockOf,
  isInbound,
  type Forklift,
  type Holder,
  type Pallet,
  type TerminalState,
  type Truck,
} from './state.ts';

export function terminalReport(state: TerminalState): TerminalReport {
  const known = [...state.trucks.values()];
  const { items, arrived } = state.timetable;
  const planned = items.slice(arrived).filter((plan) => !isInbound(plan));
  return {
    type: 'TerminalReport',
    inboundEnded: state.inboundToCome === 0,
    trucks: known.filter(({ phase }) => phase !== 'expected').map(truckState),
    expectedTrucks: [
      ...known.filter(({ phase }) => phase === 'expected'),
      ...planned.map((plan) => createTruck(plan, false)),
    ].map(truckState),
    areas: [...state.docks].flatMap(([dock, { pallets }]) =>
      pallets.length > 0 ? { dock, pallets: pallets.map(labelOf) } : [],
    ),
    forklifts: [...state.forklifts.values()].map((forklift) => forkliftState(state, forklift)),
  };
}

export function truckState({ plan, pallets, isCalled, dock, phase, isDue }: Truck): TruckState {
  const { id, destination, capacity, departureMicros } = plan;
  const departure = departureMicros !== undefined && { departureMicros };
  return {
    id,
    destination,
    capacity,
    pallets: pallets.map(labelOf),
    isCalled,
    ...departure,
    dock: dock?.layout.id ?? '',
    phase,
    isDue,
  };
}

export function chargeOf({ config }: TerminalState, { kwh }: Forklift): number {
  return kwh / config.forklifts.batteryKwh;
}

function forkliftState(state: TerminalState, forklift: Forklift): ForkliftState {
  const { id, stop, carriage, station, isPlugged } = forklift;
  const task = carriage && {
    carriage: {
      pallet: labelOf(carriage.pallet),
      from: placeOf(carriage.from),
      to: placeOf(carriage.to),
      isLifted: carriage.pallet.holder === null,
    },
  };
  return {
    id,
    stop,
    charge: chargeOf(state, forklift),
    ...task,
    station: station?.layout.id ?? '',
    isPlugged,
  };
}

function placeOf(holder: Holder): PalletPlace {
  return { dock: dockOf(holder).layout.id, isInTruck: holder.form === 'truck' };
}

function labelOf({ id, consignment }: Pallet): Label {
  return { id, destination: consignment.shipment.destination };
}
