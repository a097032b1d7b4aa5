/** What is put on record when a truck leaves the site. */
import { addToSample, changeLevel } from '../index.ts';
import { isInbound, type TerminalState, type Truck } from './state.ts';

export function depart(state: TerminalState, truck: Truck, nowMicros: number): void {
  const { plan, pallets, capacity, isCalled } = truck;
  const { totals, cycles } = state;
  const missedPallets =
    plan.departureMicros === undefined
      ? 0
      : Math.min(capacity - pallets.length, palletsLeftBy(state, truck));
  state.departures.push({ plan, leftMicros: nowMicros, pallets: pallets.length, missedPallets });
  if (isInbound(plan)) return;

  totals.missedPallets += missedPallets;
  totals.outboundTrucks += Number(pallets.length > 0);
  totals.outboundCapacity += pallets.length > 0 ? capacity : 0;
  totals.calledTrucks += Number(isCalled && pallets.length > 0);
  totals.deliveredPallets += pallets.length;
  changeLevel(state.levels.pallets, -pallets.length, nowMicros);
  for (const { id, consignment } of pallets) {
    state.pallets.delete(id);
    if (--consignment.palletsLeft > 0) continue;
    consignment.deliveredMicros = nowMicros;
    consignment.lastTruck = plan.id;
    state.deliveredShipments++;
    totals.revenue += consignment.shipment.revenue;
    const { arrivalMicros } = consignment;
    if (arrivalMicros >= cycles.fromMicros) addToSample(cycles.micros, nowMicros - arrivalMicros);
  }
}

/** Counts the pallets on site for a truck's destination that are in no outbound truck. */
function palletsLeftBy({ pallets }: TerminalState, { plan }: Truck): number {
  let count = 0;
  for (const { consignment, holder } of pallets.values()) {
    const isLoaded = holder?.form === 'truck' && !isInbound(holder.plan);
    if (consignment.shipment.destination === plan.destination && !isLoaded) count++;
  }
  return count;
}
