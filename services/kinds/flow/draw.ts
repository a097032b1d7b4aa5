/**
 * A network's floor. Where the scenario gives no places, the graph is laid out from left to right.
 */
import { extent } from 'd3-array';
import { isWorkstation, ROUTER, UNLIMITED, type FlowConfig } from '../../../plant/flow/config.ts';
import { originalsOf } from '../../../plant/flow/detail.ts';
import { activeNodes, type FlowState, type Node } from '../../../plant/flow/state.ts';
import type { Figure, Floor, Lane, Point } from '../../../plant/kernel/floor.ts';
import { createGraph, layOut } from '../../report/graph-layout.ts';

const SIZE = { width: 6, height: 3 };
const JOB = { pitch: 1.1, size: 0.9 };
/** The floor's units to one unit of `at`, in which components are about one apart. */
const PLACE_PITCH = { x: 9, y: 6 };
const MARGIN = 0.6;

interface Plan {
  readonly points: ReadonlyMap<string, Point>;
  /** The points at which each link bends, in the order of the links. */
  readonly bends: readonly (readonly Point[])[];
}

type Box = Point & typeof SIZE;

const plans = new WeakMap<FlowConfig['components'], Plan>();

export function drawFlow(state: FlowState): Floor {
  const { config, traffic } = state;
  if (!plans.has(config.components)) plans.set(config.components, planOf(config));
  const { points, bends } = plans.get(config.components)!;
  const originals = originalsOf(config.groups);
  const boxOf = ({ spec: { name } }: Node): Box =>
    around((originals.get(name) ?? [name]).map((each) => points.get(each)!));
  const nodes = activeNodes(state);

  const lanes = nodes.flatMap((node) =>
    node.outlets.flatMap(({ index, from, to, inlet }) => {
      const way = [points.get(from)!, ...bends[index]!, points.get(to)!];
      way[way.length - 1] = edgeOf(boxOf(inlet.node), way.at(-2)!, way.at(-1)!);
      return way.slice(1).map((end, at): Lane => ({
        from: way[at]!,
        to: end,
        trips: traffic[index]!,
        hasArrow: at === way.length - 2,
      }));
    }),
  );
  const whole = around([...points.values(), ...bends.flat()]);
  const area: Figure = {
    form: 'area',
    kind: 'Network',
    label: '',
    actor: ROUTER,
    ...whole,
    width: whole.width + 3,
    height: whole.height + 5,
  };
  return {
    figures: [area, ...nodes.map((node) => drawNode(node, boxOf(node)))],
    lanes,
    groupName: 'Type',
  };
}

function drawNode({ spec, jobs, isDown, phase, passed }: Node, box: Box): Figure {
  const { name, type, capacity } = spec;
  const isGroup = 'stages' in spec;
  const [columns, rows] = [box.width, box.height].map((length) =>
    Math.floor((length - MARGIN / 2) / JOB.pitch),
  ) as [number, number];
  // The job that leaves next is drawn on the right.
  const holds = jobs.slice(0, columns * rows).map(({ id, type: group }, index): Figure => ({
    form: 'item',
    kind: 'Job',
    id,
    label: '',
    group,
    x: ((columns - 1) / 2 - Math.floor(index / rows)) * JOB.pitch,
    y: ((index % rows) - (rows - 1) / 2) * JOB.pitch,
    width: JOB.size,
    height: JOB.size,
  }));
  const load =
    type === 'sink'
      ? `: ${passed}`
      : capacity > 1
        ? `: ${jobs.length}${capacity < UNLIMITED ? `/${capacity}` : ''}`
        : '';
  const isMachine = isWorkstation(spec);
  return {
    form: isMachine || (isGroup && isDown) ? 'machine' : 'carrier',
    kind: isGroup ? 'Simplified part' : type.replace(/^./, (letter) => letter.toUpperCase()),
    id: name,
    label: name + load,
    actor: ROUTER,
    ...box,
    state: isDown ? 'down' : isMachine ? (phase === 'working' ? 'busy' : 'idle') : undefined,
    holds,
  };
}

function planOf({ components, links, places }: FlowConfig): Plan {
  if (places.size === components.length) {
    const points = new Map(
      [...places].map(([name, [x, y]]) => [name, { x: x * PLACE_PITCH.x, y: y * PLACE_PITCH.y }]),
    );
    return { points, bends: links.map(() => []) };
  }
  const graph = createGraph({ rankdir: 'LR', nodesep: 3, ranksep: 3, edgesep: 1.5 });
  const ids = new Map(components.map(({ name }, index) => [name, `n${index}`]));
  for (const id of ids.values()) graph.setNode(id, { ...SIZE });
  for (const [from, to] of links) graph.setEdge(ids.get(from)!, ids.get(to)!, {});
  layOut(graph);
  const pointOf = ({ x, y }: Point): Point => ({ x, y });
  return {
    points: new Map([...ids].map(([name, id]) => [name, pointOf(graph.node(id))])),
    bends: links.map(([from, to]) =>
      graph.edge(ids.get(from)!, ids.get(to)!).points.slice(1, -1).map(pointOf),
    ),
  };
}

function around(points: readonly Point[]): Box {
  const [west, east] = extent(points, ({ x }) => x) as [number, number];
  const [north, south] = extent(points, ({ y }) => y) as [number, number];
  return {
    x: (west + east) / 2,
    y: (north + south) / 2,
    width: east - west + SIZE.width,
    height: south - north + SIZE.height,
  };
}

/** Returns where the line from `from` to `to`, a point within the box, enters the box. */
function edgeOf(box: Box, from: Point, to: Point): Point {
  const entry = (axis: 'x' | 'y', size: number): number => {
    const outside = Math.abs(from[axis] - box[axis]) - size / 2;
    return outside > 0 ? outside / Math.abs(to[axis] - from[axis]) : 0;
  };
  const share = Math.min(1, Math.max(entry('x', box.width), entry('y', box.height)));
  return { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) };
}
