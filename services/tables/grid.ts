import { cellsIn, type Cell, type Cells } from './cells.ts';
import type { DecimalMark } from './numbers.ts';

export const MAX_ROWS = 5_000_000;
export const HEAD_ROWS = 50;

/** One way to see a source as rows of cells. */
export interface Grid {
  /** The name of the grid's source, for messages. */
  readonly name: string;
  /** Text split at one delimiter, a sheet of a workbook, or records under their column names. */
  readonly form: 'text' | 'sheet' | 'records';
  readonly sheet?: string;
  /** Enough rows from the top to find the header in. */
  readonly head: readonly (readonly Cell[])[];
  /** The decimal mark that the format suggests, for when no number in the table settles it. */
  readonly likelyMark?: DecimalMark;
  readonly cells: () => Cells;
}

/** Makes a grid of a query's result, or of any other records with no titles above their header. */
export function recordsGrid(
  name: string,
  columns: readonly string[],
  records: readonly (readonly unknown[])[],
): Grid {
  const cells = (): Cells => cellsIn([columns, ...records.map((values) => values.map(toCell))]);
  return { name, form: 'records', head: [columns], likelyMark: '.', cells };
}

/**
 * Trims a value, and removes the invisible characters that editors and spreadsheets leave in it.
 */
export function tidy(raw: string): string {
  if (/^[\w.:-]*$/.test(raw)) return raw;
  const text = raw.replace(/[\u200b\u200e\u200f\ufeff]/g, '').replace(/[\u00a0\u202f]/g, ' ');
  return text.trim().normalize();
}

/** Normalises a name for matching, so that `Order ID`, `orderId` and `order_id` are the same. */
export function nameKey(title: Cell): string {
  return String(title)
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

export function toCell(value: unknown): Cell {
  if (typeof value === 'number') return value;
  if (value instanceof Uint8Array) return Buffer.from(value).toString('hex');
  return value === null || value === undefined ? '' : tidy(`${value as string | boolean | bigint}`);
}
