/** The hours of shifts, as exports write them. */
import type { Shift } from '../../../plant/factory/config.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../../../proto/time.ts';
import { parseDate } from '../../tables/dates.ts';
import type { Warn } from '../../tables/file-grids.ts';
import type { Row, Table } from '../../tables/table.ts';
import { quote } from '../../text/format.ts';
import { parseClock } from '../../text/parse-duration.ts';

/** The longest pause that counts as a break within a shift. */
const MAX_BREAK = 2 * HOUR;

/** A row that starts before this time of day may be the end of the night before. */
const DAWN = 5 * HOUR;

const HOURS = /^\d\d?(?:[.,](\d+))?$/;
const HOURS_AND_MINUTES = /^(\d\d?[.,]|\d\d)([0-5]\d)$/;

/**
 * Returns a shift. If its end is not after its start, it ends on the next day. An end in the last
 * minute of the day, such as 23:59:59, stands for midnight.
 */
export function shiftOf(
  startMicros: number,
  endMicros: number,
  weekdays: readonly number[],
): Shift {
  const start = startMicros % DAY;
  const end = endMicros >= DAY - MINUTE ? Math.max(endMicros, DAY) : endMicros;
  return { weekdays, startMicros: start, endMicros: end > start ? end : end + DAY };
}

/**
 * Returns a function that reads a time of day, in microseconds since midnight. `17.30` is hours and
 * minutes, unless the table has a number that can only be decimal hours, such as `17.5` or `17.75`.
 */
export function timesOfDayIn(table: Table, warn: Warn): (row: Row, column: string) => number {
  const texts = [...table.cellsOf(['start_time', 'end_time'])].map(String);
  const hasFraction = (text: string): boolean => HOURS.exec(text)?.[1] !== undefined;
  const isDecimal = texts.some((text) => hasFraction(text) && !HOURS_AND_MINUTES.test(text));
  const areSharesOfDay =
    texts.some(hasFraction) && texts.every((text) => /^(0([.,]\d+)?|1)$/.test(text));

  return (row, column) => {
    const text = String(table.cell(row, column));
    const micros = areSharesOfDay ? undefined : parseTimeOfDay(text, isDecimal);
    if (micros === undefined || micros > DAY) {
      table.problem(row, column, `${quote(text)} is not a time of day such as 06:00.`);
      return 0;
    }
    if (hasFraction(text) && micros % (15 * MINUTE) !== 0) {
      const clock = new Date(micros / 1000).toISOString().slice(11, 16);
      warn(`${table.name}, row ${row}: ${text} is read as ${clock}. A colon leaves no doubt.`);
    }
    return micros;
  };
}

/** Databases and spreadsheets attach some date to a time of day, which is ignored. */
function parseTimeOfDay(text: string, isDecimal: boolean): number | undefined {
  if (HOURS.test(text) && (isDecimal || !HOURS_AND_MINUTES.test(text))) {
    return Math.round(Number(text.replace(',', '.')) * 3600) * SECOND;
  }
  const [, hours, minutes] = HOURS_AND_MINUTES.exec(text) ?? [];
  if (hours !== undefined) return parseInt(hours) * HOUR + Number(minutes) * MINUTE;
  const date = parseDate(text, 'day-first');
  return typeof date === 'object' ? ((date.micros % DAY) + DAY) % DAY : parseClock(text);
}

/**
 * Returns the stretches of one shift, with those that go on from a break at night counted from the
 * day on which the shift began. Stretches whose days already allow for midnight, as Tue-Sat does
 * after Mon-Fri, stay as they are.
 */
export function joinedOverMidnight(stretches: readonly Shift[]): Shift[] {
  const staying = new Set<number>();
  for (let weekday = 0; weekday < 7; weekday++) {
    const ofDay = inOrder(stretches.filter(({ weekdays }) => weekdays.includes(weekday)));
    for (const { startMicros } of ofDay.slice(firstOfShift(ofDay))) staying.add(startMicros);
  }
  return stretches.map((stretch) => {
    const { weekdays, startMicros, endMicros } = stretch;
    return staying.has(startMicros)
      ? stretch
      : { weekdays, startMicros: startMicros + DAY, endMicros: endMicros + DAY };
  });
}

/** Whether stretches go round the clock, so that no long pause shows where their day begins. */
export function hasNoClearStart(stretches: readonly Shift[]): boolean {
  const ordered = inOrder(stretches);
  return (
    ordered.length > 1 &&
    ordered[0]!.startMicros < DAWN &&
    ordered.at(-1)!.endMicros > DAY &&
    pausesBefore(ordered).every((pause) => pause <= MAX_BREAK)
  );
}

/** Returns the index of the stretch with which a day's work begins. They are in order of start. */
function firstOfShift(stretches: readonly Shift[]): number {
  const pauses = pausesBefore(stretches);
  const longest = Math.max(...pauses);
  return longest > MAX_BREAK && pauses[0]! <= MAX_BREAK ? pauses.indexOf(longest) : 0;
}

/** The pause before the first stretch is counted from the end of the last one, a day earlier. */
function pausesBefore(stretches: readonly Shift[]): number[] {
  return stretches.map(
    ({ startMicros }, index) =>
      startMicros - stretches.at(index - 1)!.endMicros + (index === 0 ? DAY : 0),
  );
}

function inOrder(stretches: readonly Shift[]): Shift[] {
  return stretches.toSorted((a, b) => a.startMicros - b.startMicros || a.endMicros - b.endMicros);
}
