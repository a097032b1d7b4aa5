/** A strip rack's way through the hub between its visits to cells. */
import type { RackArrived, StowedTote, Tote } from '../../../proto/twinyard/v1/hub.ts';
import type { Turn } from '../../core/define-controller.ts';
import type { Destination, HubModel, HubTypes, Place, StripRack } from './model.ts';
import { nearest, sizeOf, takeNearest, takeOldest, type Pool } from './pool.ts';

/** Kept from new racks, so that there is somewhere to put a rack that blocks a strip position. */
const STAGING_RESERVE = 0.25;

export function addToYard(model: HubModel, { rack, manifest }: Omit<RackArrived, 'type'>): void {
  enqueue(model.yard, admit(model, rack, manifest));
}

/** Takes a rack and its totes into the model, as yet in no place. */
export function admit(model: HubModel, id: string, manifest: readonly StowedTote[]): StripRack {
  const rack: StripRack = {
    id,
    lots: [],
    departureMicros: 0,
    place: null,
    waitingSinceMicros: 0,
    visit: null,
  };
  addTotes(
    model,
    rack,
    manifest.map(({ tote }) => tote),
  );
  model.stripRacks.set(id, rack);
  return rack;
}

export function addTotes(model: HubModel, rack: StripRack, totes: readonly Tote[]): void {
  for (const tote of totes) {
    const destination = countIn(model, tote);
    const lot = rack.lots.find((other) => other.destination === destination);
    if (lot) lot.totes.push(tote);
    else rack.lots.push({ destination, totes: [tote] });
  }
  for (const lot of rack.lots) lot.totes.sort((a, b) => a.departureMicros - b.departureMicros);
  sortLots(rack);
}

/** Counts a tote that is booked on no stack, and returns its destination. */
export function countIn(model: HubModel, tote: Tote): Destination {
  const destination = destinationNamed(model, tote.destination);
  destination.arrivedTotes++;
  destination.unbookedTotes++;
  model.arrivedTotes++;
  return destination;
}

/** Brings a rack's lots and urgency up to date after totes have been booked. */
export function sortLots(rack: StripRack): void {
  rack.lots = rack.lots.filter((lot) => lot.totes.length > 0);
  rack.lots.sort((a, b) => b.totes.length - a.totes.length);
  rack.departureMicros = Math.min(...rack.lots.map((lot) => lot.totes[0]!.departureMicros));
}

/** The rack is at rest, and no cell has work on it. */
export function rest(model: HubModel, rack: StripRack, place: Place): void {
  rack.place = place;
  if (rack.lots.length === 0) {
    model.stripRacks.delete(rack.id);
    model.hauls.push({ load: 'strip', rack, from: place, to: nearest(model.stores, place.at) });
    return;
  }
  enqueue(model.waiting, rack);
  model.changedRacks.add(rack);
  place.cell?.lingering.add(rack);
  if (place.use === 'receiving') model.atDoors.add(rack);
}

export function stopWaiting(model: HubModel, rack: StripRack): void {
  model.waiting.splice(model.waiting.lastIndexOf(rack), 1);
  model.changedRacks.delete(rack);
  model.atDoors.delete(rack);
  rack.place?.cell?.lingering.delete(rack);
}

export function unloadRacks(turn: Turn<HubTypes>): void {
  const { model } = turn;
  while (model.yard.length > 0 && sizeOf(model.free.receiving) > 0) {
    const door = takeOldest(model.free.receiving);
    turn.command({ type: 'UnloadRack', rack: model.yard.pop()!.id, door: door.id });
  }
}

/** Moves racks that found no cell off the doors, if others in the yard need those. */
export function clearDoors(model: HubModel): void {
  const reserve = Math.floor(model.capacity.inbound * STAGING_RESERVE);
  if (model.yard.length === 0 || sizeOf(model.free.inbound) <= reserve) return;
  for (const rack of model.atDoors) {
    if (sizeOf(model.free.inbound) > reserve) park(model, rack, model.free.inbound);
  }
}

export function hasParking(model: HubModel): boolean {
  return sizeOf(model.free.buffer) > 0 || sizeOf(model.free.inbound) > 0;
}

/** Frees the strip position of a rack that found no cell. Needs `hasParking`. */
export function parkLingering(model: HubModel, rack: StripRack): void {
  park(model, rack, sizeOf(model.free.buffer) > 0 ? model.free.buffer : model.free.inbound);
}

function park(model: HubModel, rack: StripRack, freePlaces: Pool<Place>): void {
  const from = rack.place!;
  stopWaiting(model, rack);
  model.hauls.push({ load: 'strip', rack, from, to: takeNearest(freePlaces, from.at) });
}

/** Keeps the most urgent rack last, where it is cheapest to remove. Equals keep their turn. */
function enqueue(queue: StripRack[], rack: StripRack): void {
  let low = 0;
  for (let high = queue.length; low < high;) {
    const middle = (low + high) >> 1;
    if (queue[middle]!.departureMicros > rack.departureMicros) low = middle + 1;
    else high = middle;
  }
  queue.splice(low, 0, rack);
}

export function destinationNamed(model: HubModel, name: string): Destination {
  if (!model.destinations.has(name)) {
    model.destinations.set(name, {
      name,
      arrivedTotes: 0,
      unbookedTotes: 0,
      openStacks: new Set(),
      parkedStacks: new Set(),
    });
  }
  return model.destinations.get(name)!;
}
