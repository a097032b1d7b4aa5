/** Totes that the hub finds on a shelf or a bot when it has lost track. They are stacked there. */
import type { LooseTote } from '../../../proto/twinyard/v1/hub.ts';
import type { Turn } from '../../core/define-controller.ts';
import { openCell } from './cells.ts';
import type { HubModel, HubTypes, Stack, Stray } from './model.ts';
import { book, canMakeWay, openStack } from './stacks.ts';
import { countIn } from './strip-racks.ts';

export function addStray(model: HubModel, { tote, at, bot, to }: LooseTote): void {
  const spot = to ?? at!;
  const cell = model.cells.find(({ shelves }) => shelves.includes(spot.place))!;
  cell.freeIncomingSpots = cell.freeIncomingSpots.filter(
    ({ place, slot }) => place !== spot.place || slot !== spot.slot,
  );
  if (bot !== undefined) model.cellsByBot.set(bot, cell);
  model.strays.push({ tote, destination: countIn(model, tote), cell, spot });
}

export function bookStrays(turn: Turn<HubTypes>): void {
  const { model } = turn;
  if (model.strays.length === 0) return;
  model.strays = model.strays.filter((stray) => {
    const { tote, cell, spot } = stray;
    const stack = stackFor(turn, stray);
    if (!stack) return true;
    cell.queuedMoves++;
    model.transfers.set(tote.id, { tote: tote.id, stack, from: cell, to: cell, spot });
    turn.tell(cell.id, { type: 'ExpectTote', booking: book(turn, stack, tote) });
    return false;
  });
}

function stackFor(turn: Turn<HubTypes>, { cell, destination }: Stray): Stack | undefined {
  const { stackPositions } = cell;
  const open = stackPositions.find(({ stack }) => stack && destination.openStacks.has(stack));
  if (open) return open.stack!;
  const position = stackPositions.find(({ stack }) => !stack) ?? stackPositions.find(canMakeWay);
  if (!position) return undefined;
  openCell(turn, cell);
  return openStack(turn, position, destination);
}
