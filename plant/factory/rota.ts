/**
 * The hours worked by resources that share a set of shifts.
 *
 * "Worked time" is a second clock that runs only on shift. Work, failures and repairs are all laid
 * out on it, which is how an operation pauses at a shift's end without an event.
 */
import { DAY } from '../../proto/time.ts';
import { dayAt, runTimeAt, weekdayOf } from '../index.ts';
import type { Shift, WorkCalendar } from './config.ts';

/** No work may end later than this, which keeps every time exact. */
export const HORIZON_MICROS = 100 * 365 * DAY;

export interface Rota {
  readonly calendar: WorkCalendar;
  /** In order of the time of day at which they start. */
  readonly shifts: readonly Shift[];
  /** Unbroken stretches on shift, in order. Days are added as the run comes to need them. */
  readonly windows: Window[];
  nextDay: number;
  /** The start of `nextDay`. No later day can change the windows before this. */
  knownMicros: number;
}

interface Window {
  readonly startMicros: number;
  endMicros: number;
  /** The worked time at its start. */
  readonly workedMicros: number;
}

export function createRota(calendar: WorkCalendar, shifts: readonly Shift[]): Rota {
  return {
    calendar,
    shifts: shifts.toSorted((a, b) => (a.startMicros % DAY) - (b.startMicros % DAY)),
    windows: [{ startMicros: 0, endMicros: 0, workedMicros: 0 }],
    // Last night's shift may still be at work when the run starts.
    nextDay: dayAt(calendar.clock, 0) - 1,
    knownMicros: -Infinity,
  };
}

/** Here and below, a null rota never stops. */
export function isOnShift(rota: Rota | null, micros: number): boolean {
  return !rota || micros < rota.windows[windowAt(rota, micros)]!.endMicros;
}

export function workedAt(rota: Rota | null, micros: number): number {
  if (!rota) return micros;
  const { startMicros, endMicros, workedMicros } = rota.windows[windowAt(rota, micros)]!;
  return workedMicros + Math.min(micros, endMicros) - startMicros;
}

/** When work of this length ends if it begins now. `Infinity` if that is beyond the horizon. */
export function afterWorking(rota: Rota | null, nowMicros: number, workMicros: number): number {
  if (nowMicros + workMicros > HORIZON_MICROS) return Infinity;
  if (!rota || workMicros === 0) return nowMicros + workMicros;

  const target = workedAt(rota, nowMicros) + workMicros;
  const workedBy = (window: Window): number =>
    window.workedMicros + window.endMicros - window.startMicros;
  while (workedBy(rota.windows.at(-1)!) < target) {
    if (rota.knownMicros > HORIZON_MICROS) return Infinity;
    addDay(rota);
  }
  let index = windowAt(rota, nowMicros);
  while (workedBy(rota.windows[index]!) < target) index++;
  const { startMicros, workedMicros } = rota.windows[index]!;
  return startMicros + target - workedMicros;
}

/** The next time at which the rota may go on or off shift. It does not do so any earlier. */
export function nextChange(rota: Rota, micros: number): number {
  windowAt(rota, micros + 7 * DAY);
  const index = windowAt(rota, micros);
  const { endMicros } = rota.windows[index]!;
  const change = micros < endMicros ? endMicros : rota.windows[index + 1]?.startMicros;
  return Math.min(change ?? Infinity, rota.knownMicros);
}

/** The stretches off shift up to a time. */
export function breaksUntil(rota: Rota, micros: number): [start: number, end: number][] {
  return rota.windows
    .slice(0, windowAt(rota, micros) + 1)
    .map(({ endMicros }, index): [number, number] => [
      endMicros,
      Math.min(rota.windows[index + 1]?.startMicros ?? micros, micros),
    ])
    .filter(([start, end]) => start < end);
}

/** The index of the last window that has begun by then. */
function windowAt(rota: Rota, micros: number): number {
  while (rota.knownMicros <= micros) addDay(rota);
  const { windows } = rota;
  // Windows are added only a little ahead of the run, so the search from the end is short.
  let low = Math.max(0, windows.length - 16);
  if (windows[low]!.startMicros > micros) low = 0;
  for (let high = windows.length - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    if (windows[middle]!.startMicros <= micros) low = middle;
    else high = middle - 1;
  }
  return low;
}

function addDay(rota: Rota): void {
  const { clock, holidays } = rota.calendar;
  const day = rota.nextDay++;
  rota.knownMicros = runTimeAt(clock, (day + 1) * DAY);

  for (const shift of rota.shifts) {
    const firstDay = day - Math.floor(shift.startMicros / DAY);
    if (holidays.has(firstDay) || !shift.weekdays.includes(weekdayOf(firstDay))) continue;
    const startMicros = runTimeAt(clock, firstDay * DAY + shift.startMicros);
    const endMicros = runTimeAt(clock, firstDay * DAY + shift.endMicros);
    const last = rota.windows.at(-1)!;
    if (startMicros <= last.endMicros) {
      last.endMicros = Math.max(last.endMicros, endMicros);
    } else if (startMicros < endMicros) {
      const workedMicros = last.workedMicros + last.endMicros - last.startMicros;
      rota.windows.push({ startMicros, endMicros, workedMicros });
    }
  }
}
