/** The one table reader: finds the header in what people save, and the rows below it. */
import { InputError } from '../text/errors.ts';
import { formatNumber, quote } from '../text/format.ts';
import { displayPath } from '../text/input-file.ts';
import type { Cell, Cells } from './cells.ts';
import { fileGrids, type Warn } from './file-grids.ts';
import { MAX_ROWS, nameKey, recordsGrid, type Grid } from './grid.ts';
import type { KeyPath, TableContext } from './input-document.ts';
import type { TableFormat, TableSource } from './table-source.ts';
import { Table, type Body, type Row } from './table.ts';

export interface Columns {
  readonly required: readonly string[];
  readonly optional: readonly string[];
  /** The columns that may hold numbers. Together they show which decimal mark the table uses. */
  readonly numeric: readonly string[];
}

/** A table's candidate grids, one for each delimiter or sheet. The header shows which is right. */
export interface RawTable {
  readonly name: string;
  readonly grids: readonly Grid[];
}

interface Header {
  readonly grid: Grid;
  readonly index: number;
  readonly cells: readonly Cell[];
  readonly missing: readonly string[];
}

/** Reads the table that the scenario names under `key`. */
export async function readTable(
  key: KeyPath,
  source: TableSource,
  { document, warn }: TableContext,
  columns: Columns,
): Promise<Table> {
  if (source.rows) return toTable(inlineTable(key, source.rows), source, columns, warn);
  const path = document.resolveFile(key, source.file!);
  const raw = { name: displayPath(path), grids: await fileGrids(path, source, warn) };
  return toTable(raw, source, columns, warn);
}

export function inlineTable(key: KeyPath, rows: NonNullable<TableSource['rows']>): RawTable {
  const name = key.join('.');
  const titles = [...new Set(rows.flatMap(Object.keys))];
  const records = rows.map((row) => titles.map((title) => row[title]));
  return { name, grids: [recordsGrid(name, titles, records)] };
}

export function toTable(raw: RawTable, format: TableFormat, columns: Columns, warn: Warn): Table {
  const renamed = format.columns ?? {};
  const required = new Set([...columns.required, ...Object.keys(renamed)]);
  const titles = [...required].map((column) => renamed[column] ?? column);
  const header = findHeader(raw, titles);
  if (!header) {
    warn(`${raw.name} is empty.`);
    return Table.empty(raw.name);
  }

  const { grid } = header;
  const positions = positionsOf(header, titles, columns, format, warn);
  const body = bodyBelow(header);
  const numeric = { columns: columns.numeric, likelyMark: grid.likelyMark };
  const table = new Table(grid.name, format, body, positions, numeric);
  if (grid.form === 'text') checkWidths(table, body, header, warn);
  return table;
}

/**
 * Finds the header: the row that names the most required columns, so that titles above it do no
 * harm. Returns `undefined` for an empty file.
 */
function findHeader({ name, grids }: RawTable, required: readonly string[]): Header | undefined {
  const candidates = grids.flatMap((grid) =>
    grid.head.flatMap((cells, index) => {
      const names = new Set(cells.map(nameKey));
      const missing = required.filter((title) => !names.has(nameKey(title)));
      return cells.every((cell) => cell === '') ? [] : [{ grid, index, cells, missing }];
    }),
  );
  const [best] = candidates.toSorted(
    (a, b) =>
      a.missing.length - b.missing.length || a.index - b.index || b.cells.length - a.cells.length,
  );
  const sheets = new Set(
    candidates.filter(({ missing }) => missing.length === 0).map(({ grid }) => grid.sheet),
  );
  if (sheets.size > 1) {
    const names = [...sheets].map((sheet) => quote(sheet ?? '')).join(', ');
    throw new InputError(
      `${name}: the sheets ${names} all fit. Name one in this table's \`sheet\`.`,
    );
  }
  return best;
}

function positionsOf(
  { grid, index, cells, missing }: Header,
  required: readonly string[],
  columns: Columns,
  { columns: renamed }: TableFormat,
  warn: Warn,
): Map<string, number> {
  const where = grid.form === 'records' ? grid.name : `${grid.name}, row ${index + 1}`;
  const titles = cells.map(String);
  if (missing.length > 0) {
    const found = titles.filter((title) => title !== '').slice(0, 30);
    throw new InputError(
      `${where}: the header has no column ${missing.join(', ')}. ` +
        `It has ${found.map(quote).join(', ')}, and needs ${required.join(', ')}.`,
    );
  }

  const keys = titles.map(nameKey);
  const positions = new Map<string, number>();
  for (const column of [...columns.required, ...columns.optional]) {
    const title = renamed?.[column] ?? column;
    const position = keys.indexOf(nameKey(title));
    if (position < 0) continue;
    if (position < keys.lastIndexOf(nameKey(title))) {
      throw new InputError(`${where}: the header has ${title} twice.`);
    }
    positions.set(column, position);
  }

  const used = new Set(positions.values());
  const unused = titles.filter((title, position) => title !== '' && !used.has(position));
  if (unused.length > 0) {
    const absent = columns.optional.filter((column) => !positions.has(column));
    const hint = absent.length > 0 ? ` Optional columns: ${absent.join(', ')}.` : '';
    warn(`${grid.name}: not read: ${unused.map(quote).join(', ')}.${hint}`);
  }
  return positions;
}

/**
 * Returns the rows below the header, without blank rows or the repeated headers of joined files.
 */
function bodyBelow({ grid, index, cells: titles }: Header): Body {
  const cells = grid.cells();
  if (cells.length > MAX_ROWS) {
    throw new InputError(`${grid.name} is over the limit of ${formatNumber(MAX_ROWS)} rows.`);
  }
  const firstNumber = grid.form === 'records' ? 0 : 1;
  const rows: Row[] = [];
  for (let next = index + 1; next < cells.length; next++) {
    const first = cells.at(next, 0);
    if (first === '' && isBlankFrom(cells, next, 1)) continue;
    if (first === titles[0] && repeats(titles, cells, next)) continue;
    rows.push(firstNumber + next);
  }
  return { cells, firstNumber, rows };
}

/**
 * Reports rows that are wider than the header. A delimiter inside a value shifts the rest of the
 * row, which must not pass for good data.
 */
function checkWidths(
  table: Table,
  { cells, firstNumber, rows }: Body,
  header: Header,
  warn: Warn,
): void {
  const width = header.cells.findLastIndex((cell) => cell !== '') + 1;
  for (const row of rows) {
    if (isBlankFrom(cells, row - firstNumber, width)) continue;
    const cause = `has more values than the ${width} columns of the header.`;
    table.problem(row, undefined, `${cause} Put quotes around a value that holds the delimiter.`);
  }

  // Some programs leave off empty cells at the end of a row, but not in the last row alone.
  const short = rows.find((row) => cells.widthOf(row - firstNumber) < width);
  if (short === rows.at(-1) && rows.length > 1) {
    warn(`${table.name}, row ${short}: has too few values. Was the file cut short?`);
  }
}

function repeats(titles: readonly Cell[], cells: Cells, index: number): boolean {
  return titles.every((title, position) => cells.at(index, position) === title);
}

function isBlankFrom(cells: Cells, index: number, position: number): boolean {
  for (const width = cells.widthOf(index); position < width; position++) {
    if (cells.at(index, position) !== '') return false;
  }
  return true;
}
