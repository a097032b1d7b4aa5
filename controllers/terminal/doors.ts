/** Which truck comes to which door, and when it leaves. */
import { metersBetween } from '../../proto/terminal-geometry.ts';
import type { Turn } from '../core/define-controller.ts';
import { minBy } from '../core/min-by.ts';
import { goalOf } from './jobs.ts';
import {
  remove,
  type DispatcherTypes,
  type Dock,
  type Relation,
  type TerminalModel,
  type Truck,
} from './model.ts';

type Dispatch = Turn<DispatcherTypes>;

export function directTrucks(turn: Dispatch): void {
  const { model } = turn;
  for (const dock of model.changedDocks) {
    const { truck, relations } = dock;
    for (const { waiting } of relations) {
      for (const done of waiting.filter((each) => isDone(model, each))) send(turn, done);
    }
    if (!truck) bringOutbound(turn, dock);
    else if (truck.isOpen && !truck.isWorked) reviewDoor(turn, truck, dock);
  }
  model.changedDocks.clear();

  while (model.inboundQueue.length > 0 && model.freeDoors.length > 0) {
    const truck = model.inboundQueue[0]!;
    const dock = doorFor(model, truck);
    remove(model.freeDoors, dock);
    bring(turn, truck, dock);
  }
}

function doorFor(model: TerminalModel, { pallets }: Truck): Dock {
  const { settings, layout } = model.setup;
  if (settings.docks === 'in-turn') return model.freeDoors[0]!;
  return minBy(model.freeDoors, ({ layout: { areaStop } }) =>
    pallets.reduce(
      (sum, pallet) => sum + metersBetween(layout, areaStop, goalOf(model, pallet).layout.areaStop),
      0,
    ),
  );
}

/** A truck that is in the yard if there is one. Else it calls one, unless the timetable has one and there is room to wait. */
function bringOutbound(turn: Dispatch, dock: Dock): void {
  const ripe = dock.relations
    .filter((relation) => cannotWait(turn.model, relation) || mayLoadEarly(turn.model, relation))
    .sort((a, b) => departureOf(a) - departureOf(b) || b.staged - a.staged);
  const served = ripe.find(({ waiting }) => waiting.length > 0);
  if (served) {
    return bring(
      turn,
      minBy(served.waiting, (truck) => truck.departureMicros),
      dock,
    );
  }

  const unserved = ripe.find(({ planned }) => planned === 0 || isFull(dock));
  if (!unserved || dock.relations.some(({ called }) => called > 0)) return;
  unserved.called++;
  turn.command({ type: 'CallTruck', destination: unserved.destination });
}

/** Under any strategy. A full area always gets a truck, which rules out deadlock. */
function cannotWait(model: TerminalModel, relation: Relation): boolean {
  const { staged, dock, waiting } = relation;
  if (staged === 0) return false;
  return (
    staged >= model.setup.layout.truckCapacity ||
    isFull(dock) ||
    isExhausted(model, relation) ||
    waiting.some((truck) => truck.isCalled || truck.departureMicros < Infinity)
  );
}

/** The loading strategy: whether a truck comes before its load is staged. */
function mayLoadEarly(
  { setup: { settings, layout }, inboundEnded }: TerminalModel,
  { staged, coming }: Relation,
): boolean {
  if (staged === 0 || settings.loading === 'staged') return false;
  return settings.loading === 'live' || inboundEnded || staged + coming >= layout.truckCapacity;
}

/** With nothing to load, a truck goes back to the yard to make way for another destination of its dock. */
function reviewDoor(turn: Dispatch, truck: Truck, { relations }: Dock): void {
  if (isDone(turn.model, truck)) return send(turn, truck);
  if (truck.relation?.staged !== 0 || !relations.some((other) => cannotWait(turn.model, other))) {
    return;
  }
  truck.isOpen = false;
  turn.command({ type: 'ParkTruck', truck: truck.id });
}

function isDone(
  model: TerminalModel,
  { relation, pallets, room, capacity, isDue, dock }: Truck,
): boolean {
  if (!relation) return pallets.length === 0;
  const isInUse = dock !== null || room < capacity;
  return room === 0 || isDue || (isInUse && relation.staged === 0 && isExhausted(model, relation));
}

function departureOf({ waiting }: Relation): number {
  return Math.min(...waiting.map(({ departureMicros }) => departureMicros));
}

function isFull({ stored, layout }: Dock): boolean {
  return stored.length >= layout.capacity;
}

function isExhausted({ inboundEnded }: TerminalModel, { coming }: Relation): boolean {
  return inboundEnded && coming === 0;
}

function bring(turn: Dispatch, truck: Truck, dock: Dock): void {
  remove(truck.relation?.waiting ?? turn.model.inboundQueue, truck);
  truck.dock = dock;
  dock.truck = truck;
  turn.command({ type: 'DockTruck', truck: truck.id, dock: dock.layout.id });
}

function send(turn: Dispatch, truck: Truck): void {
  remove(truck.relation?.waiting ?? [], truck);
  truck.isOpen = false;
  turn.command({ type: 'SendTruck', truck: truck.id });
}
