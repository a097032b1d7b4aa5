import { HUB, slotCount } from '../../proto/hub-geometry.ts';
import type { CarryRack, FetchEmptyRack } from '../../proto/twinyard/v1/hub.ts';
import { refuse } from '../index.ts';
import { beginTrip, endTrip, legMicros } from './fleet.ts';
import { freePlace, idleVehicle, restingRack } from './interlocks.ts';
import {
  createHolder,
  manifestOf,
  totesIn,
  type HubSimulation,
  type HubState,
  type Place,
  type Rack,
  type Vehicle,
} from './state.ts';

export interface RackTrip {
  readonly mover: Vehicle<RackTrip>;
  readonly rack: Rack;
  readonly from: Place;
  readonly to: Place;
  readonly startMicros: number;
}

export type RackMoverEvent =
  | { readonly type: 'rackLifted'; readonly trip: RackTrip }
  | { readonly type: 'rackLowered'; readonly trip: RackTrip };

export function carryRack(state: HubState, command: CarryRack, simulation: HubSimulation): void {
  const mover = idleVehicle(state.rackMovers, command.mover);
  const rack = restingRack(state, command.rack);
  const to = freePlace(state, command.to);
  checkFits(to, rack.label !== null);
  if (to.use === 'store' && totesIn(rack).length > 0) refuse(`rack ${rack.id} is not empty`);

  setOff(
    state,
    { mover, rack, from: rack.place, to, startMicros: simulation.nowMicros },
    simulation,
  );
}

export function fetchEmptyRack(
  state: HubState,
  command: FetchEmptyRack,
  simulation: HubSimulation,
): void {
  const mover = idleVehicle(state.rackMovers, command.mover);
  const from = state.places.get(command.store);
  if (from?.use !== 'store') refuse(`${command.store} is not a rack store`);
  const to = freePlace(state, command.to);
  checkFits(to, true);
  if (command.destination === '') refuse('an empty rack needs a destination for its label');

  do state.emptyRackSerial++;
  while (isTaken(state, `S${state.emptyRackSerial}`));
  const id = `S${state.emptyRackSerial}`;
  const { slots, claims } = createHolder(slotCount(state.config.layout.rack));
  const rack = { id, slots, claims, label: command.destination, place: null, claimedBy: null };
  state.racks.set(id, rack);
  setOff(state, { mover, rack, from, to, startMicros: simulation.nowMicros }, simulation);
}

export function liftRack(
  state: HubState,
  { trip }: RackMoverEvent,
  simulation: HubSimulation,
): void {
  const { mover, rack, from, to } = trip;
  mover.at = from.at;
  from.rack = null;
  rack.place = null;

  const lifted = { type: 'RackLifted', rack: rack.id, place: from.id, mover: mover.id } as const;
  simulation.emit(HUB, lifted);
  if (from.cell) simulation.emit(from.cell, lifted);
  const driveMicros = legMicros(state.config.rackMovers, mover, to.at);
  simulation.schedule(driveMicros, { type: 'rackLowered', trip });
}

export function lowerRack(
  state: HubState,
  { trip }: RackMoverEvent,
  simulation: HubSimulation,
): void {
  const { mover, rack, to, startMicros } = trip;
  endTrip(state.rackMovers, mover, to.at, simulation.nowMicros);
  rack.claimedBy = null;
  if (to.use === 'store') {
    state.racks.delete(rack.id);
  } else {
    to.awaits = null;
    to.rack = rack;
    rack.place = to;
  }

  simulation.completeTask({ resource: mover.id, kind: 'haul', subject: rack.id, startMicros });
  simulation.emit(HUB, { type: 'RackPlaced', rack: rack.id, place: to.id, mover: mover.id });
  if (to.cell) {
    const manifest = manifestOf(state, rack);
    simulation.emit(to.cell, { type: 'RackDocked', rack: rack.id, place: to.id, manifest });
  }
}

function isTaken({ inboundRackIds, racks }: HubState, id: string): boolean {
  return inboundRackIds.has(id) || racks.has(id);
}

function checkFits(place: Place, labelled: boolean): void {
  if (place.use === 'receiving') refuse(`${place.id} takes racks from the yard only`);
  if (place.use === 'strip' && labelled) refuse(`${place.id} takes strip racks only`);
  if ((place.use === 'stack' || place.use === 'shipping') && !labelled) {
    refuse(`${place.id} takes only racks that have a destination`);
  }
}

/** A mover that has its rack already has only to lower it. */
export function setOff(
  state: HubState,
  trip: RackTrip,
  simulation: HubSimulation,
  type: RackMoverEvent['type'] = 'rackLifted',
): void {
  const { mover, rack, from, to } = trip;
  beginTrip(state.rackMovers, mover, trip, simulation.nowMicros);
  rack.claimedBy = mover.id;
  if (to.use !== 'store') to.awaits = rack.id;
  const driveMicros = legMicros(state.config.rackMovers, mover, from.at);
  simulation.schedule(driveMicros, { type, trip });
}
