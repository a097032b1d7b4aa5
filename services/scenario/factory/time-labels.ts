/** How the times of a run read to a planner: as dates where the run has them. */
import { ticks } from 'd3-array';
import type { WorkCalendar } from '../../../plant/factory/config.ts';
import { runTimeAt, wallTimeAt, weekdayOf } from '../../../plant/kernel/wall-clock.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../../../proto/time.ts';
import { formatClock, formatNumber, formatWallTime } from '../../format.ts';
import type { TimeAxis } from '../../report/chart-data.ts';

const MAX_TICKS = 12;
const STEPS = [1, 5, 15, 30, 60, 180, 360, 720]
  .map((minutes) => minutes * MINUTE)
  .concat([DAY, 2 * DAY]);
const UNITS = [
  ['days', DAY],
  ['hours', HOUR],
  ['minutes', MINUTE],
] as const;

export function formatMoment({ clock, isDated }: WorkCalendar, micros: number): string {
  return isDated ? formatWallTime(wallTimeAt(clock, micros)) : formatClock(micros);
}

/** Midnight is the end of the day before, as that is the date which the planner gave. */
export function formatDeadline(calendar: WorkCalendar, micros: number): string {
  const wall = wallTimeAt(calendar.clock, micros);
  const isMidnight = calendar.isDated && wall % DAY === 0;
  return isMidnight ? `${formatWallTime(wall - DAY, 'day')} 24:00` : formatMoment(calendar, micros);
}

export function timeAxis(calendar: WorkCalendar, from: number, to: number): TimeAxis {
  const span = to - from;
  if (!calendar.isDated) {
    const [name, unit] = UNITS.find(([, micros]) => span >= 5 * micros) ?? ['seconds', SECOND];
    const marks = ticks(from / unit, to / unit, 10).map((count) => ({
      value: count * unit,
      label: formatNumber(count, 3),
    }));
    return { from, to, ticks: marks, label: `Time since the start (${name})` };
  }

  const { clock } = calendar;
  const step =
    STEPS.find((each) => span / each <= MAX_TICKS) ??
    Math.ceil(span / MAX_TICKS / (7 * DAY)) * 7 * DAY;
  const [first, last] = [wallTimeAt(clock, from), wallTimeAt(clock, to)];
  let wall = Math.ceil(first / Math.min(step, DAY)) * Math.min(step, DAY);
  while (step >= 7 * DAY && weekdayOf(wall / DAY) !== 0) wall += DAY;

  const marks = [];
  for (; wall <= last; wall += step) {
    marks.push({ value: runTimeAt(clock, wall), label: tickLabel(wall, step) });
  }
  return {
    from,
    to,
    ticks: marks,
    label: `${formatWallTime(first, 'day')} to ${formatWallTime(last, 'day')}`,
  };
}

function tickLabel(wallMicros: number, step: number): string {
  // Such as "Mon, 02 Mar 2026 06:00:00 GMT".
  const [weekday, day, month, , time] = new Date(wallMicros / 1000).toUTCString().split(/,? /);
  if (wallMicros % DAY !== 0) return time!.slice(0, 5);
  return `${step < 7 * DAY ? `${weekday} ` : ''}${Number(day)} ${month}`;
}
