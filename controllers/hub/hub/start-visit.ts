/** The hub controller's TaskDefiner. */
import type { Booking } from '../../../proto/twinyard/v1/hub.ts';
import type { Turn } from '../../core/define-controller.ts';
import { minBy } from '../../core/min-by.ts';
import { openCell } from './cells.ts';
import type { Cell, HubModel, HubTypes, Lot, Stack, StripRack } from './model.ts';
import { planVisit } from './plan-visit.ts';
import { sizeOf, takeNearest } from './pool.ts';
import { book, isExhausted, openStack, releaseDue } from './stacks.ts';
import { sortLots, stopWaiting } from './strip-racks.ts';
import type { RackVisit } from './visits.ts';

/** For a transfer, oldest first. It bounds the cost of the choice, however large the hub. */
const STACKS_CONSIDERED = 12;

/** Books the rack's totes, tells the cell, and sends for the rack if it stands elsewhere. */
export function startVisit(turn: Turn<HubTypes>, visit: RackVisit): void {
  const { model } = turn;
  const rack = model.stripRacks.get(visit.rack)!;
  const cell = model.cellsById.get(visit.cell)!;
  const shares = planVisit(turn, rack, cell);
  const { lots } = rack;
  stopWaiting(model, rack);
  openCell(turn, cell);

  const bookings: Booking[] = [];
  const stacks: Stack[] = [];
  for (const { lot, totes, position, way } of shares) {
    const stack = way === 'join' ? position.stack! : openStack(turn, position, lot.destination);
    for (const tote of lot.totes.splice(0, totes)) {
      bookings.push(book(turn, stack, tote));
      stacks.push(stack);
    }
  }
  const transfers =
    visit.totesLeft <= model.settings.transferUpTo ? transferRest(turn, rack, cell) : [];
  sortLots(rack);

  const moves = bookings.length + transfers.length;
  rack.visit = { cell, bookings, stacks, moves, isDoneEarly: false };
  cell.queuedMoves += moves;
  turn.tell(cell.id, { type: 'StripRack', rack: rack.id, bookings, transfers });
  const from = rack.place!;
  if (from.cell !== cell) {
    model.hauls.push({
      load: 'strip',
      rack,
      from,
      to: takeNearest(cell.freeStripPositions, from.at),
    });
  }

  // Only now, because a cell must hear of a stack's last bookings before it hears of its release.
  releaseDue(turn, [...stacks, ...transfers.map((tote) => model.transfers.get(tote)!.stack)]);
  for (const { destination } of lots) {
    if (!isExhausted(model, destination)) continue;
    releaseDue(turn, destination.openStacks);
    releaseDue(turn, destination.parkedStacks);
  }
}

/** Books all the rack's other totes onto stacks in other cells, or none. Returns their ids. */
function transferRest(turn: Turn<HubTypes>, rack: StripRack, from: Cell): string[] {
  const { model } = turn;
  const lots = rack.lots.filter((lot) => lot.totes.length > 0);
  const targets = lots.map((lot) => transferTarget(model, lot, from));
  if (!targets.every((stack) => stack !== undefined)) return [];

  return targets.flatMap((stack, index) => {
    const to = cellOf(stack);
    return lots[index]!.totes.splice(0).map((tote) => {
      to.queuedMoves++;
      model.transfers.set(tote.id, { tote: tote.id, stack, from, to, spot: null });
      turn.tell(to.id, { type: 'ExpectTote', booking: book(turn, stack, tote) });
      return tote.id;
    });
  });
}

function transferTarget(model: HubModel, lot: Lot, from: Cell): Stack | undefined {
  // A stray could hold the very shelf that a transfer needs, and wait for the transfer's stack.
  if (sizeOf(model.idleBots) === 0 || model.strays.length > 0) return undefined;
  const stacks: Stack[] = [];
  for (const stack of lot.destination.openStacks) {
    if (stack.room >= lot.totes.length && cellOf(stack) !== from) stacks.push(stack);
    if (stacks.length === STACKS_CONSIDERED) break;
  }
  return stacks.length > 0 ? minBy(stacks, (stack) => cellOf(stack).queuedMoves) : undefined;
}

function cellOf(stack: Stack): Cell {
  return stack.position!.place.cell!;
}
