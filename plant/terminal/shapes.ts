/**
 * The named shapes, as sketches. An arm is two blocks wide with doors along both sides, and all arms
 * of a shape are as long as can be alike. Every outer wall carries doors, but for an arm's end and
 * where the square before them, which a truck needs, is another dock block's.
 */
import { beside, keyOf, NOTHING, type Square } from './sketch.ts';

export const SHAPES = ['I', 'L', 'T', 'H', 'X'] as const;
export type Shape = (typeof SHAPES)[number];

const [NORTH, EAST, SOUTH, WEST] = [0, 1, 2, 3];
/** Between the legs of an H: room for a truck at either one, and a lane between them. */
const CROSSBAR_BLOCKS = 3;

interface Part extends Square {
  /** Those in which its doors may face, the best first. */
  readonly sides: readonly number[];
}

/** The directions of the arms that leave a junction of two by two blocks. */
const ARMS: Readonly<Record<Shape, readonly number[]>> = {
  I: [EAST, WEST],
  L: [EAST, NORTH],
  T: [EAST, WEST, SOUTH],
  H: [NORTH, SOUTH],
  X: [NORTH, EAST, SOUTH, WEST],
};

export function sketchOf(shape: Shape, dockBlocks: number): string[] {
  const junctions = shape === 'H' ? [0, 2 + CROSSBAR_BLOCKS] : [0];
  const arms = junctions.flatMap((column) =>
    ARMS[shape].map((direction) => ({ column, direction })),
  );
  const parts = shape === 'I' ? [] : junctions.flatMap(junction);
  for (let step = 0; shape === 'H' && step < CROSSBAR_BLOCKS; step++) {
    parts.push(...rung(0, EAST, step));
  }

  // An I has no junction, so its arms begin where one would be.
  const first = shape === 'I' ? -1 : 0;
  const least = shape === 'I' ? 1 : arms.length;
  for (let count = 0; count < least || doorsOf(parts).size < dockBlocks; count++) {
    const { column, direction } = arms[count % arms.length]!;
    parts.push(...rung(column, direction, first + Math.floor(count / arms.length)));
  }

  const doors = new Map([...doorsOf(parts)].slice(0, dockBlocks));
  // The station takes the place of the first passage, or else is added at the end of an arm.
  const station = parts.find((part) => !doors.has(keyOf(part))) ?? {
    row: 0,
    column: Math.max(...parts.map(({ column }) => column)) + 1,
  };
  const symbols = new Map(
    parts.map((part) => [keyOf(part), '^>v<'[doors.get(keyOf(part)) ?? -1] ?? '+']),
  );
  symbols.set(keyOf(station), 'F');
  const span = (key: keyof Square): number[] => {
    const values = [...parts, station].map((part) => part[key]);
    const least = Math.min(...values);
    return Array.from({ length: Math.max(...values) - least + 1 }, (_, index) => least + index);
  };
  return span('row').map((row) =>
    span('column')
      .map((column) => symbols.get(keyOf({ row, column })) ?? NOTHING)
      .join(''),
  );
}

function junction(column: number): Part[] {
  const sides = [NORTH, SOUTH, WEST, EAST];
  return [0, 1].flatMap((row) =>
    [column, column + 1].map((each) => ({ row, column: each, sides })),
  );
}

/** The two blocks of an arm that are so many steps out from the junction at this column. */
function rung(column: number, direction: number, step: number): Part[] {
  const along = direction === EAST || direction === SOUTH ? 2 + step : -1 - step;
  return [0, 1].map((half) =>
    direction === EAST || direction === WEST
      ? { row: half, column: column + along, sides: [[NORTH, SOUTH][half]!] }
      : { row: along, column: column + half, sides: [[WEST, EAST][half]!] },
  );
}

/** By square: the direction of its doors. Of two that would share a square for their trucks, the earlier has it. */
function doorsOf(parts: readonly Part[]): Map<string, number> {
  const taken = new Set(parts.map(keyOf));
  const doors = new Map<string, number>();
  for (const part of parts) {
    const side = part.sides.find((each) => !taken.has(keyOf(beside(part, each))));
    if (side === undefined) continue;
    doors.set(keyOf(part), side);
    taken.add(keyOf(beside(part, side)));
  }
  return doors;
}
