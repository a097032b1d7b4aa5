/** The places where trucks stand, at a dock or in the yard, with their pallets. */
import { DISPATCHER } from '../../proto/terminal-geometry.ts';
import type { Figure, Point } from '../index.ts';
import { BLOCK_METERS } from './blocks.ts';
import { metersAt, type Building } from './generate.ts';
import { lengthOf } from './network.ts';
import type { Dock, Pallet, TerminalState, Truck } from './state.ts';

const DOOR = 3.4;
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

/** The whole site, and at its southern end the place for waiting trucks, with as many as fit. */
export function drawYard({ config: { building }, trucks }: TerminalState): Figure[] {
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

export function drawDock(building: Building, dock: Dock): Figure[] {
  const { layout, truck, pallets, capacity } = dock;
  const bay = bayOf(building, dock);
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

export function drawPallet({ id, consignment }: Pallet, at: Point, bay: Pick<Bay, 'size'>): Figure {
  return {
    form: 'item',
    kind: 'Pallet',
    id,
    group: consignment.shipment.destination,
    ...at,
    ...bay.size(PALLET.length, PALLET.width),
  };
}

function bayOf(building: Building, { layout }: Dock): Bay & { depth: number } {
  const [door, area] = [metersAt(building, layout.doorStop), metersAt(building, layout.areaStop)];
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
