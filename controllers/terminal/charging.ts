/** When a forklift goes to charge. It goes to the nearest station that has a charger free. */
import { metersBetween } from '../../proto/terminal-geometry.ts';
import type { Turn } from '../core/define-controller.ts';
import { minBy } from '../core/min-by.ts';
import { remove, type DispatcherTypes, type Forklift } from './model.ts';

/** No forklift is topped up while this share of them is charging. */
const TOP_UP_SHARE = 0.2;

export function chargeFlat(turn: Turn<DispatcherTypes>): void {
  const { flat } = turn.model;
  while (flat.length > 0 && sendToCharge(turn, flat[0]!)) flat.shift();
}

/** The emptiest of those that are left without a job, unless it is the only one. */
export function topUp(turn: Turn<DispatcherTypes>): void {
  const { ready, stations, forklifts, setup } = turn.model;
  const charging = stations.reduce((sum, { layout, free }) => sum + layout.chargers - free, 0);
  if (ready.length < 2 || charging >= TOP_UP_SHARE * forklifts.size) return;
  const emptiest = minBy(ready, ({ charge }) => charge);
  if (emptiest.charge < setup.settings.topUpBelow && sendToCharge(turn, emptiest)) {
    remove(ready, emptiest);
  }
}

function sendToCharge(turn: Turn<DispatcherTypes>, forklift: Forklift): boolean {
  const { model } = turn;
  const open = model.stations.filter(({ free }) => free > 0);
  if (open.length === 0 || model.freeWorkers === 0) return false;
  const station = minBy(open, ({ layout }) =>
    metersBetween(model.setup.layout, forklift.stop, layout.stop),
  );
  forklift.station = station;
  station.free--;
  model.freeWorkers--;
  turn.command({ type: 'ChargeForklift', forklift: forklift.id, station: station.layout.id });
  return true;
}
