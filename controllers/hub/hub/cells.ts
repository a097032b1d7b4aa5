/** Opening and closing shuffle cells. */
import type { Turn } from '../../core/define-controller.ts';
import type { Cell, HubTypes } from './model.ts';
import { seal, spareBufferPlaces } from './stacks.ts';

export function openCell(turn: Turn<HubTypes>, cell: Cell): void {
  if (cell.open) return;
  cell.open = true;
  turn.model.stackPositionsInUse += cell.stackPositions.length;
  turn.tell(cell.id, { type: 'OpenCell' });
}

/** An idle cell closes if its partly filled racks can wait in a buffer cell instead. */
export function closeIdleCells(turn: Turn<HubTypes>): void {
  const { model } = turn;
  while (model.idleCells.length > 0) {
    const cell = model.idleCells.shift()!;
    const stacks = cell.stackPositions.flatMap(({ stack }) => stack ?? []);
    const hasWork = cell.queuedMoves > 0 || cell.lingering.size > 0;
    if (!cell.open || hasWork || stacks.length > spareBufferPlaces(model)) continue;

    cell.open = false;
    model.stackPositionsInUse -= cell.stackPositions.length;
    for (const stack of stacks) seal(stack);
    turn.tell(cell.id, { type: 'CloseCell' });
  }
}
