/** Dates and times as people and programs write them. Day and month are never guessed. */
import { DAY } from '../../proto/time.ts';
import { parseClock } from '../text/parse-duration.ts';
import type { TableSource } from './table-source.ts';

export type DateOrder = NonNullable<TableSource['dateOrder']>;

/** What a calendar and a clock on the wall show. */
export interface WallTime {
  /** Microseconds since 1970, reading the date and time as if they were in UTC. */
  readonly micros: number;
  /** The offset from UTC, or `undefined` if the text gives none. */
  readonly offsetMinutes: number | undefined;
}

const MONTHS = ['january', 'february', 'march', 'april', 'may', 'june', 'july', 'august'].concat([
  'september',
  'october',
  'november',
  'december',
]);

const TIME = String.raw`(?:(?:t|,?\s+)(?<time>\d{1,2}:[\d:.,]+(?:\s*[ap]\.?m\.?)?)\s*(?<zone>z|utc|gmt|[+-]\d\d(?::?\d\d)?)?)?`;
const datePattern = (date: string): RegExp => new RegExp(`^${date}${TIME}$`, 'i');

const YEAR = String.raw`(?<year>\d{4}|\d{2})`;
const UNMISTAKABLE = [
  datePattern(String.raw`(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)`),
  // Every locale that writes dates with dots puts the day first.
  datePattern(String.raw`(?<day>\d\d?)\.\s?(?<month>\d\d?)\.\s?${YEAR}`),
  datePattern(String.raw`(?<day>\d\d?)[- .]+(?<month>[a-z]{3,})[- .,]+${YEAR}`),
  datePattern(String.raw`(?<month>[a-z]{3,})\.? (?<day>\d\d?),? ${YEAR}`),
];
const EITHER_ORDER = datePattern(String.raw`(?<first>\d\d?)[-/](?<second>\d\d?)[-/]${YEAR}`);

/**
 * Infers whether day or month comes first from the first cell that settles it, as 13/02/2026 does.
 * Returns `undefined` if none does.
 */
export function dateOrderOf(cells: Iterable<string | number>): DateOrder | undefined {
  for (const cell of cells) {
    const parts = typeof cell === 'string' ? EITHER_ORDER.exec(cell)?.groups : undefined;
    if (Number(parts?.first) > 12) return 'day-first';
    if (Number(parts?.second) > 12) return 'month-first';
  }
  return undefined;
}

/**
 * Parses a date with an optional time. For text that looks like a date but cannot be read, returns
 * the cause as a string. For any other text, returns `undefined`.
 */
export function parseDate(
  text: string,
  order: DateOrder | undefined,
): WallTime | string | undefined {
  for (const pattern of UNMISTAKABLE) {
    const parts = pattern.exec(text)?.groups;
    if (parts) return wallTime(parts, parts.month!, parts.day!);
  }
  const parts = EITHER_ORDER.exec(text)?.groups;
  if (!parts) return undefined;
  const [first, second] = [parts.first!, parts.second!];
  if (!order && Number(first) !== Number(second)) {
    return "could have the day or the month first. Set this table's `dateOrder` to day-first or month-first.";
  }
  const time =
    order === 'day-first' ? wallTime(parts, second, first) : wallTime(parts, first, second);
  return typeof time === 'string' && order ? `is no date in this table's ${order} order.` : time;
}

function wallTime(
  { year, time, zone }: Record<string, string | undefined>,
  month: string,
  day: string,
): WallTime | string {
  const monthIndex = /^\d/.test(month)
    ? Number(month) - 1
    : MONTHS.findIndex((name) => name.startsWith(month.toLowerCase()));
  const fullYear = Number(year) + (year!.length === 2 ? 2000 : 0);
  const date = new Date(Date.UTC(fullYear, monthIndex, Number(day)));
  const clockMicros = time === undefined ? 0 : parseClock(time);
  // `Date` takes 30 February for a day in March.
  if (date.getUTCMonth() !== monthIndex || clockMicros === undefined || clockMicros > DAY) {
    return 'is no real date and time.';
  }
  return { micros: date.getTime() * 1000 + clockMicros, offsetMinutes: offsetOf(zone) };
}

function offsetOf(zone: string | undefined): number | undefined {
  if (zone === undefined) return undefined;
  const [, sign, hours = 0, minutes = 0] = /^([+-])(\d\d):?(\d\d)?$/.exec(zone) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

export function midnightOf({ micros }: { readonly micros: number }): number {
  return Math.floor(micros / DAY) * DAY;
}
