/** Gives each job to the nearest idle rack mover or tote bot. */
import type { HubCommand } from '../../../proto/twinyard/v1/hub.ts';
import type { Turn } from '../../core/define-controller.ts';
import type { Haul, HubTypes } from './model.ts';
import { sizeOf, takeNearest } from './pool.ts';

export function sendMovers(turn: Turn<HubTypes>): void {
  const { hauls, idleMovers, haulsByMover } = turn.model;
  while (hauls.length > 0 && sizeOf(idleMovers) > 0) {
    const haul = hauls.shift()!;
    const mover = takeNearest(idleMovers, haul.from.at).id;
    haulsByMover.set(mover, haul);
    turn.command(commandFor(haul, mover));
  }
}

export function sendBots(turn: Turn<HubTypes>): void {
  const { carries, idleBots, cellsByBot } = turn.model;
  while (carries.length > 0 && sizeOf(idleBots) > 0) {
    const { transfer, to } = carries.shift()!;
    const bot = takeNearest(idleBots, transfer.from.outgoingShelf).id;
    cellsByBot.set(bot, transfer.to);
    turn.command({ type: 'CarryTote', bot, tote: transfer.tote, from: transfer.spot!, to });
  }
}

function commandFor(haul: Haul, mover: string): HubCommand {
  const to = haul.to.id;
  if (haul.load === 'strip') return { type: 'CarryRack', mover, rack: haul.rack.id, to };
  const { rack, destination } = haul.stack;
  if (rack) return { type: 'CarryRack', mover, rack: rack.id, to };
  return { type: 'FetchEmptyRack', mover, store: haul.from.id, to, destination: destination.name };
}
