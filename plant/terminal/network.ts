/** The paths of a terminal as a graph, and the shortest ways on it. Lengths are whole centimetres. */
import type { Point } from '../index.ts';

export interface Network {
  /** In centimetres from the sketch's north-west corner. */
  readonly nodes: Point[];
  /** For each node, the nodes that a straight piece of path leads to. */
  readonly neighbours: number[][];
}

interface Ways {
  /** The distance to each node, or `Infinity` where there is no way. */
  readonly centimeters: number[];
  readonly previous: number[];
}

export function lengthOf(from: Point, to: Point): number {
  return Math.abs(from.x - to.x) + Math.abs(from.y - to.y);
}

/** Dijkstra's method. The frontier of a building's paths is short, so it is a sorted list. */
export function waysFrom({ nodes, neighbours }: Network, start: number): Ways {
  const ways = { centimeters: nodes.map(() => Infinity), previous: nodes.map(() => -1) };
  // The nearest node is last. Of nodes that are equally near, the one found first is taken first.
  const frontier = [{ node: start, reached: (ways.centimeters[start] = 0) }];
  while (frontier.length > 0) {
    const { node, reached } = frontier.pop()!;
    if (reached > ways.centimeters[node]!) continue;
    for (const next of neighbours[node]!) {
      const length = reached + lengthOf(nodes[node]!, nodes[next]!);
      if (length >= ways.centimeters[next]!) continue;
      ways.centimeters[next] = length;
      ways.previous[next] = node;
      let place = 0;
      while (place < frontier.length && frontier[place]!.reached > length) place++;
      frontier.splice(place, 0, { node: next, reached: length });
    }
  }
  return ways;
}

/** Only pictures need routes, and they ask for the same ones in every frame. */
const knownWays = new WeakMap<Network, Ways[]>();

/** The nodes of a shortest way, with both ends. */
export function routeOf(network: Network, from: number, to: number): number[] {
  if (!knownWays.has(network)) knownWays.set(network, []);
  const { previous } = (knownWays.get(network)![from] ??= waysFrom(network, from));
  const route = [to];
  while (route.at(-1) !== from) route.push(previous[route.at(-1)!]!);
  return route.reverse();
}

export function inMeters({ x, y }: Point): Point {
  return { x: x / 100, y: y / 100 };
}
