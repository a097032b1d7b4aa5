/** What a stroke of a tool does to a sketch. */
import type { Block } from '../../../../plant/terminal/blocks.ts';
import { beside, DIRECTIONS, NOTHING, type Square } from '../../../../plant/terminal/sketch.ts';

export function symbolAt(rows: readonly string[], { row, column }: Square): string {
  return rows[row]?.[column] ?? NOTHING;
}

/**
 * Returns the sketch with a block painted on a square. Without a block, it erases the square. A
 * click on a block of the same kind turns it.
 */
export function painted(
  rows: readonly string[],
  square: Square,
  block: Block | undefined,
  isClick: boolean,
): string[] {
  const symbol = block ? symbolFor(rows, square, block, isClick) : NOTHING;
  const all = Array.from({ length: Math.max(rows.length, square.row + 1) }, (_, row) => {
    const line = rows[row] ?? '';
    if (row !== square.row) return line;
    return (
      line.padEnd(square.column, NOTHING).slice(0, square.column) +
      symbol +
      line.slice(square.column + 1)
    );
  });
  const isDrawn = (line: string): boolean => /[^.]/.test(line);
  const width = Math.max(1, ...all.map((line) => line.replace(/\.*$/, '').length));
  return all
    .slice(0, all.findLastIndex(isDrawn) + 1)
    .map((line) => line.padEnd(width, NOTHING).slice(0, width));
}

/**
 * Returns the symbol, and so the direction, of a painted block. A new block's doors face the free
 * edge that is part of the longest wall.
 */
function symbolFor(
  rows: readonly string[],
  square: Square,
  { symbols, docks }: Block,
  isClick: boolean,
): string {
  const present = symbols.indexOf(symbolAt(rows, square));
  if (symbols.length === 1 || (present >= 0 && !isClick)) return symbols[Math.max(0, present)]!;
  const isFree = (at: Square, direction: number): boolean =>
    symbolAt(rows, beside(at, direction)) === NOTHING;
  const free = DIRECTIONS.filter((direction) => docks.length === 0 || isFree(square, direction));
  if (present >= 0) {
    return symbols[free.find((direction) => direction > present) ?? free[0] ?? present]!;
  }

  const merit = (direction: number): number => {
    let length = 0;
    for (const along of [(direction + 1) % 4, (direction + 3) % 4]) {
      for (
        let at = beside(square, along);
        symbolAt(rows, at) !== NOTHING && isFree(at, direction);
        at = beside(at, along)
      ) {
        length++;
      }
    }
    return length;
  };
  return symbols[free.toSorted((a, b) => merit(b) - merit(a))[0] ?? 0]!;
}
