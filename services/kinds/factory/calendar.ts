/** Shifts, workdays and holidays, from the tables and from the scenario. */
import type { IsWorkday } from '../../../controllers/factory/planning/workdays.ts';
import type { Shift } from '../../../plant/factory/config.ts';
import { weekdayOf } from '../../../plant/kernel/wall-clock.ts';
import { DAY } from '../../../proto/time.ts';
import type { Warn } from '../../tables/file-grids.ts';
import { readInstants } from '../../tables/instants.ts';
import type { Row, Table } from '../../tables/table.ts';
import { quote } from '../../text/format.ts';
import { flagIn, textIn, uniqueIn } from './cells.ts';
import { DAY_FLAGS } from './columns.ts';
import type { FactoryInput } from './input.ts';
import { hasNoClearStart, joinedOverMidnight, shiftOf, timesOfDayIn } from './shift-hours.ts';
import { EVERY_DAY, parseWeekdays, WEEKDAYS_FORM } from './weekdays.ts';

const MAX_HOLIDAY_DAYS = 3653;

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
  const usual = readShifts(input.table('shifts'), workdays ?? EVERY_DAY, input.context.warn);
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

function readShifts(table: Table, usualDays: readonly number[], warn: Warn): Map<string, Shift[]> {
  const shifts = new Map<string, Shift[]>();
  const isFirst = uniqueIn(table, 'shift_name');
  const timeOfDay = timesOfDayIn(table, warn);
  for (const row of table.rows) {
    const name = table.text(row, 'shift_name');
    const weekdays = weekdaysIn(table, row) ?? usualDays;
    const shift = shiftOf(timeOfDay(row, 'start_time'), timeOfDay(row, 'end_time'), weekdays);
    if (isFirst(row, JSON.stringify([name, shift]), `${quote(name)} with these hours`)) {
      shifts.set(name, [...(shifts.get(name) ?? []), shift]);
    }
  }
  for (const [name, stretches] of shifts) {
    shifts.set(name, joinedOverMidnight(stretches));
    if (!hasNoClearStart(stretches)) continue;
    warn(
      `${table.name}: ${quote(name)} goes round the clock, so a row that starts after midnight ` +
        'is worked on the days that it names. To count it with the evening before, name each shift.',
    );
  }
  return shifts;
}

/** Reads the days of a row, from `days` or from a column of flags for each day. */
function weekdaysIn(table: Table, row: Row): readonly number[] | undefined {
  const days = textIn(table, row, 'days');
  const named = days === undefined ? undefined : parseWeekdays(days);
  if (days !== undefined && !named) {
    table.problem(row, 'days', `${quote(days)} is not ${WEEKDAYS_FORM}.`);
  }
  if (!DAY_FLAGS.some((column) => table.has(column))) return named;

  const flagged = EVERY_DAY.filter((day) => flagIn(table, row, DAY_FLAGS[day]!));
  const missing = DAY_FLAGS.slice(0, 5).filter((column) => !table.has(column));
  if (named) {
    if (flagged.length > 0 && String(named) !== String(flagged)) {
      table.problem(row, 'days', `${quote(days!)} differs from the days that are flagged.`);
    }
  } else if (missing.length > 0) {
    table.problem(row, undefined, `has flags for some days, but none for ${missing.join(', ')}.`);
  } else if (flagged.length === 0) table.problem(row, undefined, 'has no day flagged.');
  return named ?? flagged;
}

/** Reads the holidays, as days since 1970. A row with an `end_date` includes that day. */
function readHolidays(input: FactoryInput): Set<number> {
  const table = input.table('holidays');
  const instants = readInstants(table, { date: 'required', end_date: 'optional' }, () => {});
  const dayOf = ({ micros }: { readonly micros: number }): number => Math.floor(micros / DAY);
  const dayIn = (index: number, column: keyof typeof instants): number | undefined => {
    const [row, instant] = [table.rows[index]!, instants[column][index]];
    if (instant?.form === 'date') return dayOf(instant);
    if (!instant) return undefined;
    table.problem(row, column, `${quote(String(table.cell(row, column)))} is not a date.`);
    return undefined;
  };

  const holidays = new Set(input.keys.holidays.map(dayOf));
  table.rows.forEach((row, index) => {
    const first = dayIn(index, 'date');
    if (first === undefined) return;
    const last = dayIn(index, 'end_date') ?? first;
    if (last < first || last - first > MAX_HOLIDAY_DAYS) {
      table.problem(row, 'end_date', 'must be on or after the date, and within 10 years of it.');
    } else for (let day = first; day <= last; day++) holidays.add(day);
  });
  return holidays;
}
