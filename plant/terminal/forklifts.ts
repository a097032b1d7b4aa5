/** Forklifts carry pallets on shortest ways, each with a worker, and go to charge. They pass through each other. */
import { DISPATCHER, metersBetween, stopAt } from '../../proto/terminal-geometry.ts';
import { HOUR, toMicros } from '../../proto/time.ts';
import type { CarryPallet, ChargeForklift, PalletPlace } from '../../proto/twinyard/v1/terminal.ts';
import { refuse } from '../kernel/define-plant.ts';
import { drawMicros, type Distribution } from '../kernel/distributions.ts';
import { changeLevel } from '../kernel/level.ts';
import { chargeOf } from './report.ts';
import {
  dockOf,
  type Forklift,
  type Holder,
  type Pallet,
  type TerminalSimulation,
  type TerminalState,
  type Truck,
} from './state.ts';
import { dockNamed } from './trucks.ts';

/** The end of a drive and of what is done there, or of charging. */
export interface ForkliftEvent {
  readonly type: 'lifted' | 'placed' | 'plugged' | 'charged';
  readonly forklift: Forklift;
  readonly stop: number;
  readonly driveMicros: number;
  readonly workMicros: number;
}

export function carryPallet(
  state: TerminalState,
  command: CarryPallet,
  simulation: TerminalSimulation,
): void {
  const { layout, forklifts: spec } = state.config;
  const forklift = readyForklift(state, command.forklift);
  const pallet =
    state.pallets.get(command.pallet) ?? refuse(`pallet ${command.pallet} is not here`);
  if (pallet.claimedBy !== null) {
    refuse(`${pallet.claimedBy} has been sent for pallet ${pallet.id}`);
  }
  const from = pallet.holder!;
  if (from.form === 'truck') assertOpen(from);
  const to = holderWithRoom(state, command.to, pallet);
  if (to === from) refuse(`pallet ${pallet.id} is there already`);
  const meters =
    metersBetween(layout, forklift.stop, stopOf(from)) +
    metersBetween(layout, stopOf(from), stopOf(to));
  assertCharged(state, forklift, meters * spec.kwhPerMeter + spec.kwhPerPallet);

  const kind = dockOf(from) !== dockOf(to) ? 'handle' : from.form === 'truck' ? 'unload' : 'load';
  forklift.carriage = { kind, pallet, from, to };
  pallet.claimedBy = forklift.id;
  to.awaited++;
  for (const holder of [from, to]) if (holder.form === 'truck') holder.claimedBy = forklift.id;
  changeLevel(state.levels.carryingForklifts, 1, simulation.nowMicros);
  mount(state, forklift, simulation);
  drive(state, 'lifted', forklift, stopOf(from), spec.pickTime, simulation);
}

export function liftPallet(
  state: TerminalState,
  event: ForkliftEvent,
  simulation: TerminalSimulation,
): void {
  const { forklift } = event;
  const { pallet, from, to } = forklift.carriage!;
  state.totals.emptyMeters += arriveAt(state, event);
  spend(state, forklift, state.config.forklifts.kwhPerPallet);
  from.pallets.splice(from.pallets.indexOf(pallet), 1);
  pallet.holder = null;
  noteChange(state, from, -1, simulation);
  simulation.emit(DISPATCHER, { type: 'PalletLifted', pallet: pallet.id, forklift: forklift.id });
  drive(state, 'placed', forklift, stopOf(to), state.config.forklifts.dropTime, simulation);
}

export function placePallet(
  state: TerminalState,
  event: ForkliftEvent,
  simulation: TerminalSimulation,
): void {
  const { totals, levels } = state;
  const { forklift } = event;
  const { id, startMicros } = forklift;
  const { kind, pallet, to } = forklift.carriage!;
  const meters = arriveAt(state, event);
  totals.loadedMeters += meters;
  totals.carriages++;
  totals.carriageMicros += simulation.nowMicros - startMicros;
  if (kind === 'handle') {
    totals.handlings++;
    totals.handlingMeters += meters;
  }

  to.awaited--;
  to.pallets.push(pallet);
  pallet.holder = to;
  pallet.claimedBy = forklift.carriage = null;
  noteChange(state, to, 1, simulation);
  changeLevel(levels.carryingForklifts, -1, simulation.nowMicros);
  changeLevel(levels.workers, -1, simulation.nowMicros);
  simulation.completeTask({ resource: id, kind, subject: pallet.id, startMicros });
  simulation.emit(DISPATCHER, {
    type: 'PalletPlaced',
    pallet: pallet.id,
    forklift: id,
    charge: chargeOf(state, forklift),
  });
}

export function chargeForklift(
  state: TerminalState,
  command: ChargeForklift,
  simulation: TerminalSimulation,
): void {
  const { layout, forklifts: spec } = state.config;
  const forklift = readyForklift(state, command.forklift);
  const station =
    state.stations.get(command.station) ?? refuse(`there is no station ${command.station}`);
  const { stop, chargers } = station.layout;
  if (station.forklifts === chargers) refuse(`${command.station} has no free charger`);
  assertCharged(state, forklift, metersBetween(layout, forklift.stop, stop) * spec.kwhPerMeter);

  station.forklifts++;
  forklift.station = station;
  changeLevel(state.levels.chargingForklifts, 1, simulation.nowMicros);
  mount(state, forklift, simulation);
  drive(state, 'plugged', forklift, stop, null, simulation);
}

export function plugIn(
  state: TerminalState,
  event: ForkliftEvent,
  simulation: TerminalSimulation,
): void {
  const { forklift, stop } = event;
  const { batteryKwh, chargerKw } = state.config.forklifts;
  state.totals.emptyMeters += arriveAt(state, event);
  forklift.isPlugged = true;
  changeLevel(state.levels.workers, -1, simulation.nowMicros);
  simulation.emit(DISPATCHER, { type: 'ForkliftPlugged', forklift: forklift.id });
  const workMicros = Math.round((HOUR * (batteryKwh - forklift.kwh)) / chargerKw);
  simulation.schedule(workMicros, { type: 'charged', forklift, stop, driveMicros: 0, workMicros });
}

export function unplug(
  state: TerminalState,
  { forklift }: ForkliftEvent,
  simulation: TerminalSimulation,
): void {
  const { id, startMicros, station } = forklift;
  station!.forklifts--;
  Object.assign(forklift, {
    kwh: state.config.forklifts.batteryKwh,
    station: null,
    isPlugged: false,
  });
  state.totals.charges++;
  changeLevel(state.levels.chargingForklifts, -1, simulation.nowMicros);
  simulation.completeTask({
    resource: id,
    kind: 'charge',
    subject: station!.layout.id,
    startMicros,
  });
  simulation.emit(DISPATCHER, { type: 'ForkliftCharged', forklift: id });
}

function readyForklift(state: TerminalState, id: string): Forklift {
  const forklift = state.forklifts.get(id) ?? refuse(`there is no forklift ${id}`);
  if (forklift.carriage ?? forklift.station) refuse(`${id} is busy`);
  if (state.levels.workers.value === state.config.layout.workers) refuse('no worker is free');
  return forklift;
}

function holderWithRoom(
  state: TerminalState,
  place: PalletPlace,
  { id, consignment }: Pallet,
): Holder {
  const dock = dockNamed(state, place.dock);
  const holder = place.isInTruck
    ? (dock.truck ?? refuse(`there is no truck at ${place.dock}`))
    : dock;
  const name = holder.form === 'truck' ? `truck ${holder.plan.id}` : `the area of ${place.dock}`;
  if (holder.form === 'truck') {
    assertOpen(holder);
    const { destination } = consignment.shipment;
    if (holder.plan.destination !== destination) {
      refuse(`pallet ${id} is for ${destination}, and ${name} is not`);
    }
  }
  if (holder.pallets.length + holder.awaited === holder.capacity) refuse(`${name} is full`);
  return holder;
}

function assertOpen({ plan, phase, claimedBy }: Truck): void {
  if (phase !== 'docked') refuse(`truck ${plan.id} is ${phase}`);
  if (claimedBy !== null) refuse(`${claimedBy} is working on truck ${plan.id}`);
}

function assertCharged({ stations }: TerminalState, forklift: Forklift, kwh: number): void {
  if (stations.size > 0 && kwh > forklift.kwh) {
    refuse(`the battery of ${forklift.id} is too low for that`);
  }
}

function mount(state: TerminalState, forklift: Forklift, { nowMicros }: TerminalSimulation): void {
  forklift.startMicros = nowMicros;
  changeLevel(state.levels.workers, 1, nowMicros);
}

function drive(
  { config: { layout, forklifts } }: TerminalState,
  type: ForkliftEvent['type'],
  forklift: Forklift,
  stop: number,
  work: Distribution | null,
  simulation: TerminalSimulation,
): void {
  const speed = forklifts.metersPerSecond[type === 'placed' ? 'loaded' : 'empty'];
  const driveMicros = toMicros(metersBetween(layout, forklift.stop, stop) / speed);
  const workMicros = work ? drawMicros(work, () => simulation.random(forklift.id, type)) : 0;
  simulation.schedule(driveMicros + workMicros, { type, forklift, stop, driveMicros, workMicros });
}

/** Returns the metres that it has driven. */
function arriveAt(state: TerminalState, { forklift, stop }: ForkliftEvent): number {
  const { layout, forklifts } = state.config;
  const meters = metersBetween(layout, forklift.stop, stop);
  const trip = forklift.stop * layout.distances.length + stop;
  state.traffic.set(trip, (state.traffic.get(trip) ?? 0) + 1);
  forklift.stop = stop;
  spend(state, forklift, meters * forklifts.kwhPerMeter);
  return meters;
}

function spend({ totals, stations }: TerminalState, forklift: Forklift, kwh: number): void {
  totals.kwh += kwh;
  if (stations.size > 0) forklift.kwh -= kwh;
}

/** A forklift has taken a pallet from the holder or brought it one, and is done with it. */
function noteChange(
  { levels }: TerminalState,
  holder: Holder,
  change: number,
  { nowMicros }: TerminalSimulation,
): void {
  if (holder.form === 'truck') holder.claimedBy = null;
  else {
    changeLevel(
      holder.layout.isUnloading ? levels.storedPallets : levels.stagedPallets,
      change,
      nowMicros,
    );
  }
}

function stopOf(holder: Holder): number {
  return stopAt(dockOf(holder).layout, holder.form === 'truck');
}
