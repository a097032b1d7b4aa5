import type { Figure, Pending, Waypoint } from '../index.ts';
import { drawPallet } from './draw-bays.ts';
import type { ForkliftEvent } from './forklifts.ts';
import { metersAt, type Building } from './generate.ts';
import { inMeters, lengthOf, routeOf } from './network.ts';
import type { Forklift, TerminalState } from './state.ts';

const FORKLIFT = 2.2;

export function drawForklift(
  { config: { building, layout } }: TerminalState,
  forklift: Forklift,
  index: number,
  drive: Pending<ForkliftEvent> | undefined,
): Figure {
  const { id, stop, carriage, isPlugged } = forklift;
  const { x, y } = metersAt(building, stop);
  // At a station they stand side by side, and not on one another.
  const isParked = layout.stations.some((station) => station.stop === stop);
  const [right, down] = isParked ? [(index % 5) - 2, (Math.floor(index / 5) % 5) - 2] : [0, 0];
  const isLoaded = carriage?.pallet.holder === null;
  return {
    form: 'vehicle',
    kind: 'Forklift',
    id,
    label: '',
    x: x + right * FORKLIFT,
    y: y + down * FORKLIFT,
    width: FORKLIFT,
    height: FORKLIFT,
    state: isPlugged ? 'charging' : drive ? 'busy' : 'idle',
    path: drive && !isPlugged ? pathOf(building, stop, drive) : undefined,
    holds: isLoaded
      ? [drawPallet(carriage.pallet, { x: 0, y: 0 }, { size: () => ({ width: 1.3, height: 1.3 }) })]
      : undefined,
  };
}

/** Times are counted back from the end, which a breakdown puts off. */
function pathOf(
  { network, stops }: Building,
  from: number,
  { event, dueMicros }: Pending<ForkliftEvent>,
): Waypoint[] {
  const points = routeOf(network, stops[from]!, stops[event.stop]!).map(
    (node) => network.nodes[node]!,
  );
  let total = 0;
  const gone = points.map((point, index) => (total += lengthOf(points[index - 1] ?? point, point)));
  const startMicros = dueMicros - event.workMicros - event.driveMicros;
  return points.map((point, index) => ({
    ...inMeters(point),
    atMicros: startMicros + (event.driveMicros * gone[index]!) / (total || 1),
  }));
}
