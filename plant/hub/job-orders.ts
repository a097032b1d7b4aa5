/** What an MES does to the racks that are to come. */
import type { InboundRack } from './config.ts';
import { awaitArrival } from './doors.ts';
import type { HubSimulation, HubState } from './state.ts';

export type JobOrderEvent =
  | { readonly type: 'rackAnnounced'; readonly rack: InboundRack }
  | { readonly type: 'rackRecalled'; readonly rack: string };

export function announceRack(
  state: HubState,
  { rack }: { readonly rack: InboundRack },
  simulation: HubSimulation,
): void {
  const { inbound } = state.config;
  const arrivalMicros = Math.max(rack.arrivalMicros, simulation.nowMicros);
  const place = inbound.findLastIndex((each) => each.arrivalMicros <= arrivalMicros) + 1;
  const announced = { ...rack, arrivalMicros, isAnnounced: true };
  state.config = { ...state.config, inbound: inbound.toSpliced(place, 0, announced) };
  state.totes += rack.totes.length;
  state.inboundRackIds.add(rack.id);
  state.isFedByMes = true;
  awaitArrival(state, simulation);
}

/** One that has arrived stays. */
export function recallRack(
  state: HubState,
  { rack }: { readonly rack: string },
  simulation: HubSimulation,
): void {
  const { inbound } = state.config;
  const place = inbound.findLastIndex(({ id }) => id === rack);
  if (place < state.arrivedRacks) return;
  state.config = { ...state.config, inbound: inbound.toSpliced(place, 1) };
  state.totes -= inbound[place]!.totes.length;
  state.inboundRackIds.delete(rack);
  awaitArrival(state, simulation);
}
