import { SECOND } from '../../proto/time.ts';
import { InputError } from '../text/errors.ts';
import { formatNumber, quote } from '../text/format.ts';
import { parseSpan } from '../text/parse-duration.ts';
import { convertQuantity } from '../text/units.ts';
import { cellsIn, type Cell, type Cells } from './cells.ts';
import { decimalMarkOf, parseNumber, plainNumber, type DecimalMark } from './numbers.ts';
import type { TableFormat } from './table-source.ts';

const MAX_PROBLEMS = 10_000;

/** How exports spell an empty cell. */
const BLANK = /^(null|n\/a|#n\/a|nan|none|\\n|-)$/i;

/** A row's number, as a spreadsheet shows it. */
export type Row = number;

export interface Body {
  readonly cells: Cells;
  /** The row number of index 0 in `cells`: 1 for a file, and 0 for records under their header. */
  readonly firstNumber: number;
  /** The numbers of the rows that hold data. */
  readonly rows: readonly Row[];
}

export function isBlankCell(cell: Cell): boolean {
  if (typeof cell !== 'string' || cell.length > 4) return false;
  return cell === '' || (Number.isNaN(plainNumber(cell, '.')) && BLANK.test(cell));
}

/**
 * The rows below a header, read by column name. A bad cell is noted and gives a stand-in value, so
 * that one pass finds every problem. Look at `problems` before using what was read.
 */
export class Table {
  readonly name: string;
  readonly format: TableFormat;
  readonly rows: readonly Row[];
  readonly #body: Body;
  readonly #columns: ReadonlyMap<string, number>;
  readonly #decimalMark: DecimalMark | undefined;
  readonly #problems: { readonly row: number; readonly text: string }[] = [];
  #problemCount = 0;
  /** Caches the last cell read. Most are asked for twice or more: whether blank, then the value. */
  #lastRow = -1;
  #lastColumn = '';
  #lastCell: Cell = '';

  constructor(
    name: string,
    format: TableFormat,
    body: Body,
    columns: ReadonlyMap<string, number>,
    numeric: { readonly columns: readonly string[]; readonly likelyMark: DecimalMark | undefined },
  ) {
    this.name = name;
    this.format = format;
    this.rows = body.rows;
    this.#body = body;
    this.#columns = columns;
    this.#decimalMark =
      format.decimal ?? decimalMarkOf(this.cellsOf(numeric.columns)) ?? numeric.likelyMark;
  }

  static empty(name: string): Table {
    return new Table(name, {}, { cells: cellsIn([]), firstNumber: 0, rows: [] }, new Map(), {
      columns: [],
      likelyMark: undefined,
    });
  }

  /** The messages for the problems noted so far, in order of row. */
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
    if (row === this.#lastRow && column === this.#lastColumn) return this.#lastCell;
    const position = this.#columns.get(column);
    if (position === undefined) return '';
    this.#lastRow = row;
    this.#lastColumn = column;
    return (this.#lastCell = this.#body.cells.at(row - this.#body.firstNumber, position));
  }

  *cellsOf(columns: readonly string[]): Iterable<Cell> {
    const present = columns.filter((column) => this.has(column));
    for (const row of this.rows) for (const column of present) yield this.cell(row, column);
  }

  /** Returns the first text cell in these columns that matches the pattern, or `undefined`. */
  find(columns: readonly string[], pattern: RegExp): string | undefined {
    const present = columns.filter((column) => this.has(column));
    for (const row of this.rows) {
      for (const column of present) {
        const cell = this.cell(row, column);
        if (typeof cell === 'string' && pattern.test(cell)) return cell;
      }
    }
    return undefined;
  }

  isBlank(row: Row, column: string): boolean {
    return isBlankCell(this.cell(row, column));
  }

  text(row: Row, column: string): string {
    const text = `${this.cell(row, column)}`;
    if (text === '') this.problem(row, column, 'is empty.');
    return text;
  }

  /** Reads a cell as a number. If it is not one, notes a problem and returns `NaN`. */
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

  /**
   * Reads a duration in microseconds, from a bare number in the column's unit or text with its own
   * unit. If the cell is neither, notes a problem and returns `NaN`.
   */
  duration(row: Row, column: string, expected = 'a duration such as 90 or "2 min"'): number {
    const cell = this.cell(row, column);
    const plain = typeof cell === 'string' ? plainNumber(cell, this.#decimalMark) : cell;
    if (!Number.isNaN(plain)) return Math.round(plain * this.unitOf(column)) + 0;
    const span = /[a-z:]/i.test(`${cell}`) ? parseSpan(`${cell}`) : undefined;
    return span ?? Math.round(this.number(row, column, expected) * this.unitOf(column)) + 0;
  }

  /**
   * Reads a quantity in `unit`, from a bare number or from text with a unit that converts to it,
   * such as `90 m/min`. If the cell is neither, notes a problem and returns `NaN`.
   */
  quantity(row: Row, column: string, unit: string): number {
    const cell = this.cell(row, column);
    const [, amount, written] = /^(.*\d)\s*([^\d\s.,].*)$/.exec(`${cell}`) ?? [];
    const value = amount === undefined ? undefined : parseNumber(amount, this.#decimalMark);
    const converted = typeof value === 'number' && convertQuantity(`${value} ${written}`, unit);
    return typeof converted === 'number'
      ? converted
      : this.number(row, column, `a number in ${unit}`);
  }

  unitOf(column: string): number {
    return this.format.units?.[column] ?? this.format.timeUnit ?? SECOND;
  }

  /**
   * Notes a problem with a cell, or with a whole row. The message uses the source's column title.
   */
  problem(row: Row, column: string | undefined, cause: string): void {
    if (this.#problemCount++ >= MAX_PROBLEMS) return;
    const where = column === undefined ? '' : `, column ${this.format.columns?.[column] ?? column}`;
    this.#problems.push({
      row,
      text: `${this.name}, row ${row}${where}: ${cause}`,
    });
  }

  get isSound(): boolean {
    return this.#problemCount === 0;
  }

  assertSound(): void {
    if (!this.isSound) throw new InputError(this.problems);
  }
}
