/** A table's cell, as trimmed text. The numbers of a workbook or a database stay numbers. */
export type Cell = string | number;

/** Rows of cells, both counted from 0. A cell past the end of its row is empty. */
export interface Cells {
  readonly length: number;
  widthOf(index: number): number;
  at(index: number, position: number): Cell;
}

export function cellsIn(rows: readonly (readonly Cell[])[]): Cells {
  return {
    length: rows.length,
    widthOf: (index) => rows[index]!.length,
    at: (index, position) => rows[index]![position] ?? '',
  };
}

export function rowsIn(cells: Cells): Cell[][] {
  return Array.from({ length: cells.length }, (_, index) =>
    Array.from({ length: cells.widthOf(index) }, (_, position) => cells.at(index, position)),
  );
}
