/** The hub controller's ModelMaintainer. */
import type { ControllerDefinition } from '../../core/define-controller.ts';
import type { HubModel, HubTypes, Place } from './model.ts';
import { add } from './pool.ts';
import { settle, supply, takeBack } from './stacks.ts';
import { addToYard, rest } from './strip-racks.ts';

export const maintain: ControllerDefinition<HubTypes>['maintain'] = {
  RackArrived: addToYard,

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

  RackPlaced(model, { rack, mover }) {
    const haul = model.haulsByMover.get(mover)!;
    model.haulsByMover.delete(mover);
    add(model.idleMovers, { id: mover, at: haul.to.at });

    if (haul.load === 'stack') settle(model, haul.stack, rack, haul.to);
    else if (haul.rack.visit) haul.rack.place = haul.to;
    else if (haul.to.use !== 'store') rest(model, haul.rack, haul.to);
  },

  RackShipped(model, { door }) {
    vacate(model, model.places.get(door)!);
  },

  ToteDelivered(model, { bot, tote }) {
    add(model.idleBots, { id: bot, at: model.transfers.get(tote.id)!.to.at });
  },

  StripRackDepleted(model, { rack: id }, nowMicros) {
    const rack = model.stripRacks.get(id)!;
    const place = rack.place!;
    for (const stack of rack.visit!.stacks) stack.awaitedTotes--;
    place.cell!.queuedMoves -= rack.visit!.moves;
    model.changedCells.add(place.cell!);
    rack.visit = null;
    rack.waitingSinceMicros = nowMicros;
    rest(model, rack, place);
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
      model.transfers.delete(tote);
      transfer.stack.awaitedTotes--;
      cell.queuedMoves--;
      cell.freeIncomingSpots.push(spot);
      model.changedCells.add(cell);
    }
    if (cell.heldTransfers.length > 0 && cell.freeIncomingSpots.length > 0) {
      const to = cell.freeIncomingSpots.shift()!;
      model.carries.push({ transfer: cell.heldTransfers.shift()!, to });
    }
  },

  CellIdle(model, { cell }) {
    model.idleCells.push(model.cellsById.get(cell)!);
  },

  Refused(model, { command, reason }) {
    model.refusal = `${command.type}: ${reason}`;
  },
};

function vacate(model: HubModel, place: Place): void {
  if (place.use === 'strip') {
    add(place.cell!.freeStripPositions, place);
    model.changedCells.add(place.cell!);
  } else if (place.use === 'stack') {
    const position = place.cell!.stackPositions.find((other) => other.place === place)!;
    position.occupied = false;
    supply(model, position);
  } else if (place.use !== 'store') {
    add(model.free[place.use], place);
  }
}
