import { SECOND } from '../../../proto/time.ts';
import { InputError } from '../../errors.ts';
import { formatNumber, quote } from '../../format.ts';
import { parseSpan } from '../durations.ts';
import { decimalMarkOf, parseNumber, type DecimalMark } from './numbers.ts';
import type { TableFormat } from './source.ts';

const MAX_PROBLEMS = 10_000;

/** How exports spell an empty cell. */
const BLANK = /^(null|n\/a|#n\/a|nan|none|\\n|-)$/i;

/** Trimmed text. The numbers of a workbook or a database stay numbers. */
export type Cell = string | number;

export interface Row {
  /** Counted from 1, as a spreadsheet shows it. */
  readonly number: number;
  readonly cells: readonly Cell[];
}

export function isBlankCell(cell: Cell): boolean {
  return cell === '' || (typeof cell === 'string' && cell.length <= 4 && BLANK.test(cell));
}

/**
 * The rows below a header, read by column name. A bad cell is noted and gives a stand-in value, so
 * that one pass finds every problem. Look at `problems` before using what was read.
 */
export class Table {
  readonly name: string;
  readonly format: TableFormat;
  readonly rows: readonly Row[];
  readonly #columns: ReadonlyMap<string, number>;
  readonly #decimalMark: DecimalMark | undefined;
  readonly #problems: { readonly row: number; readonly text: string }[] = [];
  #problemCount = 0;

  constructor(
    name: string,
    format: TableFormat,
    rows: readonly Row[],
    columns: ReadonlyMap<string, number>,
    numeric: { readonly columns: readonly string[]; readonly likelyMark: DecimalMark | undefined },
  ) {
    this.name = name;
    this.format = format;
    this.rows = rows;
    this.#columns = columns;
    this.#decimalMark =
      format.decimal ?? decimalMarkOf(this.cellsOf(numeric.columns)) ?? numeric.likelyMark;
  }

  static empty(name: string): Table {
    return new Table(name, {}, [], new Map(), { columns: [], likelyMark: undefined });
  }

  /** In order of row. */
  get problems(): string[] {
    const lines = this.#problems.toSorted((a, b) => a.row - b.row).map(({ text }) => text);
    const hidden = this.#problemCount - lines.length;
    if (hidden > 0) lines.push(`${this.name}: and ${formatNumber(hidden)} more problems.`);
    return lines;
  }

  has(column: string): boolean {
    return this.#columns.has(column);
  }

  cell(row: Row, column: string): Cell {
    const position = this.#columns.get(column);
    return position === undefined ? '' : (row.cells[position] ?? '');
  }

  *cellsOf(columns: readonly string[]): Iterable<Cell> {
    const present = columns.filter((column) => this.has(column));
    for (const row of this.rows) for (const column of present) yield this.cell(row, column);
  }

  isBlank(row: Row, column: string): boolean {
    return isBlankCell(this.cell(row, column));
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

  /** A bare number in the column's unit, or text with its own, in microseconds. Else `NaN`. */
  duration(row: Row, column: string, expected = 'a duration such as 90 or "2 min"'): number {
    const cell = this.cell(row, column);
    const span = typeof cell === 'string' && /[a-z:]/i.test(cell) ? parseSpan(cell) : undefined;
    return span ?? Math.round(this.number(row, column, expected) * this.unitOf(column)) + 0;
  }

  unitOf(column: string): number {
    return this.format.units?.[column] ?? this.format.timeUnit ?? SECOND;
  }

  /** The message calls the column what the source calls it. */
  problem(row: Row, column: string | undefined, cause: string): void {
    if (this.#problemCount++ >= MAX_PROBLEMS) return;
    const where = column === undefined ? '' : `, column ${this.format.columns?.[column] ?? column}`;
    this.#problems.push({
      row: row.number,
      text: `${this.name}, row ${row.number}${where}: ${cause}`,
    });
  }

  assertSound(): void {
    if (this.#problemCount > 0) throw new InputError(this.problems);
  }
}
