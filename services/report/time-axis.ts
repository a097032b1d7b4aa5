/** An axis of a run's time: with dates where the run has them. */
import { range, ticks } from 'd3-array';
import { runTimeAt, wallTimeAt, weekdayOf, type WallClock } from '../../plant/kernel/wall-clock.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../../proto/time.ts';
import { formatClock, formatNumber, formatWallTime } from '../text/format.ts';
import type { TimeAxis } from './chart-data.ts';

const MAX_TICKS = 12;
const STEPS = [1, 5, 15, 30, 60, 180, 360, 720]
  .map((minutes) => minutes * MINUTE)
  .concat([DAY, 2 * DAY]);
const UNITS = [
  ['days', DAY],
  ['hours', HOUR],
  ['minutes', MINUTE],
] as const;

export function timeAxis(
  calendar: { readonly clock: WallClock; readonly isDated: boolean },
  from: number,
  to: number,
): TimeAxis {
  const span = to - from;
  // A short stretch late in a run gets clock times, as its seconds would be long numbers.
  if (!calendar.isDated && from > 0 && span < 2 * DAY) return clockAxis(from, to);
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

function clockAxis(from: number, to: number): TimeAxis {
  const step = [SECOND, 10 * SECOND, ...STEPS].find((each) => (to - from) / each <= MAX_TICKS)!;
  const marks = range(Math.ceil(from / step) * step, to + 1, step);
  return {
    from,
    to,
    ticks: marks.map((value) => ({ value, label: formatClock(value) })),
    label: 'Time since the start',
  };
}

function tickLabel(wallMicros: number, step: number): string {
  // Such as "Mon, 02 Mar 2026 06:00:00 GMT".
  const [weekday, day, month, , time] = new Date(wallMicros / 1000).toUTCString().split(/,? /);
  if (wallMicros % DAY !== 0) return time!.slice(0, 5);
  return `${step < 7 * DAY ? `${weekday} ` : ''}${Number(day)} ${month}`;
}
