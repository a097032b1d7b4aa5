/** A forklift fetches a pallet from a truck or an area, and takes it to another. */
import { DISPATCHER, metersBetween, stopAt } from '../../proto/terminal-geometry.ts';
import type { CarryPallet, PalletPlace } from '../../proto/twinyard/v1/terminal.ts';
import { changeLevel, refuse } from '../index.ts';
import {
  arriveAt,
  assertCharged,
  drive,
  mount,
  readyForklift,
  spend,
  type ForkliftEvent,
} from './forklifts.ts';
import { chargeOf } from './report.ts';
import {
  dockOf,
  type Holder,
  type Pallet,
  type TerminalSimulation,
  type TerminalState,
} from './state.ts';
import { assertOpen, dockNamed } from './trucks.ts';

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
