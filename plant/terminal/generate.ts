/** From a sound sketch to a building: blocks are turned, placed and joined, and free edges become walls. */
import type { DockLayout, StationLayout } from '../../proto/twinyard/v1/terminal.ts';
import type { Point } from '../index.ts';
import { BLOCK_METERS, isOnPath, turned, type Block, type Spot } from './blocks.ts';
import { inMeters, lengthOf, waysFrom, type Network } from './network.ts';
import { beside, DIRECTIONS, keyOf, type PlacedBlock, type Square } from './sketch.ts';

/** Points are in centimetres. */
export interface Building {
  readonly blocks: readonly (Square & { readonly name: string })[];
  readonly walls: readonly (readonly [Point, Point])[];
  readonly network: Network;
  /** By stop: its node. */
  readonly stops: readonly number[];
}

export interface Generated {
  readonly building: Building;
  /** Row by row of the sketch. */
  readonly docks: readonly Omit<DockLayout, 'isUnloading'>[];
  readonly stations: readonly StationLayout[];
  /** From each stop to each. */
  readonly centimeters: readonly number[][];
  /** Blocks with a stop that no path leads to from the first dock. */
  readonly cutOff: readonly Square[];
}

const CORNERS: readonly Spot[] = [
  [0, 0],
  [BLOCK_METERS, 0],
  [BLOCK_METERS, BLOCK_METERS],
  [0, BLOCK_METERS],
];

export function generate(placed: readonly PlacedBlock[]): Generated {
  const paths = new Paths();
  const bySquare = new Map(placed.map((each) => [keyOf(each), each]));
  const walls: [Point, Point][] = [];
  for (const each of placed) paths.lay(each);
  for (const each of placed) {
    for (const direction of DIRECTIONS) {
      const neighbour = bySquare.get(keyOf(beside(each, direction)));
      const edge = edgeOf(each, direction);
      if (neighbour) paths.bridge(each, neighbour, edge);
      else walls.push(edge);
    }
  }

  const stops: number[] = [];
  const owners: Square[] = [];
  const addStop = (each: PlacedBlock, spot: Spot): number => {
    owners.push(each);
    return stops.push(paths.nodeAt(each, spot)) - 1;
  };
  const docks = placed
    .flatMap((each) =>
      each.block.docks.map(({ door, area, pallets }) => ({
        capacity: pallets,
        doorStop: addStop(each, door),
        areaStop: addStop(each, area),
      })),
    )
    .map((dock, index) => ({ id: `dock-${index + 1}`, ...dock }));
  const stations = placed
    .flatMap((each) =>
      each.block.station
        ? { chargers: each.block.station.chargers, stop: addStop(each, each.block.station.at) }
        : [],
    )
    .map((station, index) => ({ id: `station-${index + 1}`, ...station }));

  const { network } = paths;
  const centimeters = stops.map((from) => {
    const ways = waysFrom(network, from);
    return stops.map((to) => ways.centimeters[to]!);
  });
  const blocks = placed.map(({ row, column, block: { name } }) => ({ row, column, name }));
  const cutOff = [...new Set(owners.filter((_, stop) => centimeters[0]![stop] === Infinity))];
  return { building: { blocks, walls, network, stops }, docks, stations, centimeters, cutOff };
}

/** The docks with the shortest ways to all others, in their own order. */
export function mostCentral({ docks, centimeters }: Generated, count: number): string[] {
  const remoteness = docks.map(({ id, areaStop }) => ({
    id,
    total: docks.reduce((sum, other) => sum + centimeters[areaStop]![other.areaStop]!, 0),
  }));
  const chosen = remoteness.toSorted((a, b) => a.total - b.total).slice(0, count);
  return remoteness.filter((each) => chosen.includes(each)).map(({ id }) => id);
}

/** Where a stop is. */
export function metersAt({ network, stops }: Building, stop: number): Point {
  return inMeters(network.nodes[stops[stop]!]!);
}

function pointOf({ row, column }: Square, [x, y]: Spot): Point {
  return {
    x: Math.round(100 * (column * BLOCK_METERS + x)),
    y: Math.round(100 * (row * BLOCK_METERS + y)),
  };
}

function edgeOf(square: Square, direction: number): [Point, Point] {
  return [pointOf(square, CORNERS[direction]!), pointOf(square, CORNERS[(direction + 1) % 4]!)];
}

/** The ends of a block's paths, its stops, and the places where two of its paths cross. */
function spotsOf({ paths, docks, station }: Block): Spot[] {
  const crossings = paths.flatMap((one) =>
    paths.flatMap((other): Spot[] => {
      const spot: Spot = [one[0][0], other[0][1]];
      return isOnPath(spot, one) && isOnPath(spot, other) ? [spot] : [];
    }),
  );
  return [
    ...paths.flat(),
    ...crossings,
    ...docks.flatMap(({ door, area }) => [door, area]),
    ...(station ? [station.at] : []),
  ];
}

/** A network in the making. A node is its block's own, so two blocks are joined only where they are bridged. */
class Paths {
  readonly network: Network = { nodes: [], neighbours: [] };
  readonly #nodes = new Map<PlacedBlock, Map<string, number>>();

  lay(each: PlacedBlock): void {
    this.#nodes.set(each, new Map());
    const spots = spotsOf(each.block);
    for (const path of each.block.paths) {
      const along = spots
        .filter((spot) => isOnPath(spot, path))
        .sort((a, b) => a[0] - b[0] || a[1] - b[1]);
      const nodes = along.map((spot) => this.nodeAt(each, spot));
      nodes.slice(1).forEach((node, index) => this.#link(nodes[index]!, node));
    }
  }

  /** Joins the paths that end face to face on a shared edge. If none do, it joins the nearest two along the edge. */
  bridge(one: PlacedBlock, other: PlacedBlock, [from, to]: readonly [Point, Point]): void {
    const { nodes } = this.network;
    const endsOf = (each: PlacedBlock): number[] =>
      [...this.#nodes.get(each)!.values()].filter(
        (node) => lengthOf(from, nodes[node]!) + lengthOf(nodes[node]!, to) === lengthOf(from, to),
      );
    const pairs = endsOf(one).flatMap((a) =>
      endsOf(other).map((b) => ({ a, b, gap: lengthOf(nodes[a]!, nodes[b]!) })),
    );
    const least = Math.min(...pairs.map(({ gap }) => gap));
    for (const { a, b, gap } of pairs) if (gap === least) this.#link(a, b);
  }

  nodeAt(each: PlacedBlock, spot: Spot): number {
    const point = pointOf(each, turned(spot, each.turns));
    const [own, key] = [this.#nodes.get(each)!, `${point.x} ${point.y}`];
    if (!own.has(key)) {
      own.set(key, this.network.nodes.push(point) - 1);
      this.network.neighbours.push([]);
    }
    return own.get(key)!;
  }

  #link(a: number, b: number): void {
    const { neighbours } = this.network;
    if (a === b || neighbours[a]!.includes(b)) return;
    neighbours[a]!.push(b);
    neighbours[b]!.push(a);
  }
}
