import { InputError } from '../../errors.ts';
import { formatNumber, quote } from '../../format.ts';
import { parseWithUnits } from '../durations.ts';
import { toMicros } from '../../../proto/time.ts';
import { decimalMarkOf, parseNumber, type DecimalMark } from './numbers.ts';
import type { TableSource } from './source.ts';

const MAX_PROBLEMS_SHOWN = 20;

/** How exports spell an empty cell. */
const BLANK = /^(|null|n\/a|#n\/a|nan|none|\\n|-)$/i;

/** Trimmed text. A workbook's numbers stay numbers. */
export type Cell = string | number;

export interface Row {
  /** Counted from 1, as a spreadsheet shows it. */
  readonly number: number;
  readonly cells: readonly Cell[];
}

/**
 * The rows below a header, read by column name. A bad cell is noted and gives a stand-in value, so
 * that one pass finds every problem. Call `assertSound` before using what was read.
 */
export class Table {
  readonly name: string;
  readonly source: TableSource;
  readonly rows: readonly Row[];
  readonly #columns: ReadonlyMap<string, number>;
  readonly #decimalMark: DecimalMark | undefined;
  readonly #problems: { readonly row: number; readonly text: string }[] = [];
  #problemCount = 0;

  constructor(
    name: string,
    source: TableSource,
    rows: readonly Row[],
    columns: ReadonlyMap<string, number>,
    numeric: { readonly columns: readonly string[]; readonly likelyMark: DecimalMark | undefined },
  ) {
    this.name = name;
    this.source = source;
    this.rows = rows;
    this.#columns = columns;
    this.#decimalMark =
      source.decimal ?? decimalMarkOf(this.cellsOf(numeric.columns)) ?? numeric.likelyMark;
  }

  has(column: string): boolean {
    return this.#columns.has(column);
  }

  cell(row: Row, column: string): Cell {
    return row.cells[this.#columns.get(column) ?? -1] ?? '';
  }

  *cellsOf(columns: readonly string[]): Iterable<Cell> {
    for (const row of this.rows) for (const column of columns) yield this.cell(row, column);
  }

  isBlank(row: Row, column: string): boolean {
    return BLANK.test(String(this.cell(row, column)));
  }

  text(row: Row, column: string): string {
    const text = String(this.cell(row, column));
    if (text === '') this.problem(row, column, 'is empty.');
    return text;
  }

  /** `NaN` if the cell holds none. */
  number(row: Row, column: string, expected = 'a number'): number {
    const cell = this.cell(row, column);
    const value = typeof cell === 'number' ? cell : parseNumber(cell, this.#decimalMark);
    if (typeof value === 'number') return value;
    const cause =
      value === 'ambiguous'
        ? `could have decimals or thousands. Set this table's \`decimal\` to "," or ".".`
        : `is not ${expected}.`;
    this.problem(row, column, cell === '' ? 'is empty.' : `${quote(String(cell))} ${cause}`);
    return NaN;
  }

  /** Seconds, or text with units, in microseconds. `NaN` if the cell holds neither. */
  duration(row: Row, column: string, expected = 'a duration such as 90 or "2 min"'): number {
    const cell = this.cell(row, column);
    const withUnits = typeof cell === 'string' ? parseWithUnits(cell) : undefined;
    return withUnits ?? toMicros(this.number(row, column, expected));
  }

  problem(row: Row, column: string | undefined, cause: string): void {
    if (this.#problemCount++ >= MAX_PROBLEMS_SHOWN) return;
    const where = column === undefined ? '' : `, column ${column}`;
    this.#problems.push({
      row: row.number,
      text: `${this.name}, row ${row.number}${where}: ${cause}`,
    });
  }

  assertSound(): void {
    if (this.#problemCount === 0) return;
    const lines = this.#problems.toSorted((a, b) => a.row - b.row).map(({ text }) => text);
    const hidden = this.#problemCount - lines.length;
    if (hidden > 0) lines.push(`${this.name}: and ${formatNumber(hidden)} more problems.`);
    throw new InputError(lines);
  }
}
