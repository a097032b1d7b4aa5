import type {
  CellLayout,
  CellPlace,
  FloorPoint,
  HubLayout,
  RackPlace,
  RackShape,
  Vehicle,
} from '../../proto/twinyard/v1/hub.ts';

export interface FloorSizes {
  readonly rack: RackShape;
  readonly shuffleCells: number;
  readonly bufferCells: number;
  readonly stripRacks: number;
  readonly stackRacks: number;
  /** On each of a cell's two shelves. */
  readonly transferLocations: number;
  readonly receivingDoors: number;
  readonly shippingDoors: number;
  readonly inboundStaging: number;
  readonly outboundStaging: number;
  readonly rackMovers: number;
  readonly toteBots: number;
}

export const POSITIONS_PER_CELL = 8;
/** Two rows of positions face each other across the robot's aisle. */
export const STATIONS_PER_ROW = POSITIONS_PER_CELL / 2;

export const RACK_PITCH_METERS = 1.5;
const AISLE_METERS = 3;
const DOOR_PITCH_METERS = 3.6;
const CELL_DEPTH_METERS = 6;
const BLOCK_WIDTH_METERS = (STATIONS_PER_ROW + 1) * RACK_PITCH_METERS + AISLE_METERS;
const BLOCK_DEPTH_METERS = CELL_DEPTH_METERS + AISLE_METERS;
const CELLS_PER_RACK_STORE = 30;

/**
 * Lays the hub out from west to east: receiving doors, inbound staging, a grid of blocks, outbound
 * staging, shipping doors. A block is a shuffle cell, a buffer cell or a store of empty racks.
 */
export function layOutFloor(sizes: FloorSizes): HubLayout {
  const storeCount = Math.ceil(sizes.shuffleCells / CELLS_PER_RACK_STORE);
  const blockCount = sizes.shuffleCells + sizes.bufferCells + storeCount;

  // The grid is about square, unless the doors need a longer wall.
  const wallMeters = Math.max(sizes.receivingDoors, sizes.shippingDoors) * DOOR_PITCH_METERS;
  const squareMeters = Math.sqrt(blockCount * BLOCK_WIDTH_METERS * BLOCK_DEPTH_METERS);
  const rows = Math.ceil(Math.max(wallMeters, squareMeters) / BLOCK_DEPTH_METERS);
  const columns = Math.ceil(blockCount / rows);
  const depthMeters = rows * BLOCK_DEPTH_METERS;

  const receivingDoors = doors('receiving', sizes.receivingDoors, 0, depthMeters);
  const inboundStaging = staging('inbound', sizes.inboundStaging, 0, depthMeters);
  const gridWest = eastEdge(inboundStaging, 0);
  const gridEast = gridWest + columns * BLOCK_WIDTH_METERS - AISLE_METERS;
  const outboundStaging = staging('outbound', sizes.outboundStaging, gridEast, depthMeters);
  const eastWall = eastEdge(outboundStaging, gridEast);

  const corners = Array.from({ length: blockCount }, (_, block) => ({
    xMeters: gridWest + (block % columns) * BLOCK_WIDTH_METERS,
    yMeters: Math.floor(block / columns) * BLOCK_DEPTH_METERS + AISLE_METERS / 2,
  }));
  const storeCorners = takeEvenly(corners, storeCount);
  const bufferCorners = takeEvenly(corners, sizes.bufferCells);
  const cells = corners.map((corner, index) => shuffleCell(`cell-${index + 1}`, corner, sizes));

  return {
    rack: sizes.rack,
    receivingDoors,
    inboundStaging,
    cells,
    bufferPositions: bufferCorners.flatMap((corner, index) =>
      positions(`buffer-${index + 1}`, corner).map(({ id, at }) => ({ id, at })),
    ),
    outboundStaging,
    shippingDoors: doors('shipping', sizes.shippingDoors, eastWall, depthMeters),
    rackStores: storeCorners.map((at, index) => ({ id: `store-${index + 1}`, at })),
    rackMovers: fleet('mover', sizes.rackMovers, receivingDoors),
    toteBots: fleet(
      'bot',
      sizes.toteBots,
      cells.map((cell) => cell.outgoingShelf),
    ),
  };
}

function shuffleCell(id: string, corner: FloorPoint, sizes: FloorSizes): CellLayout {
  const all = positions(id, corner);
  return {
    id,
    stripPositions: all.slice(0, sizes.stripRacks),
    stackPositions: all.slice(POSITIONS_PER_CELL - sizes.stackRacks),
    outgoingShelf: cellPlace(`${id}.out`, corner, 0, 0),
    incomingShelf: cellPlace(`${id}.in`, corner, 0, 1),
    shelfSlots: sizes.transferLocations,
  };
}

/** Positions 1 to 4 are north of the aisle and 5 to 8 south of it, each row from west to east. */
function positions(cell: string, corner: FloorPoint): CellPlace[] {
  return Array.from({ length: POSITIONS_PER_CELL }, (_, index) => {
    const station = (index % STATIONS_PER_ROW) + 1;
    return cellPlace(`${cell}.${index + 1}`, corner, station, Math.floor(index / STATIONS_PER_ROW));
  });
}

function cellPlace(id: string, corner: FloorPoint, station: number, row: number): CellPlace {
  const xMeters = corner.xMeters + (station + 0.5) * RACK_PITCH_METERS;
  const yMeters = corner.yMeters + row * CELL_DEPTH_METERS;
  return { id, at: { xMeters, yMeters }, berth: { station, row } };
}

function doors(name: string, count: number, xMeters: number, depthMeters: number): RackPlace[] {
  return Array.from({ length: count }, (_, index) => ({
    id: `${name}-${index + 1}`,
    at: { xMeters, yMeters: ((index + 0.5) * depthMeters) / count },
  }));
}

/** Lanes that run the depth of the floor, with an aisle to the west of each. */
function staging(
  name: string,
  count: number,
  westMeters: number,
  depthMeters: number,
): RackPlace[] {
  const perLane = Math.floor(depthMeters / RACK_PITCH_METERS);
  return Array.from({ length: count }, (_, index) => ({
    id: `${name}-${index + 1}`,
    at: {
      xMeters: westMeters + (Math.floor(index / perLane) + 1) * (AISLE_METERS + RACK_PITCH_METERS),
      yMeters: ((index % perLane) + 0.5) * RACK_PITCH_METERS,
    },
  }));
}

function eastEdge(lanes: readonly RackPlace[], westMeters: number): number {
  return (lanes.at(-1)?.at.xMeters ?? westMeters) + AISLE_METERS;
}

/** Removes `count` evenly spaced items and returns them. */
function takeEvenly<Item>(items: Item[], count: number): Item[] {
  const spacing = items.length / count;
  const indexes = Array.from({ length: count }, (_, taken) => Math.floor((taken + 0.5) * spacing));
  return indexes.map((index, taken) => items.splice(index - taken, 1)[0]!);
}

function fleet(name: string, count: number, bases: readonly RackPlace[]): Vehicle[] {
  return Array.from({ length: count }, (_, index) => ({
    id: `${name}-${index + 1}`,
    start: bases[index % bases.length]!.at,
  }));
}
