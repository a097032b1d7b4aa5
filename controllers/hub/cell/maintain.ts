/**
 * The cell's ModelMaintainer. The hub's notes and the plant's observations come by different ways,
 * so nothing here counts on the order between the two.
 */
import type { Spot, StowedTote } from '../../../proto/twinyard/v1/hub.ts';
import type { ControllerDefinition } from '../../core/define-controller.ts';
import {
  stripOrderOf,
  type Bay,
  type CellModel,
  type CellTypes,
  type Slot,
  type Stack,
} from './model.ts';

type Maintainers = ControllerDefinition<CellTypes>['maintain'];

const orders: Maintainers = {
  AssignStack(model, { stack: id, place, destination }) {
    const bay = model.bays.get(place)!;
    model.stacks.push({ id, destination, bay, awaitedTotes: 0, released: false });
  },

  StripRack(model, { rack, bookings, transfers }) {
    model.stripOrders.push({ rack, totesLeft: bookings.length + transfers.length });
    for (const { tote, stack } of bookings) book(model, tote, stack);
    for (const tote of transfers) model.targets.set(tote, 'outgoing');
  },

  ExpectTote(model, { booking }) {
    book(model, booking.tote, booking.stack);
  },

  ForgetTote(model, { tote }) {
    unbook(model, tote);
  },

  ReleaseStack(model, { stack: id }) {
    // It may have filled up and been handed over while the note was on its way.
    const stack = stackOf(model, id);
    if (stack) stack.released = true;
  },

  OpenCell(model) {
    model.closing = false;
  },

  CloseCell(model) {
    model.closing = true;
    for (const stack of model.stacks) stack.released = true;
  },
};

const observations: Maintainers = {
  RackDocked(model, { rack, place, manifest }) {
    dock(model.bays.get(place)!, rack, manifest);
  },

  RackLifted(model, { place }) {
    clear(model.bays.get(place)!);
  },

  ToteCollected(model, { from }) {
    slotAt(model, from).tote = null;
  },

  ToteDelivered(model, { tote, to }) {
    slotAt(model, to).tote = tote;
  },

  ToteMoved(model, { tote, from, to }) {
    const source = slotAt(model, from);
    slotAt(model, to).tote = source.tote;
    source.tote = null;
    stopAt(model, to);

    // A move that was under way when the cell was halted is no part of any order.
    const target = unbook(model, tote);
    if (!target) return;
    const { rack } = model.bays.get(from.place)!;
    if (rack === null) model.news.push({ type: 'TransferToteMoved', tote, spot: from });
    else stripOrderOf(model, rack)!.totesLeft--;
    if (target === 'outgoing') model.news.push({ type: 'TransferToteMoved', tote, spot: to });
  },

  PickFailed(model, { from }) {
    stopAt(model, from);
  },

  WrongTote(model, { tote, from }) {
    slotAt(model, from).tote = tote;
    stopAt(model, from);
    if (!unbook(model, tote.id)) return;
    const rack = model.bays.get(from.place)!.rack!;
    stripOrderOf(model, rack)!.totesLeft--;
    model.news.push({ type: 'BookingVoided', rack, tote });
  },
};

const recovery: Maintainers = {
  HaltCell(model, { request }) {
    Object.assign(model, { stacks: [], stripOrders: [], targets: new Map(), news: [] });
    model.awaitsReport = true;
    model.request = request;
  },

  CellReport(model, { racks, looseTotes, robotBerth, robotSlot, isMoving }) {
    for (const bay of model.bays.values()) clear(bay);
    for (const { id, place, handler, manifest } of racks) {
      if (handler === '') dock(model.bays.get(place)!, id, manifest);
    }
    for (const { tote, at } of looseTotes) slotAt(model, at!).tote = tote;
    model.robot = { berth: robotBerth, slot: robotSlot };
    model.moving = isMoving;
    model.awaitsReport = false;
  },
};

export const maintain: Maintainers = { ...orders, ...observations, ...recovery };

function stackOf(model: CellModel, id: number): Stack | undefined {
  return model.stacks.find((stack) => stack.id === id);
}

function book(model: CellModel, tote: string, stackId: number): void {
  const stack = stackOf(model, stackId)!;
  stack.awaitedTotes++;
  model.targets.set(tote, stack);
}

/** Returns where the tote was to go. */
function unbook(model: CellModel, tote: string): Stack | 'outgoing' | undefined {
  const target = model.targets.get(tote);
  model.targets.delete(tote);
  if (typeof target === 'object') target.awaitedTotes--;
  return target;
}

function stopAt(model: CellModel, spot: Spot): void {
  model.robot = slotAt(model, spot);
  model.moving = false;
}

function dock(bay: Bay, rack: string, manifest: readonly StowedTote[]): void {
  bay.rack = rack;
  bay.isHandedOver = false;
  for (const { slot, tote } of manifest) bay.slots[slot]!.tote = tote;
}

function clear(bay: Bay): void {
  bay.rack = null;
  for (const slot of bay.slots) slot.tote = null;
}

function slotAt(model: CellModel, { place, slot }: Spot): Slot {
  return model.bays.get(place)!.slots[slot]!;
}
