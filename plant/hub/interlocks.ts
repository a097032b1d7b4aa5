/** Look-ups that refuse the command at hand unless what it names exists and is free. */
import type { Spot } from '../../proto/twinyard/v1/hub.ts';
import { refuse } from '../index.ts';
import type { Bay, Fleet, Holder, HubState, Place, Rack, Vehicle } from './state.ts';

/** One slot, and the rack that it is in unless it is on a shelf. */
export interface Reach {
  readonly spot: Spot;
  readonly bay: Bay;
  readonly holder: Holder;
  readonly rack: Rack | null;
}

export function idleVehicle<Trip>(fleet: Fleet<Trip>, id: string): Vehicle<Trip> {
  const vehicle = fleet.vehicles.get(id) ?? refuse(`the fleet has no vehicle ${id}`);
  if (vehicle.trip) refuse(`${id} is busy`);
  return vehicle;
}

export function freePlace(state: HubState, id: string): Place {
  const place = state.places.get(id) ?? refuse(`there is no place ${id}`);
  if (place.rack) refuse(`${id} already holds rack ${place.rack.id}`);
  if (place.awaits !== null) refuse(`rack ${place.awaits} is already on its way to ${id}`);
  return place;
}

/** A rack that stands on the floor with nothing working on it. */
export function restingRack(state: HubState, id: string): Rack & { place: Place } {
  const rack = state.racks.get(id) ?? refuse(`rack ${id} is not in the building`);
  const worker = rack.claimedBy ?? rack.claims.find((claim) => claim !== null);
  if (worker) refuse(`${worker} is working on rack ${id}`);
  return rack as Rack & { place: Place };
}

export function slotHolding(state: HubState, spot: Spot, tote: string): Reach {
  const reach = unclaimedSlot(state, spot);
  if (reach.holder.slots[spot.slot]?.id !== tote) refuse(`tote ${tote} is not in ${name(spot)}`);
  return reach;
}

export function emptySlot(state: HubState, spot: Spot): Reach {
  const reach = unclaimedSlot(state, spot);
  const tote = reach.holder.slots[spot.slot];
  if (tote) refuse(`${name(spot)} already holds tote ${tote.id}`);
  return reach;
}

function unclaimedSlot(state: HubState, { place, slot }: Spot): Reach {
  // A copy, since the plant keeps it and the command belongs to the controller.
  const spot = { place, slot };
  const bay = state.bays.get(place) ?? refuse(`${place} is not a place in a shuffle cell`);
  const rack = bay.use === 'position' ? bay.place.rack : null;
  const holder = bay.use === 'position' ? (rack ?? refuse(`${place} holds no rack`)) : bay.shelf;
  if (rack?.claimedBy) refuse(`${rack.claimedBy} is coming for rack ${rack.id}`);

  const claim = holder.claims[slot];
  if (claim === undefined) refuse(`there is no ${name(spot)}`);
  if (claim !== null) refuse(`${claim} is working on ${name(spot)}`);
  return { spot, bay, holder, rack };
}

function name(spot: Spot): string {
  return `slot ${spot.slot} of ${spot.place}`;
}
