/** The terminal's floor, in metres. */
import { DISPATCHER } from '../../proto/terminal-geometry.ts';
import type { Figure, Floor, Lane, Pending } from '../index.ts';
import { BLOCK_METERS } from './blocks.ts';
import { drawDock, drawYard } from './draw-bays.ts';
import { drawForklift } from './draw-forklift.ts';
import { metersAt, type Building } from './generate.ts';
import { inMeters, lengthOf, routeOf } from './network.ts';
import type { TerminalPlantTypes, TerminalState } from './state.ts';

const WALL = 0.4;

export function drawTerminal(
  state: TerminalState,
  _: number,
  pending: readonly Pending<TerminalPlantTypes['event']>[],
): Floor {
  const { building } = state.config;
  const drives = new Map(
    pending.flatMap(({ event, dueMicros }) =>
      'forklift' in event ? [[event.forklift, { event, dueMicros }]] : [],
    ),
  );
  const docks = [...state.docks.values()].map((dock) => drawDock(building, dock));
  const [site, ...yard] = drawYard(state);
  const figures = [
    site!,
    ...drawBuilding(building),
    ...yard,
    ...[...state.stations].map(([id, { layout }]): Figure => ({
      form: 'place',
      kind: 'Charging station',
      id,
      ...metersAt(building, layout.stop),
      width: 12,
      height: 12,
    })),
    ...docks.flat(),
    ...[...state.forklifts.values()].map((forklift, index) =>
      drawForklift(state, forklift, index, drives.get(forklift)),
    ),
  ];
  return { figures, groupName: 'Destination', lanes: lanesOf(state) };
}

/** Every piece of path, with the trips that have passed over it. */
function lanesOf({ config: { building }, traffic }: TerminalState): Lane[] {
  const { network, stops } = building;
  const trips = new Map<number, number>();
  const pieceOf = (a: number, b: number): number =>
    Math.min(a, b) * network.nodes.length + Math.max(a, b);
  for (const [trip, count] of traffic) {
    const route = routeOf(
      network,
      stops[Math.floor(trip / stops.length)]!,
      stops[trip % stops.length]!,
    );
    for (let index = 1; index < route.length; index++) {
      const piece = pieceOf(route[index - 1]!, route[index]!);
      trips.set(piece, (trips.get(piece) ?? 0) + count);
    }
  }
  return network.neighbours.flatMap((others, node) =>
    others
      .filter((other) => other > node && lengthOf(network.nodes[node]!, network.nodes[other]!) > 0)
      .map((other) => ({
        from: inMeters(network.nodes[node]!),
        to: inMeters(network.nodes[other]!),
        trips: trips.get(pieceOf(node, other)) ?? 0,
      })),
  );
}

function drawBuilding({ blocks, walls }: Building): Figure[] {
  const [width, height] = [BLOCK_METERS, BLOCK_METERS];
  return [
    ...blocks.map(({ row, column, name }): Figure => ({
      form: 'area',
      kind: name,
      label: '',
      actor: DISPATCHER,
      x: (column + 0.5) * width,
      y: (row + 0.5) * height,
      width,
      height,
    })),
    ...walls.map((ends): Figure => {
      const [from, to] = [inMeters(ends[0]), inMeters(ends[1])];
      return {
        form: 'wall',
        kind: 'Wall',
        x: (from.x + to.x) / 2,
        y: (from.y + to.y) / 2,
        width: Math.abs(to.x - from.x) + WALL,
        height: Math.abs(to.y - from.y) + WALL,
      };
    }),
  ];
}
