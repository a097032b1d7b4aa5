/** A stack's life: opened, booked, released, perhaps parked and resumed, and shipped. */
import type { Booking, Tote } from '../../../proto/twinyard/v1/hub.ts';
import type { Turn } from '../../core/define-controller.ts';
import { minBy } from '../../core/min-by.ts';
import type { Destination, HubModel, HubTypes, Place, Stack, StackPosition } from './model.ts';
import { nearest, sizeOf, takeNearest, type Pool } from './pool.ts';

/** The rest of the buffer is for strip racks, which would otherwise block strip positions. */
const BUFFER_SHARE_FOR_STACKS = 0.5;

/** The partly filled rack that `openStack` would bring back for this destination. */
export function resumableStack(destination: Destination): Stack | undefined {
  return destination.parkedStacks.values().next().value;
}

/** Gives a position a destination. A stack that is still there is released to make way. */
export function openStack(
  turn: Turn<HubTypes>,
  position: StackPosition,
  destination: Destination,
): Stack {
  const { model } = turn;
  if (position.stack) release(turn, position.stack);

  const stack = resumableStack(destination) ?? createStack(model, destination);
  destination.parkedStacks.delete(stack);
  destination.openStacks.add(stack);
  stack.released = false;
  stack.position = position;
  position.stack = stack;
  supply(model, position);
  assign(turn, stack);
  return stack;
}

/** Tells the cell of a stack that has been given one of its positions. */
export function assign(turn: Turn<HubTypes>, { id, position, destination }: Stack): void {
  const { id: place, cell } = position!.place;
  turn.tell(cell!.id, { type: 'AssignStack', stack: id, place, destination: destination.name });
}

export function positionAt(place: Place): StackPosition {
  return place.cell!.stackPositions.find((position) => position.place === place)!;
}

/** Not a stack that still awaits totes or its rack, or those could block its successor's. */
export function canMakeWay({ stack, place }: StackPosition): boolean {
  return !stack || (stack.awaitedTotes === 0 && stack.rack?.place === place);
}

/** Sends for the rack of the position's stack, once the rack before it has gone. */
export function supply(model: HubModel, position: StackPosition): void {
  const { stack, place } = position;
  if (!stack || position.occupied) return;
  position.occupied = true;
  const from = stack.rack?.place ?? nearest(model.stores, place.at);
  model.hauls.push({ load: 'stack', stack, from, to: place });
}

export function book({ model, nowMicros }: Turn<HubTypes>, stack: Stack, tote: Tote): Booking {
  stack.room--;
  stack.awaitedTotes++;
  stack.destination.unbookedTotes--;
  if (stack.room === 0) stack.destination.openStacks.delete(stack);

  // Haste cannot help a tote that has missed its departure, so that one waits a little for company.
  const releaseMicros =
    tote.departureMicros < nowMicros
      ? nowMicros + model.settings.patienceMicros
      : tote.departureMicros - model.settings.releaseLeadMicros;
  stack.releaseMicros = Math.min(stack.releaseMicros, releaseMicros);
  return { tote: tote.id, stack: stack.id };
}

/** Sends off those of the stacks that have no reason to wait any longer. */
export function releaseDue(turn: Turn<HubTypes>, stacks: Iterable<Stack>): void {
  const { model, nowMicros } = turn;
  for (const stack of stacks) {
    if (!isDue(model, stack, nowMicros)) continue;
    if (stack.position) release(turn, stack);
    else if (stack.destination.parkedStacks.delete(stack)) sendOff(model, stack);
  }
}

/** No more totes will be booked for the destination. */
export function isExhausted(model: HubModel, destination: Destination): boolean {
  return model.arrivalsEnded && destination.unbookedTotes === 0;
}

/** Takes no more bookings for the stack. Its cell must be told by the caller. */
export function seal(stack: Stack): void {
  stack.released = true;
  stack.destination.openStacks.delete(stack);
}

export function spareBufferPlaces(model: HubModel): number {
  const keptFree = model.capacity.buffer * (1 - BUFFER_SHARE_FOR_STACKS);
  return Math.max(0, sizeOf(model.free.buffer) - keptFree);
}

/** The cell has handed the stack over. */
export function takeBack(model: HubModel, stack: Stack, nowMicros: number): void {
  const position = stack.position!;
  stack.isFinishedEarly = stack.rack?.place !== position.place;
  if (stack.isFinishedEarly) return;

  if (position.stack === stack) position.stack = null;
  stack.position = null;
  model.changedCells.add(position.place.cell!);

  if (stack.room > 0 && !isDue(model, stack, nowMicros) && spareBufferPlaces(model) > 0) {
    haulTo(model, stack, model.free.buffer);
  } else {
    sendOff(model, stack);
  }
}

/** A mover has put the stack's rack down. */
export function settle(model: HubModel, stack: Stack, rack: string, place: Place): void {
  stack.rack = { id: rack, place };
  if (place.use === 'buffer') stack.destination.parkedStacks.add(stack);
  if (place.use === 'outbound') model.staged.push(stack);
  if (place.use === 'shipping') model.toLoad.push(rack);
}

/** Moves finished racks towards the doors, by way of outbound staging when all doors are taken. */
export function shipStacks(turn: Turn<HubTypes>): void {
  const { model } = turn;
  const { leaving, staged, free, toLoad } = model;
  while (toLoad.length > 0) turn.command({ type: 'ShipRack', rack: toLoad.shift()! });
  while (staged.length > 0 && sizeOf(free.shipping) > 0) {
    haulTo(model, takeMostUrgent(staged), free.shipping);
  }
  while (leaving.length > 0 && sizeOf(free.shipping) + sizeOf(free.outbound) > 0) {
    haulTo(
      model,
      takeMostUrgent(leaving),
      sizeOf(free.shipping) > 0 ? free.shipping : free.outbound,
    );
  }
}

export function createStack(model: HubModel, destination: Destination): Stack {
  const stack = {
    id: model.nextStackId++,
    destination,
    rack: null,
    position: null,
    room: model.rackSlots,
    awaitedTotes: 0,
    releaseMicros: Infinity,
    released: false,
    isFinishedEarly: false,
  };
  model.stacks.set(stack.id, stack);
  return stack;
}

function isDue(model: HubModel, stack: Stack, nowMicros: number): boolean {
  return isExhausted(model, stack.destination) || stack.releaseMicros <= nowMicros;
}

function release(turn: Turn<HubTypes>, stack: Stack): void {
  // A cell hands a full rack over unasked.
  if (stack.released || stack.room === 0) return;
  seal(stack);
  turn.tell(stack.position!.place.cell!.id, { type: 'ReleaseStack', stack: stack.id });
}

function sendOff(model: HubModel, stack: Stack): void {
  model.stacks.delete(stack.id);
  if (stack.room < model.rackSlots) return void model.leaving.push(stack);
  // All that was booked on it came to nothing.
  const from = stack.rack!.place;
  model.hauls.push({ load: 'stack', stack, from, to: nearest(model.stores, from.at) });
}

function haulTo(model: HubModel, stack: Stack, freePlaces: Pool<Place>): void {
  const from = stack.rack!.place;
  model.hauls.push({ load: 'stack', stack, from, to: takeNearest(freePlaces, from.at) });
}

function takeMostUrgent(stacks: Stack[]): Stack {
  const stack = minBy(stacks, ({ releaseMicros }) => releaseMicros);
  stacks.splice(stacks.indexOf(stack), 1);
  return stack;
}
