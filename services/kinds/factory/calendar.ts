/** Shifts, workdays and holidays, from the tables and from the scenario. */
import type { IsWorkday } from '../../../controllers/factory/planning/workdays.ts';
import type { Shift } from '../../../plant/factory/config.ts';
import { weekdayOf } from '../../../plant/kernel/wall-clock.ts';
import { DAY } from '../../../proto/time.ts';
import { parseDate } from '../../tables/dates.ts';
import { readInstants } from '../../tables/instants.ts';
import type { Row, Table } from '../../tables/table.ts';
import { quote } from '../../text/format.ts';
import { parseClock } from '../../text/parse-duration.ts';
import { textIn, uniqueIn } from './cells.ts';
import type { FactoryInput } from './input.ts';
import { EVERY_DAY, parseWeekdays, WEEKDAYS_FORM } from './weekdays.ts';

export interface FactoryCalendar {
  /** The hours of each shift, keyed by its name. A shift with a break has two stretches. */
  readonly shifts: ReadonlyMap<string, readonly Shift[]>;
  /** The shifts that every resource works if the resources table has no `shifts` column. */
  readonly usualShifts: readonly string[];
  /** The hours of a resource without shifts: all of each workday. Null if it never stops. */
  readonly roundTheClock: readonly Shift[] | null;
  /** The holidays, as days since 1970. */
  readonly holidays: ReadonlySet<number>;
  /** The days of the week on which orders are planned. */
  readonly workdays: readonly number[];
  readonly isWorkday: IsWorkday;
}

export function readCalendar(input: FactoryInput): FactoryCalendar {
  const { workdays, shifts: added } = input.keys;
  const usual = readShifts(input.table('shifts'), workdays ?? EVERY_DAY);
  const shifts = new Map(usual);
  for (const [name, { start, end, days }] of Object.entries(added)) {
    shifts.set(name, [shiftOf(start, end, days ?? workdays ?? EVERY_DAY)]);
  }

  // Added shifts do not count: they are a countermeasure, and must not move the plan.
  const worked = [...usual.values()].flat().flatMap(({ weekdays }) => weekdays);
  const planned = new Set(workdays ?? (worked.length > 0 ? worked : EVERY_DAY));
  const holidays = readHolidays(input);
  const everStops = workdays !== undefined || holidays.size > 0;
  return {
    shifts,
    usualShifts: [...usual.keys()].sort(),
    roundTheClock: everStops ? [shiftOf(0, DAY, workdays ?? EVERY_DAY)] : null,
    holidays,
    workdays: [...planned].sort(),
    isWorkday: (day) => planned.has(weekdayOf(day)) && !holidays.has(day),
  };
}

/** Returns a shift. If its end is not after its start, it ends on the next day. */
function shiftOf(startMicros: number, endMicros: number, weekdays: readonly number[]): Shift {
  const start = startMicros % DAY;
  return {
    weekdays,
    startMicros: start,
    endMicros: endMicros > start ? endMicros : endMicros + DAY,
  };
}

function readShifts(table: Table, usualDays: readonly number[]): Map<string, Shift[]> {
  const shifts = new Map<string, Shift[]>();
  const isFirst = uniqueIn(table, 'shift_name');
  for (const row of table.rows) {
    const name = table.text(row, 'shift_name');
    const days = textIn(table, row, 'days');
    const weekdays = days === undefined ? usualDays : parseWeekdays(days);
    if (!weekdays) table.problem(row, 'days', `${quote(days!)} is not ${WEEKDAYS_FORM}.`);

    const [start, end] = [timeOfDay(table, row, 'start_time'), timeOfDay(table, row, 'end_time')];
    const shift = shiftOf(start, end, weekdays ?? usualDays);
    if (isFirst(row, JSON.stringify([name, shift]), `${quote(name)} with these hours`)) {
      shifts.set(name, [...(shifts.get(name) ?? []), shift]);
    }
  }
  return shifts;
}

/**
 * Reads a time of day, in microseconds since midnight. Databases and spreadsheets attach some date
 * to it, which is ignored.
 */
function timeOfDay(table: Table, row: Row, column: string): number {
  const text = String(table.cell(row, column));
  const date = parseDate(text, 'day-first');
  const clock = text.replace(/^(\d\d)\.?(\d\d)$/, '$1:$2');
  const micros = typeof date === 'object' ? ((date.micros % DAY) + DAY) % DAY : parseClock(clock);
  if (micros !== undefined && micros <= DAY) return micros;
  table.problem(row, column, `${quote(text)} is not a time of day such as 06:00.`);
  return 0;
}

function readHolidays(input: FactoryInput): Set<number> {
  const table = input.table('holidays');
  const dates = [...input.keys.holidays];
  readInstants(table, { date: 'required' }, () => {}).date.forEach((instant, index) => {
    const row = table.rows[index]!;
    if (instant?.form === 'date') dates.push(instant);
    else if (instant) {
      table.problem(row, 'date', `${quote(String(table.cell(row, 'date')))} is not a date.`);
    }
  });
  return new Set(dates.map(({ micros }) => Math.floor(micros / DAY)));
}
