/** A terminal as a planner draws it: a character for each building block. */
import { BLOCK_METERS, type Block } from './blocks.ts';

export const NOTHING = '.';
export const MAX_SIDE_BLOCKS = 100;
const MAX_BLOCKS = 400;
export const MAX_DOCKS = 600;

/** Counted from 0 at the north-west. */
export interface Square {
  readonly row: number;
  readonly column: number;
}

export interface PlacedBlock extends Square {
  readonly block: Block;
  /** Also the direction of its doors. */
  readonly turns: number;
}

export interface Flaw {
  readonly cause: string;
  readonly squares: readonly Square[];
}

/** In metres. The sketch's first square is in its north-west corner. */
export interface Yard {
  readonly width: number;
  readonly depth: number;
}

/** North, east, south and west. */
export const DIRECTIONS = [0, 1, 2, 3];

export function beside({ row, column }: Square, direction: number): Square {
  return { row: row + [-1, 0, 1, 0][direction]!, column: column + [0, 1, 0, -1][direction]! };
}

export function keyOf({ row, column }: Square): string {
  return `${row} ${column}`;
}

/** A space is nothing, unless there is one between every two characters, for the looks. */
export function rowsOf(text: string): string[] {
  const lines = text
    .replace(/^\s*\n|\s+$/g, '')
    .split(/\r?\n/)
    .map((line) => line.trimEnd());
  const isSpaced = lines.every((line) => !/\S/.test(line.replace(/.(.?)/g, '$1')));
  return lines.map((line) =>
    (isSpaced ? line.replace(/(.).?/g, '$1') : line).replaceAll(' ', NOTHING),
  );
}

/** Row by row. It passes over unknown characters. */
export function blocksIn(rows: readonly string[], blocks: readonly Block[]): PlacedBlock[] {
  return squaresIn(rows).flatMap(({ symbol, ...square }) => {
    const block = blocks.find(({ symbols }) => symbols.includes(symbol));
    return block ? { ...square, block, turns: block.symbols.indexOf(symbol) } : [];
  });
}

/** All that keeps it from being built. */
export function flawsOf(rows: readonly string[], blocks: readonly Block[], yard?: Yard): Flaw[] {
  const drawn = squaresIn(rows);
  if (drawn.length > MAX_BLOCKS) {
    return [{ cause: `it has more than ${MAX_BLOCKS} blocks`, squares: [] }];
  }
  const placed = blocksIn(rows, blocks);
  const taken = new Set(drawn.map(keyOf));
  const symbols = [...blocks.map((block) => block.symbols).join(''), NOTHING];
  const docked = placed.filter(({ block }) => block.docks.length > 0);
  const [, ...annexes] = partsOf(drawn).sort((a, b) => b.length - a.length);
  const fits = (index: number, meters: number): boolean => (index + 1) * BLOCK_METERS <= meters;
  const size = yard ?? {
    width: MAX_SIDE_BLOCKS * BLOCK_METERS,
    depth: MAX_SIDE_BLOCKS * BLOCK_METERS,
  };

  const marked: Flaw[] = [
    {
      cause: `there is no such block. Use ${symbols.join(' ')}`,
      squares: drawn.filter(({ symbol }) => !symbols.includes(symbol)),
    },
    {
      cause: 'the doors face another block',
      squares: docked.filter((each) => taken.has(keyOf(beside(each, each.turns)))),
    },
    {
      cause: 'it is not one building, as this shares no edge with the rest',
      squares: annexes.flat(),
    },
    {
      cause: yard
        ? `it exceeds the yard of ${size.width} by ${size.depth} m, at ${BLOCK_METERS} m to a block`
        : `it is more than ${MAX_SIDE_BLOCKS} blocks long`,
      squares: drawn.filter(
        ({ row, column }) => !fits(column, size.width) || !fits(row, size.depth),
      ),
    },
  ];
  const docks = docked.reduce((sum, { block }) => sum + block.docks.length, 0);
  return [
    ...marked.filter(({ squares }) => squares.length > 0),
    ...(docked.length < 2
      ? [
          {
            cause: 'it needs at least two dock blocks, for goods in and goods out',
            squares: docked,
          },
        ]
      : []),
    ...(docks > MAX_DOCKS ? [{ cause: `it has more than ${MAX_DOCKS} docks`, squares: [] }] : []),
  ];
}

/** Dock blocks whose trucks would stand in the same square, as in an inside corner. */
export function crowdedDoors(placed: readonly PlacedBlock[]): Square[] {
  const docked = placed.filter(({ block }) => block.docks.length > 0);
  const aprons = docked.map((each) => keyOf(beside(each, each.turns)));
  return docked.filter(
    (_, index) => aprons.indexOf(aprons[index]!) !== aprons.lastIndexOf(aprons[index]!),
  );
}

/** Dock blocks whose doors open on a courtyard that no truck can get into. */
export function enclosedDoors(placed: readonly PlacedBlock[]): Square[] {
  const built = new Set(placed.map(keyOf));
  const [height, width] = (['row', 'column'] as const).map(
    (key) => Math.max(...placed.map((each) => each[key])) + 3,
  ) as [number, number];
  const ground = Array.from({ length: height * width }, (_, index) => ({
    row: Math.floor(index / width) - 1,
    column: (index % width) - 1,
  }));
  const outside = new Set(
    partsOf(ground.filter((square) => !built.has(keyOf(square))))[0]!.map(keyOf),
  );
  return placed.filter(
    (each) => each.block.docks.length > 0 && !outside.has(keyOf(beside(each, each.turns))),
  );
}

function squaresIn(rows: readonly string[]): (Square & { symbol: string })[] {
  return rows.flatMap((line, row) =>
    [...line].flatMap((symbol, column) => (symbol === NOTHING ? [] : { row, column, symbol })),
  );
}

function partsOf(squares: readonly Square[]): Square[][] {
  const left = new Map(squares.map((square) => [keyOf(square), square]));
  const parts: Square[][] = [];
  for (const [key, first] of left) {
    const part = [first];
    left.delete(key);
    for (const square of part) {
      for (const next of DIRECTIONS.map((direction) => beside(square, direction))) {
        if (left.delete(keyOf(next))) part.push(next);
      }
    }
    parts.push(part);
  }
  return parts;
}
