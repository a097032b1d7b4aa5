/** The building blocks of Jurgeleit et al., as data. The generator knows none of them by name. */

export const BLOCK_METERS = 19.5;

/** Metres east and south of the block's north-west corner. */
export type Spot = readonly [x: number, y: number];

export interface Block {
  readonly name: string;
  /** One for each quarter turn clockwise, the first for the block as it is written here. */
  readonly symbols: string;
  /** Each runs east and west or north and south. They join where they meet, and at the block's edges. */
  readonly paths: readonly (readonly [from: Spot, to: Spot])[];
  /** The doors are in the north edge. Both spots are on a path. */
  readonly docks: readonly { readonly door: Spot; readonly area: Spot; readonly pallets: number }[];
  readonly station?: { readonly at: Spot; readonly chargers: number } | undefined;
}

/** The middles of three bays of 6.5 m. */
const LANES = [3.25, 9.75, 16.25];
const across = (y: number): Block['paths'][number] => [
  [0, y],
  [BLOCK_METERS, y],
];
const down = (x: number): Block['paths'][number] => [
  [x, 0],
  [x, BLOCK_METERS],
];
const OPEN_FLOOR = [...LANES.map(across), ...LANES.map(down)];

export const BLOCKS: readonly Block[] = [
  {
    // A lane runs in from each door, between two rows of 17 pallets, to the aisle behind them.
    name: 'Dock block',
    symbols: '^>v<',
    paths: [across(16.25), ...LANES.map(down)],
    docks: LANES.map((x) => ({ door: [x, 0], area: [x, 7.3], pallets: 34 })),
  },
  {
    name: 'Forklift station',
    symbols: 'F',
    paths: OPEN_FLOOR,
    docks: [],
    station: { at: [9.75, 9.75], chargers: 12 },
  },
  { name: 'Passage', symbols: '+', paths: OPEN_FLOOR, docks: [] },
];

/** After so many quarter turns clockwise about the block's centre. */
export function turned([x, y]: Spot, turns: number): Spot {
  return turns === 0 ? [x, y] : turned([BLOCK_METERS - y, x], turns - 1);
}

export function isOnPath([x, y]: Spot, [from, to]: Block['paths'][number]): boolean {
  const isBetween = (value: number, axis: 0 | 1): boolean =>
    (value - from[axis]) * (value - to[axis]) <= 0;
  return isBetween(x, 0) && isBetween(y, 1);
}
