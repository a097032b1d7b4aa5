/** Reads a table's instants, whether they are time since the start, clock times or dates. */
import { quote } from '../text/format.ts';
import { parseClock } from '../text/parse-duration.ts';
import type { Cell } from './cells.ts';
import { dateOrderOf, midnightOf, parseDate, type DateOrder, type WallTime } from './dates.ts';
import type { Warn } from './file-grids.ts';
import { plainNumber } from './numbers.ts';
import { isBlankCell, type Row, type Table } from './table.ts';

/** A date as ERP systems write it: 20260302 for 2 March 2026. */
const COMPACT_DATE = /^(20\d\d)(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])$/;

/** The placeholders that ERP systems write for "no date", such as 0000-00-00 and 9999-12-31. */
const NO_DATE =
  /^(0000-00-00|00[./]00[./]0000|0{8}|9999-12-31|(31[./]12|12\/31)[./]9999|99991231)(?!\d)/;

export type Instant =
  | { readonly form: 'elapsed' | 'clock'; readonly micros: number }
  | ({ readonly form: 'date' } & WallTime);

/**
 * A column's instants, by row. `undefined` marks a cell with a problem, or a blank optional one.
 */
export type Instants = readonly (Instant | undefined)[];

export function readInstants<Column extends string>(
  table: Table,
  columns: Readonly<Record<Column, 'required' | 'optional'>>,
  warn: Warn,
): Record<Column, Instants> {
  const names = Object.keys(columns) as Column[];
  const order = table.format.dateOrder ?? dateOrderOf(table.cellsOf(names));
  const cells: Cell[] = [];
  const isCompact = areCompactDates(table.cellsOf(names));

  const read = (column: Column): Instants => {
    const seen = new Map<Cell, Instant>();
    return table.rows.map((row) => {
      if (columns[column] === 'optional' && table.isBlank(row, column)) return undefined;
      const cell = table.cell(row, column);
      if (columns[column] === 'optional' && NO_DATE.test(String(cell))) return undefined;
      cells.push(cell);
      if (!isCompact && isBareNumber(cell)) return elapsedIn(table, row, column);
      const instant = seen.get(cell) ?? parseInstant(table, row, column, order, isCompact);
      if (instant) seen.set(cell, instant);
      return instant;
    });
  };
  const instants = Object.fromEntries(names.map((column) => [column, read(column)]));

  const doubt = doubtAbout(cells);
  if (doubt) warn(`${table.name}: the times were read as time since the start, but ${doubt}`);
  return instants as Record<Column, Instants>;
}

function parseInstant(
  table: Table,
  row: Row,
  column: string,
  order: DateOrder | undefined,
  isCompact: boolean,
): Instant | undefined {
  const written = table.cell(row, column);
  const cell = isCompact ? String(written).replace(COMPACT_DATE, '$1-$2-$3') : written;
  if (typeof cell === 'string') {
    const clock = parseClock(cell);
    if (clock !== undefined) return { form: 'clock', micros: clock };
    const date = parseDate(cell, order);
    if (typeof date === 'object') return { form: 'date', ...date };
    if (date) return void table.problem(row, column, `${quote(cell)} ${date}`);
  }
  return elapsedIn(table, row, column);
}

function isBareNumber(cell: Cell): boolean {
  return typeof cell === 'number' || !Number.isNaN(plainNumber(cell, '.'));
}

function elapsedIn(table: Table, row: Row, column: string): Instant | undefined {
  const micros = table.duration(row, column, 'a number, a clock time or a date and time');
  return Number.isNaN(micros) ? undefined : { form: 'elapsed', micros };
}

/**
 * Whether all filled cells are dates such as 20260302. One such number could be seconds, but a
 * table of nothing else holds dates.
 */
function areCompactDates(cells: Iterable<Cell>): boolean {
  for (const cell of cells) {
    const text = String(cell);
    if (!isBlankCell(cell) && !COMPACT_DATE.test(text) && !NO_DATE.test(text)) return false;
  }
  return true;
}

/**
 * Returns the end of a warning if these bare numbers look like dates or times of day rather than
 * elapsed time, and otherwise `undefined`.
 */
function doubtAbout(cells: readonly Cell[]): string | undefined {
  const all = (form: RegExp): boolean => cells.every((cell) => form.test(String(cell)));
  if (cells.every((cell) => cell === cells[0])) return undefined;

  // A spreadsheet counts days from 1900, so this century's dates lie close together in this range.
  const isSerial = (day: number): boolean =>
    day > 36_526 && day < 73_050 && Math.abs(day - Number(cells[0])) < 1000;
  if (cells.every((cell) => isSerial(Number(cell)))) {
    return "they look like a spreadsheet's day numbers. If they are dates, format their cells as dates and save again.";
  }
  const hasLeadingZero = (cell: Cell): boolean => String(cell).startsWith('0');
  if ((all(/^[0-2]\d[0-5]\d$/) && cells.some(hasLeadingZero)) || all(/^[0-2]?\d\.[0-5]\d$/)) {
    return `${quote(String(cells[0]))} looks like a time of day. If it is, write it with a colon.`;
  }
  return undefined;
}

/**
 * Gives a departure that is only a time of day the date of its arrival, if the arrival has a date.
 * Any other departure is returned unchanged.
 */
export function onDayOf(
  arrival: Instant | undefined,
  departure: Instant | undefined,
): Instant | undefined {
  if (arrival?.form !== 'date' || departure?.form !== 'clock') return departure;
  return { ...arrival, micros: midnightOf(arrival) + departure.micros };
}
