/** The one table reader: CSV, TSV and xlsx as people save them. */
import { InputError } from '../../errors.ts';
import { formatNumber, quote } from '../../format.ts';
import type { KeyPath, ScenarioDocument } from '../document.ts';
import { decodeText, displayPath, lineAt, readInputFile } from '../input-file.ts';
import { suggest } from '../suggest.ts';
import type { Grid } from './grid.ts';
import type { TableSource } from './source.ts';
import { Table, type Cell, type Row } from './table.ts';

const MAX_BYTES = 400 * 2 ** 20;
const MAX_ROWS = 5_000_000;

export interface Columns {
  readonly required: readonly string[];
  readonly optional: readonly string[];
  /** Those that may hold numbers. Together they show which decimal mark the table uses. */
  readonly numeric: readonly string[];
}

interface Header {
  readonly grid: Grid;
  readonly index: number;
  readonly cells: readonly Cell[];
  readonly missing: readonly string[];
}

type Warn = (warning: string) => void;

/** Reads the table that the scenario names under `key`. */
export async function readTable(
  key: KeyPath,
  named: TableSource,
  { document, warn }: { readonly document: ScenarioDocument; readonly warn: Warn },
  columns: Columns,
): Promise<Table> {
  const source = { ...named, file: document.resolveFile(key, named.file) };
  const file = displayPath(source.file);
  const grids = await readGrids(source, file, warn);
  const header = findHeader(grids, columns, file);
  if (!header) {
    warn(`${file} is empty.`);
    return new Table(file, source, [], new Map(), { columns: [], likelyMark: undefined });
  }

  const { grid } = header;
  const name = grid.sheet === undefined ? file : `${file}, sheet ${quote(grid.sheet)}`;
  const positions = positionsOf(header, columns, name, warn);
  const rows = rowsBelow(header, name);
  const numeric = { columns: columns.numeric, likelyMark: grid.likelyMark };
  const table = new Table(name, source, rows, positions, numeric);

  // A delimiter inside a value shifts the rest of the row, which must not pass for good data.
  const width = header.cells.findLastIndex((cell) => cell !== '') + 1;
  for (const row of grid.sheet === undefined ? rows : []) {
    if (row.cells.findLastIndex((cell) => cell !== '') < width) continue;
    const cause = `has more values than the ${width} columns of the header.`;
    table.problem(row, undefined, `${cause} Put quotes around a value that holds the delimiter.`);
  }
  return table;
}

async function readGrids(source: TableSource, file: string, warn: Warn): Promise<Grid[]> {
  const bytes = readInputFile(source.file, MAX_BYTES);
  const signature = bytes.subarray(0, 4).toString('hex');
  if (signature === 'd0cf11e0') {
    throw new InputError(`${file} is an .xls or a locked workbook. Save it as plain .xlsx or CSV.`);
  }
  if (signature === '504b0304') {
    const sheets = await (await import('./workbook.ts')).workbookGrids(bytes, file);
    const named = sheets.filter(({ sheet }) => sheet === (source.sheet ?? sheet));
    if (source.sheet === undefined || named.length > 0) return named;
    const hint = suggest(
      source.sheet,
      sheets.flatMap(({ sheet }) => sheet ?? []),
    );
    throw new InputError(`${file} has no sheet ${quote(source.sheet)}. ${hint}`);
  }

  const { text, assumedCodePage } = await decodeText(bytes, file, source.encoding);
  if (text.includes('\0')) {
    const line = lineAt(text, text.indexOf('\0'));
    throw new InputError(`${file} is neither text nor a workbook: line ${line} has a zero byte.`);
  }
  if (assumedCodePage) {
    const sample = /[^\s,;|"]{0,20}[^\0-\x7f][^\s,;|"]{0,20}/.exec(text)?.[0] ?? '';
    warn(
      `${file} is not UTF-8 and was read as Windows-1252, which gives ${quote(sample)}. ` +
        "If that is wrong, set this table's `encoding`.",
    );
  }
  return (await import('./delimited.ts')).delimitedGrids(text, file);
}

/** The row that names the most columns, so that titles above it do no harm. None in an empty file. */
function findHeader(grids: readonly Grid[], columns: Columns, file: string): Header | undefined {
  const candidates = grids.flatMap((grid) =>
    grid.head.flatMap((cells, index) => {
      const names = new Set(cells.map(columnKey));
      const missing = columns.required.filter((column) => !names.has(columnKey(column)));
      return isBlank(cells) ? [] : [{ grid, index, cells, missing }];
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
      `${file}: the sheets ${names} all fit. Name one in this table's \`sheet\`.`,
    );
  }
  return best;
}

function positionsOf(
  header: Header,
  columns: Columns,
  name: string,
  warn: Warn,
): Map<string, number> {
  const where = `${name}, row ${header.index + 1}`;
  const titles = header.cells.map(String).filter((title) => title !== '');
  if (header.missing.length > 0) {
    throw new InputError(
      `${where}: the header has no column ${header.missing.join(', ')}. ` +
        `It has ${titles.slice(0, 12).map(quote).join(', ')}, and needs ${columns.required.join(', ')}.`,
    );
  }

  const known = new Map([...columns.required, ...columns.optional].map((c) => [columnKey(c), c]));
  const positions = new Map<string, number>();
  header.cells.forEach((title, position) => {
    const column = known.get(columnKey(title));
    if (column === undefined) return;
    if (positions.has(column)) throw new InputError(`${where}: the header has ${column} twice.`);
    positions.set(column, position);
  });

  // An extra column is harmless, unless it is an optional one that is misspelt.
  const unused = titles.filter((title) => !known.has(columnKey(title)));
  const absent = columns.optional.filter((column) => !positions.has(column));
  if (unused.length > 0 && absent.length > 0) {
    warn(
      `${name}: not read: ${unused.map(quote).join(', ')}. Optional columns: ${absent.join(', ')}.`,
    );
  }
  return positions;
}

/** Leaves out blank rows, and the header where it is repeated, as in files that were joined. */
function rowsBelow({ grid, index, cells: titles }: Header, name: string): Row[] {
  const all = grid.rows();
  if (all.length > MAX_ROWS) {
    throw new InputError(`${name} is over the limit of ${formatNumber(MAX_ROWS)} rows.`);
  }
  const rows: Row[] = [];
  for (let number = index + 2; number <= all.length; number++) {
    const cells = all[number - 1]!;
    const repeatsHeader = titles.every((title, position) => cells[position] === title);
    if (!isBlank(cells) && !repeatsHeader) rows.push({ number, cells });
  }
  return rows;
}

function isBlank(cells: readonly Cell[]): boolean {
  return cells.every((cell) => cell === '');
}

/** `Tote ID`, `toteId` and `tote_id` are one column. */
function columnKey(title: Cell): string {
  return String(title)
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}
