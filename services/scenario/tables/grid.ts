import type { DecimalMark } from './numbers.ts';
import type { Cell } from './table.ts';

/** One way to see a file as rows of cells: a sheet of a workbook, or text split at one delimiter. */
export interface Grid {
  readonly sheet?: string;
  /** Enough rows from the top to find the header in. */
  readonly head: readonly (readonly Cell[])[];
  /** What the layout suggests where no number settles it. */
  readonly likelyMark?: DecimalMark;
  readonly rows: () => (readonly Cell[])[];
}

export const HEAD_ROWS = 50;

/** Takes off what editors and spreadsheets leave around a value and nobody sees. */
export function tidy(raw: string): string {
  if (/^[\w.:-]*$/.test(raw)) return raw;
  const text = raw.replace(/[\u200b\u200e\u200f\ufeff]/g, '').replace(/[\u00a0\u202f]/g, ' ');
  return text.trim().normalize();
}
