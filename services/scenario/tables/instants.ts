/** Turns a table's instants, whether seconds, clock times or dates, into time since the start. */
import { z } from 'zod';
import { DAY, HOUR, MINUTE, SECOND } from '../../../proto/time.ts';
import { quote } from '../../format.ts';
import { MAX_MICROS, parseClock } from '../durations.ts';
import { dateOrderOf, parseDate, type DateOrder, type WallTime } from './dates.ts';
import type { Row, Table } from './table.ts';

/** The keys of a scenario that tie its time to the calendar. */
export const epochKeys = {
  start: z
    .string()
    .transform((text, context) => {
      const start = parseDate(text, undefined);
      if (typeof start === 'object') return start;
      context.addIssue({ code: 'custom', message: 'must be a date like "2026-03-02 06:00".' });
      return z.NEVER;
    })
    .optional(),
  timeZone: z.string().refine(isTimeZone, 'must be a time zone like Europe/Berlin.').optional(),
};

export interface Epoch {
  readonly start?: WallTime | undefined;
  readonly timeZone?: string | undefined;
}

type Instant =
  | { readonly form: 'seconds' | 'clock'; readonly micros: number }
  | ({ readonly form: 'date' } & WallTime);

export interface TimeColumn {
  /** By row, since the start. `NaN` where the cell has a problem. */
  readonly micros: number[];
  /** By row: whether the cell gave a time of day and no date. */
  readonly isClock: boolean[];
}

/** Without a `start`, the run starts at the midnight before the earliest date of the first column. */
export async function readInstants<Column extends string>(
  table: Table,
  columns: readonly Column[],
  { epoch, warn }: { readonly epoch: Epoch; readonly warn: (warning: string) => void },
): Promise<Record<Column, TimeColumn>> {
  const order = table.source.dateOrder ?? dateOrderOf(table.cellsOf(columns));
  const seen = new Map<unknown, Instant>();
  const instants = columns.map((column) =>
    table.rows.map((row) => {
      const cell = table.cell(row, column);
      const instant = seen.get(cell) ?? parseInstant(table, row, column, order);
      if (instant) seen.set(cell, instant);
      return instant;
    }),
  );

  if (looksLikeSerialDates([...seen.values()])) {
    warn(
      `${table.name}: the times look like a spreadsheet's day numbers, but were read as seconds. ` +
        'If they are dates, format their cells as dates and save again.',
    );
  }

  const toUtc = await converterFor(epoch.timeZone);
  const start = epoch.start ?? midnightBefore(instants[0] ?? [], epoch.timeZone, toUtc);
  const sinceStart = (instant: Instant): number | string => {
    if (instant.form === 'seconds') {
      if (start && !epoch.start) return 'is a number among dates. Set `start` if both are meant.';
      return instant.micros;
    }
    if (!start) return instant.form === 'clock' ? instant.micros : 'is a date, so set `start`.';
    const { offsetMinutes } = start;
    const wall =
      instant.form === 'date'
        ? instant
        : { micros: midnight(start) + instant.micros, offsetMinutes };
    if (!epoch.timeZone && (wall.offsetMinutes === undefined) !== (offsetMinutes === undefined)) {
      return 'cannot be placed, as only some dates give their offset from UTC. Set `timeZone`.';
    }
    return toUtc(wall) - toUtc(start);
  };

  const read = (column: Column, index: number): [Column, TimeColumn] => {
    const micros = table.rows.map((row, rowIndex) => {
      const instant = instants[index]![rowIndex];
      const time = instant ? sinceStart(instant) : NaN;
      if (typeof time === 'number' && !(Math.abs(time) > MAX_MICROS)) return time;
      const cause = typeof time === 'string' ? time : 'is more than 10 years from the start.';
      table.problem(row, column, `${quote(String(table.cell(row, column)))} ${cause}`);
      return NaN;
    });
    return [
      column,
      { micros, isClock: instants[index]!.map((instant) => instant?.form === 'clock') },
    ];
  };
  return Object.fromEntries(columns.map(read)) as Record<Column, TimeColumn>;
}

function parseInstant(
  table: Table,
  row: Row,
  column: string,
  order: DateOrder | undefined,
): Instant | undefined {
  const cell = table.cell(row, column);
  if (typeof cell === 'string' && !/^\d+$/.test(cell)) {
    const clock = parseClock(cell);
    if (clock !== undefined) return { form: 'clock', micros: clock };
    const date = parseDate(cell, order);
    if (typeof date === 'object') return { form: 'date', ...date };
    if (date) return void table.problem(row, column, `${quote(cell)} ${date}`);
  }
  const micros = table.duration(row, column, 'seconds, a clock time or a date and time');
  return Number.isNaN(micros) ? undefined : { form: 'seconds', micros };
}

/** A spreadsheet counts days from 1900, so this century's dates lie close together in this range. */
function looksLikeSerialDates(instants: readonly Instant[]): boolean {
  const numbers = instants.map(({ form, micros }) => (form === 'seconds' ? micros / SECOND : 0));
  const isNearFirst = (day: number): boolean => Math.abs(day - numbers[0]!) < 1000;
  return numbers.length > 1 && numbers.every((n) => n > 36_526 && n < 73_050 && isNearFirst(n));
}

type ToUtc = (time: WallTime) => number;

async function converterFor(timeZone: string | undefined): Promise<ToUtc> {
  if (!timeZone) return ({ micros, offsetMinutes = 0 }) => micros - offsetMinutes * MINUTE;
  const { DateTime } = await import('luxon');

  // Asking the zone is slow, and clocks change only on a quarter of an hour.
  const offsets = new Map<number, number>();
  return ({ micros, offsetMinutes }) => {
    if (offsetMinutes !== undefined) return micros - offsetMinutes * MINUTE;
    const quarter = Math.floor(micros / (HOUR / 4)) * (HOUR / 4);
    if (!offsets.has(quarter)) {
      const wall = DateTime.fromMillis(quarter / 1000, { zone: 'utc' });
      offsets.set(
        quarter,
        quarter - wall.setZone(timeZone, { keepLocalTime: true }).toMillis() * 1000,
      );
    }
    return micros - offsets.get(quarter)!;
  };
}

function midnightBefore(
  instants: readonly (Instant | undefined)[],
  timeZone: string | undefined,
  toUtc: ToUtc,
): WallTime | undefined {
  let first: WallTime | undefined;
  for (const instant of instants) {
    if (instant?.form === 'date' && (!first || toUtc(instant) < toUtc(first))) first = instant;
  }
  if (!first) return undefined;
  if (!timeZone) return { micros: midnight(first), offsetMinutes: first.offsetMinutes };

  // The date may have been written for another zone, where the day is one off.
  const days = [DAY, 0, -DAY].map((shift) => ({
    micros: midnight(first) + shift,
    offsetMinutes: undefined,
  }));
  return days.find((day) => toUtc(day) <= toUtc(first));
}

function midnight({ micros }: WallTime): number {
  return Math.floor(micros / DAY) * DAY;
}

function isTimeZone(timeZone: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat('en', { timeZone }));
  } catch {
    return false;
  }
}
