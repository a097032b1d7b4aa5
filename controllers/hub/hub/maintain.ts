/** The hub controller's ModelMaintainer. */
import type { ControllerDefinition } from '../../core/define-controller.ts';
import type { HubModel, HubTypes, Place, StripRack, Transfer } from './model.ts';
import { add } from './pool.ts';
import { rebuild } from './rebuild.ts';
import { positionAt, settle, supply, takeBack } from './stacks.ts';
import { addTotes, addToYard, rest } from './strip-racks.ts';

export const maintain: ControllerDefinition<HubTypes>['maintain'] = {
  RackArrived(model, arrival) {
    model.arrivalsEnded = false;
    addToYard(model, arrival);
  },

  ArrivalsEnded(model) {
    model.arrivalsEnded = true;
  },

  RackUnloaded(model, { rack: id, door }, nowMicros) {
    const rack = model.stripRacks.get(id)!;
    rack.waitingSinceMicros = nowMicros;
    rest(model, rack, model.places.get(door)!);
  },

  RackLifted(model, { place }) {
    vacate(model, model.places.get(place)!);
  },

  RackPlaced(model, { rack, mover }, nowMicros) {
    const haul = model.haulsByMover.get(mover)!;
    model.haulsByMover.delete(mover);
    add(model.idleMovers, { id: mover, at: haul.to.at });

    if (haul.load === 'stack') {
      settle(model, haul.stack, rack, haul.to);
      if (haul.stack.isFinishedEarly) takeBack(model, haul.stack, nowMicros);
    } else if (haul.rack.visit) {
      haul.rack.place = haul.to;
      if (haul.rack.visit.isDoneEarly) endVisit(model, haul.rack, nowMicros);
    } else if (haul.to.use !== 'store') {
      rest(model, haul.rack, haul.to);
    }
  },

  RackShipped(model, { door }) {
    vacate(model, model.places.get(door)!);
  },

  ToteDelivered(model, { bot }) {
    add(model.idleBots, { id: bot, at: model.cellsByBot.get(bot)!.at });
    model.cellsByBot.delete(bot);
  },

  StripRackDepleted(model, { rack }, nowMicros) {
    endVisit(model, model.stripRacks.get(rack)!, nowMicros);
  },

  BookingVoided(model, { rack: id, tote }) {
    const rack = model.stripRacks.get(id)!;
    const { bookings, stacks } = rack.visit!;
    const transfer = model.transfers.get(tote.id);
    const stack = transfer?.stack ?? stacks[bookings.findIndex((each) => each.tote === tote.id)]!;
    stack.room++;
    if (!stack.released) stack.destination.openStacks.add(stack);
    stack.destination.arrivedTotes--;
    model.arrivedTotes--;
    addTotes(model, rack, [tote]);
    if (!transfer) return;
    endTransfer(model, transfer);
    model.voidedTransfers.push(transfer);
  },

  StackRackFinished(model, { stack }, nowMicros) {
    takeBack(model, model.stacks.get(stack)!, nowMicros);
  },

  TransferToteMoved(model, { tote, spot }) {
    const transfer = model.transfers.get(tote)!;
    const cell = transfer.to;
    if (transfer.spot === null) {
      transfer.spot = spot;
      cell.heldTransfers.push(transfer);
    } else {
      endTransfer(model, transfer);
      if (spot.place === cell.shelves[0]) cell.freeIncomingSpots.push(spot);
    }
    if (cell.heldTransfers.length > 0 && cell.freeIncomingSpots.length > 0) {
      const to = cell.freeIncomingSpots.shift()!;
      model.carries.push({ transfer: cell.heldTransfers.shift()!, to });
    }
  },

  CellIdle(model, { cell }) {
    model.idleCells.push(model.cellsById.get(cell)!);
  },

  Restarted: abandonHalt,
  CellLost: abandonHalt,

  CellHalted(model, { cell, request }) {
    if (request === model.request) model.halting?.delete(cell);
  },

  HubReport: rebuild,
};

/** No answer to the present round of halting counts any more, as a new round is about to begin. */
function abandonHalt(model: HubModel): void {
  model.halting = null;
}

function endVisit(model: HubModel, rack: StripRack, nowMicros: number): void {
  const visit = rack.visit!;
  visit.isDoneEarly = rack.place!.cell !== visit.cell;
  if (visit.isDoneEarly) return;

  for (const stack of visit.stacks) stack.awaitedTotes--;
  visit.cell.queuedMoves -= visit.moves;
  model.changedCells.add(visit.cell);
  rack.visit = null;
  rack.waitingSinceMicros = nowMicros;
  rest(model, rack, rack.place!);
}

function endTransfer(model: HubModel, { tote, stack, to }: Transfer): void {
  model.transfers.delete(tote);
  stack.awaitedTotes--;
  to.queuedMoves--;
  model.changedCells.add(to);
}

function vacate(model: HubModel, place: Place): void {
  if (place.use === 'strip') {
    add(place.cell!.freeStripPositions, place);
    model.changedCells.add(place.cell!);
  } else if (place.use === 'stack') {
    const position = positionAt(place);
    position.occupied = false;
    supply(model, position);
  } else if (place.use !== 'store') {
    add(model.free[place.use], place);
  }
}
