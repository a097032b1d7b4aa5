/** Answers a query on files or sheets, by loading those that it names into SQLite in memory. */
import sqlite from 'node-sqlite3-wasm';
import { InputError } from '../../text/errors.ts';
import { rowsIn, type Cell } from '../cells.ts';
import type { Grid } from '../grid.ts';
import { decimalMarkOf, parseNumber, type DecimalMark } from '../numbers.ts';
import type { RawTable } from '../read-table.ts';
import type { TableFormat } from '../table-source.ts';
import { isBlankCell } from '../table.ts';
import { quoteIdentifier, TABLE_EXTENSION, type Source } from './source.ts';
import { select } from './sqlite.ts';

type Rows = readonly (readonly Cell[])[];

/** Matches a string, a quoted name or a comment of SQL, or else a division sign. */
const QUOTED_OR_SLASH = /'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]|--[^\n]*|\/\*[^]*?\*\/|\//g;

export async function queryFiles(
  source: Source,
  sql: string,
  name: string,
  format: TableFormat,
): Promise<RawTable> {
  const database = new sqlite.Database();
  try {
    const loaded = new Set<string>();
    for (const table of source.tables) {
      const sqlName = table.replace(TABLE_EXTENSION, '');
      if (!mentions(sql, sqlName)) continue;
      if (loaded.has(sqlName.toLowerCase())) {
        throw new InputError(`${name}: ${source.name} has two tables called ${sqlName}.`);
      }
      loaded.add(sqlName.toLowerCase());
      load(database, sqlName, await source.read(table, format), format.decimal);
    }
    return select(database, withRealDivision(sql), name);
  } finally {
    database.close();
  }
}

/** SQLite drops the remainder when it divides whole numbers, so each dividend is made a real. */
function withRealDivision(sql: string): string {
  return sql.replace(QUOTED_OR_SLASH, (token) => (token === '/' ? '* 1.0 /' : token));
}

function mentions(sql: string, name: string): boolean {
  const escaped = name.replace(/[^\w\s]/g, (character) => `[\\${character}]`);
  return new RegExp(`(?<!\\w)${escaped}(?!\\w)`, 'i').test(sql);
}

function load(
  database: sqlite.Database,
  table: string,
  raw: RawTable,
  decimal: DecimalMark | undefined,
): void {
  const header = widestRow(raw.grids);
  if (!header) throw new InputError(`${raw.name} is empty, so no query can use it.`);
  const { grid, index } = header;
  const all = rowsIn(grid.cells());
  const titles = all[index]!.map(String);
  const ragged = all.findIndex((cells) => cells.slice(titles.length).some((cell) => cell !== ''));
  if (ragged > index) {
    throw new InputError(`${grid.name}, row ${ragged + 1}: has more values than the header.`);
  }
  const rows = all.slice(index + 1).filter((cells) => cells.some((cell) => cell !== ''));

  const readers = titles.map((_, column) => readerFor(rows, column, decimal, grid.likelyMark));
  const columns = titles.map((title, column) => {
    const isFirst = titles.findIndex((other) => other.toLowerCase() === title.toLowerCase());
    const name = title !== '' && isFirst === column ? title : `${title}_${column + 1}`;
    return `${quoteIdentifier(name)} ${readers[column]!.affinity}`;
  });
  database.exec(`CREATE TABLE ${quoteIdentifier(table)} (${columns.join(', ')}); BEGIN`);
  const marks = titles.map(() => '?').join(', ');
  const insert = database.prepare(`INSERT INTO ${quoteIdentifier(table)} VALUES (${marks})`);
  for (const cells of rows) {
    insert.run(
      readers.map(({ read }, column) => {
        const cell = cells[column] ?? '';
        return isBlankCell(cell) ? null : read(cell);
      }),
    );
  }
  insert.finalize();
  database.exec('COMMIT');
}

/**
 * Finds the header when there are no column names to look for: the first row of text that has the
 * most values. Returns `undefined` if no row looks like a header.
 */
function widestRow(grids: readonly Grid[]): { grid: Grid; index: number } | undefined {
  let widest: { grid: Grid; index: number; width: number } | undefined;
  for (const grid of grids) {
    grid.head.forEach((cells, index) => {
      const isHeaderLike = cells.every((cell) => typeof cell === 'string' && !/^\d+$/.test(cell));
      const width = isHeaderLike ? cells.filter((cell) => cell !== '').length : 0;
      if (width > (widest?.width ?? 0)) widest = { grid, index, width };
    });
  }
  return widest;
}

/**
 * Chooses a column's SQLite affinity and how to convert its cells. It is numeric if every cell is a
 * number, and no leading zero or 16th digit would be lost.
 */
function readerFor(
  rows: Rows,
  column: number,
  decimal: DecimalMark | undefined,
  likelyMark: DecimalMark | undefined,
): { readonly affinity: string; readonly read: (cell: Cell) => Cell } {
  const cells = rows.map((row) => row[column] ?? '').filter((cell) => !isBlankCell(cell));
  const mark = decimal ?? decimalMarkOf(cells) ?? likelyMark;
  const toNumber = (cell: Cell): unknown =>
    typeof cell === 'number' ? cell : !/^0\d|^\d{16}|e/i.test(cell) && parseNumber(cell, mark);
  return cells.every((cell) => typeof toNumber(cell) === 'number')
    ? { affinity: 'NUMERIC', read: (cell) => toNumber(cell) as number }
    : { affinity: 'TEXT', read: String };
}
