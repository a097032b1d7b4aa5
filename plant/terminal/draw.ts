/** The terminal's floor, in metres. */
import { DISPATCHER } from '../../proto/terminal-geometry.ts';
import type { Figure, Floor, Lane, Pending, Point, Waypoint } from '../kernel/floor.ts';
import { BLOCK_METERS } from './blocks.ts';
import type { ForkliftEvent } from './forklifts.ts';
import type { Building } from './generate.ts';
import { lengthOf, routeOf } from './network.ts';
import type { Dock, Forklift, Pallet, TerminalPlantTypes, TerminalState, Truck } from './state.ts';

const [WALL, DOOR, FORKLIFT] = [0.4, 3.4, 2.2];
/** Along a row of pallets, and across it. */
const PALLET = { pitch: 0.8, length: 0.7, width: 1.15 };
/** From the middle of a lane to that of a row of pallets, and in a truck. */
const [AREA_ROW, TRUCK_ROW] = [2.2, 0.62];
const YARD = { pitch: 3.4, depth: 16 };

/** Measures from a door: `inward` along its lane, and `aside` of that. */
interface Bay {
  at(inward: number, aside?: number): Point;
  size(length: number, width: number): { width: number; height: number };
}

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
  const docks = [...state.docks.values()].map((dock) => drawDock(dock, bayOf(building, dock)));
  const [site, ...yard] = drawYard(state);
  const figures = [
    site!,
    ...drawBuilding(building),
    ...yard,
    ...[...state.stations].map(([id, { layout }]): Figure => ({
      form: 'place',
      kind: 'Charging station',
      id,
      ...pointOf(building, layout.stop),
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
export function lanesOf({ config: { building }, traffic }: TerminalState): Lane[] {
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

/** The whole site, and at its southern end the place for waiting trucks, with as many as fit. */
function drawYard({ config: { building }, trucks }: TerminalState): Figure[] {
  const span = (key: 'row' | 'column'): [number, number] => {
    const values = building.blocks.map((block) => block[key]);
    return [(Math.min(...values) - 0.8) * BLOCK_METERS, (Math.max(...values) + 1.8) * BLOCK_METERS];
  };
  const [[west, east], [north, south]] = [span('column'), span('row')];
  const waiting = [...trucks.values()].filter(({ phase }) => phase === 'waiting');
  const parked = waiting
    .slice(0, Math.floor((east - west) / YARD.pitch))
    .map((truck, index) =>
      drawTruck(
        truck,
        bayAt({ x: west + (index + 0.5) * YARD.pitch, y: south + 1 }, { x: 0, y: -1 }),
      ),
    );
  const label = `Yard: ${waiting.length} waiting`;
  const site = {
    x: (west + east) / 2,
    y: (north + south + YARD.depth) / 2,
    width: east - west,
    height: south + YARD.depth - north,
  };
  return [
    { form: 'place', kind: 'Yard', label: '', ...site },
    {
      form: 'area',
      kind: 'Yard',
      label,
      actor: DISPATCHER,
      ...site,
      y: south + YARD.depth / 2,
      height: YARD.depth,
    },
    ...parked,
  ];
}

function drawDock(
  { layout, truck, pallets, capacity }: Dock,
  bay: Bay & { depth: number },
): Figure[] {
  const kind = layout.isUnloading ? 'Unloading dock' : 'Loading dock';
  const length = rowLength(capacity);
  const stored = pallets.map((pallet, index) =>
    drawPallet(
      pallet,
      bay.at(
        bay.depth - length / 2 + ((index >> 1) + 0.5) * PALLET.pitch,
        index % 2 ? AREA_ROW : -AREA_ROW,
      ),
      bay,
    ),
  );
  const area: Figure = {
    form: 'place',
    kind: layout.isUnloading ? 'Storage area' : 'Pickup area',
    ...bay.at(bay.depth),
    ...bay.size(length, 2 * AREA_ROW + PALLET.width),
  };
  const door: Figure = {
    form: 'machine',
    kind,
    id: layout.id,
    label: layout.id.replace(/\D+/, layout.isUnloading ? 'in ' : ''),
    state: truck ? 'busy' : 'idle',
    ...bay.at(0),
    ...bay.size(layout.isUnloading ? 3 : 1.6, layout.isUnloading ? 6 : DOOR),
  };
  return [area, ...stored, ...(truck ? [drawTruck(truck, bay)] : []), door];
}

/** It stands outside the bay's door. One of a size that would reach into the next block is drawn too short. */
function drawTruck({ plan, pallets, capacity }: Truck, bay: Bay): Figure {
  const length = Math.min(rowLength(capacity), rowLength(34));
  const centre = bay.at(-1 - length / 2);
  const holds = pallets.map((pallet, index) => {
    const { x, y } = bay.at(
      -1 - length + (((index >> 1) + 0.5) * length) / Math.ceil(capacity / 2),
      index % 2 ? TRUCK_ROW : -TRUCK_ROW,
    );
    return drawPallet(pallet, { x: x - centre.x, y: y - centre.y }, bay);
  });
  return {
    form: 'carrier',
    kind: 'Truck',
    id: plan.id,
    group: plan.destination || undefined,
    ...centre,
    ...bay.size(length + 0.3, 2.7),
    holds,
  };
}

function drawPallet({ id, consignment }: Pallet, at: Point, bay: Pick<Bay, 'size'>): Figure {
  return {
    form: 'item',
    kind: 'Pallet',
    id,
    group: consignment.shipment.destination,
    ...at,
    ...bay.size(PALLET.length, PALLET.width),
  };
}

function drawForklift(
  { config: { building, layout } }: TerminalState,
  forklift: Forklift,
  index: number,
  drive: Pending<ForkliftEvent> | undefined,
): Figure {
  const { id, stop, carriage, isPlugged } = forklift;
  const { x, y } = pointOf(building, stop);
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

function bayOf(building: Building, { layout }: Dock): Bay & { depth: number } {
  const [door, area] = [pointOf(building, layout.doorStop), pointOf(building, layout.areaStop)];
  const inward = { x: Math.sign(area.x - door.x), y: Math.sign(area.y - door.y) };
  return { ...bayAt(door, inward), depth: lengthOf(door, area) };
}

function bayAt(door: Point, { x, y }: Point): Bay {
  return {
    at: (inward, aside = 0) => ({
      x: door.x + x * inward + y * aside,
      y: door.y + y * inward + x * aside,
    }),
    size: (length, width) =>
      x === 0 ? { width, height: length } : { width: length, height: width },
  };
}

function rowLength(capacity: number): number {
  return Math.ceil(capacity / 2) * PALLET.pitch;
}

function pointOf({ network, stops }: Building, stop: number): Point {
  return inMeters(network.nodes[stops[stop]!]!);
}

function inMeters({ x, y }: Point): Point {
  return { x: x / 100, y: y / 100 };
}
