/** What an MES does to the racks that are to come. */
import { addArrival, arrivalsLeft, removeArrival } from '../index.ts';
import type { InboundRack } from './config.ts';
import { endArrivals } from './doors.ts';
import type { HubSimulation, HubState } from './state.ts';

export type JobOrderEvent =
  | { readonly type: 'rackAnnounced'; readonly rack: InboundRack }
  | { readonly type: 'rackRecalled'; readonly rack: string };

export function announceRack(
  state: HubState,
  { rack }: { readonly rack: InboundRack },
  simulation: HubSimulation,
): void {
  const arrivalMicros = Math.max(rack.arrivalMicros, simulation.nowMicros);
  addArrival(state.inbound, { ...rack, arrivalMicros, isAnnounced: true }, simulation);
  state.totes += rack.totes.length;
  state.inboundRackIds.add(rack.id);
  state.isFedByMes = true;
}

/** Takes back a rack that is still to come. A rack that has arrived stays. */
export function recallRack(
  state: HubState,
  { rack }: { readonly rack: string },
  simulation: HubSimulation,
): void {
  const { inbound } = state;
  const place = inbound.items.findLastIndex(({ id }) => id === rack);
  if (place < inbound.arrived) return;
  const recalled = inbound.items[place]!;
  removeArrival(inbound, recalled, simulation);
  state.totes -= recalled.totes.length;
  state.inboundRackIds.delete(rack);
  if (arrivalsLeft(inbound) === 0) endArrivals(state, null, simulation);
}
