import { HUB } from '../../proto/hub-geometry.ts';
import type { CarryTote } from '../../proto/twinyard/v1/hub.ts';
import { refuse } from '../index.ts';
import type { InboundTote } from './config.ts';
import { beginTrip, endTrip, legMicros } from './fleet.ts';
import { emptySlot, idleVehicle, slotHolding, type Reach } from './interlocks.ts';
import { labelOf, type HubSimulation, type HubState, type Vehicle } from './state.ts';

export interface ToteTrip {
  readonly bot: Vehicle<ToteTrip>;
  readonly tote: InboundTote;
  readonly from: Reach;
  readonly to: Reach;
  readonly startMicros: number;
}

export type ToteBotEvent =
  | { readonly type: 'toteLifted'; readonly trip: ToteTrip }
  | { readonly type: 'toteLowered'; readonly trip: ToteTrip };

export function carryTote(state: HubState, command: CarryTote, simulation: HubSimulation): void {
  const bot = idleVehicle(state.toteBots, command.bot);
  const from = slotHolding(state, command.from, command.tote);
  const to = emptySlot(state, command.to);
  if (from.bay.use !== 'outgoing') refuse(`${from.spot.place} is not an outgoing shelf`);
  if (to.bay.use !== 'incoming') refuse(`${to.spot.place} is not an incoming shelf`);

  const startMicros = simulation.nowMicros;
  const trip = { bot, tote: from.holder.slots[from.spot.slot]!, from, to, startMicros };
  from.holder.claims[from.spot.slot] = bot.id;
  to.holder.claims[to.spot.slot] = bot.id;
  beginTrip(state.toteBots, bot, trip, startMicros);
  const driveMicros = legMicros(state.config.toteBots, bot, from.bay.at);
  simulation.schedule(driveMicros, { type: 'toteLifted', trip });
}

export function liftTote(state: HubState, { trip }: ToteBotEvent, simulation: HubSimulation): void {
  const { bot, tote, from, to } = trip;
  bot.at = from.bay.at;
  from.holder.slots[from.spot.slot] = null;
  from.holder.claims[from.spot.slot] = null;

  simulation.emit(from.bay.cell, {
    type: 'ToteCollected',
    bot: bot.id,
    tote: tote.id,
    from: from.spot,
  });
  const driveMicros = legMicros(state.config.toteBots, bot, to.bay.at);
  simulation.schedule(driveMicros, { type: 'toteLowered', trip });
}

export function lowerTote(
  state: HubState,
  { trip }: ToteBotEvent,
  simulation: HubSimulation,
): void {
  const { bot, tote, to, startMicros } = trip;
  endTrip(state.toteBots, bot, to.bay.at, simulation.nowMicros);
  to.holder.slots[to.spot.slot] = tote;
  to.holder.claims[to.spot.slot] = null;

  simulation.completeTask({ resource: bot.id, kind: 'transfer', subject: tote.id, startMicros });
  const delivered = {
    type: 'ToteDelivered',
    bot: bot.id,
    tote: labelOf(tote),
    to: to.spot,
  } as const;
  simulation.emit(HUB, delivered);
  simulation.emit(to.bay.cell, delivered);
}
