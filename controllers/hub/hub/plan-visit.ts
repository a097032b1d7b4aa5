/** Works out which of a strip rack's totes a cell could take, and onto which stacks. */
import type { View } from '../../core/define-controller.ts';
import { minBy } from '../../core/min-by.ts';
import type { Cell, Destination, HubTypes, Lot, StackPosition, StripRack } from './model.ts';
import { sizeOf } from './pool.ts';
import { canMakeWay, resumableStack } from './stacks.ts';
import { hasParking } from './strip-racks.ts';

/** Some totes of a lot, and the position that they would go to. */
export interface Share {
  readonly lot: Lot;
  readonly totes: number;
  readonly position: StackPosition;
  /** Whether they join the position's stack, begin one on a vacant position, or oust a stack. */
  readonly way: 'join' | 'open' | 'displace';
}

/** Empty if the cell has nothing to offer the rack. Changes nothing. */
export function planVisit(view: View<HubTypes>, rack: StripRack, cell: Cell): Share[] {
  const shares: Share[] = [];
  for (const lot of rack.lots) {
    let left = lot.totes.length;
    for (const position of cell.stackPositions) {
      const { stack } = position;
      if (stack?.destination !== lot.destination || stack.released) continue;
      const totes = Math.min(left, stack.room);
      if (totes > 0) shares.push({ lot, totes, position, way: 'join' });
      left -= totes;
    }
    if (left === 0) continue;

    const position = vacancy(cell, shares);
    if (position && (deservesStack(view, lot.destination) || isPressing(view, rack))) {
      shares.push(newStack(view, lot, left, position, 'open'));
    }
  }
  return shares.length > 0 ? shares : lastResort(view, rack, cell);
}

function vacancy(cell: Cell, shares: readonly Share[]): StackPosition | undefined {
  for (const position of cell.stackPositions) {
    if (!position.stack && !shares.some((share) => share.position === position)) return position;
  }
  return undefined;
}

/**
 * Stack positions go to destinations by their share of the totes so far. Without this rule, rare
 * destinations would tie up positions all over the hub with racks that never fill.
 */
function deservesStack({ model }: View<HubTypes>, destination: Destination): boolean {
  const stacks = destination.openStacks.size;
  const fairShare = (model.stackPositionsInUse * destination.arrivedTotes) / model.arrivedTotes;
  return (
    stacks === 0 ||
    stacks + 1 <= fairShare ||
    destination.unbookedTotes > (stacks + 1) * model.rackSlots
  );
}

function isPressing({ model, nowMicros }: View<HubTypes>, rack: StripRack): boolean {
  const { patienceMicros, releaseLeadMicros } = model.settings;
  const lastCallMicros = rack.departureMicros - releaseLeadMicros - patienceMicros;
  return nowMicros >= Math.min(rack.waitingSinceMicros + patienceMicros, lastCallMicros);
}

/**
 * No stack here suits the rack. It takes a position all the same if it is stuck in this cell, or if
 * the robot is out of work and waiting would not help. This is what rules out deadlock: a cell
 * always finishes what is booked, and after that any of its stacks can make way.
 */
function lastResort(view: View<HubTypes>, rack: StripRack, cell: Cell): Share[] {
  const isStuck =
    rack.place!.cell === cell && sizeOf(cell.freeStripPositions) === 0 && !hasParking(view.model);
  if (!isStuck && cell.queuedMoves > 0) return [];
  const lots =
    isStuck || isPressing(view, rack)
      ? rack.lots
      : rack.lots.filter(({ destination }) => destination.openStacks.size === 0);
  if (lots.length === 0) return [];

  const positions = cell.stackPositions.filter(canMakeWay);
  if (positions.length === 0) return [];
  const position = minBy(
    positions,
    ({ stack }) => stack?.destination.unbookedTotes ?? -1,
    ({ stack }) => stack?.room ?? 0,
  );
  const lot = isPressing(view, rack)
    ? minBy(lots, ({ totes }) => totes[0]!.departureMicros)
    : minBy(lots, ({ destination }) => -destination.unbookedTotes);
  return [newStack(view, lot, lot.totes.length, position, position.stack ? 'displace' : 'open')];
}

function newStack(
  { model }: View<HubTypes>,
  lot: Lot,
  totes: number,
  position: StackPosition,
  way: Share['way'],
): Share {
  const room = resumableStack(lot.destination)?.room ?? model.rackSlots;
  return { lot, totes: Math.min(totes, room), position, way };
}
