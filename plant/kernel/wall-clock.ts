import { DAY } from '../../proto/time.ts';

/**
 * What the clock on the plant's wall shows, as plain data. Wall time is microseconds since 1970, as
 * if the wall were in UTC. In each period it is the run's time plus that period's offset.
 */
export type WallClock = readonly { readonly fromMicros: number; readonly offsetMicros: number }[];

export function wallTimeAt(clock: WallClock, micros: number): number {
  return micros + clock.findLast(({ fromMicros }) => fromMicros <= micros)!.offsetMicros;
}

/** The run's time at a wall time. A time that the clock skips or shows twice is read by the offset before the change. */
export function runTimeAt(clock: WallClock, wallMicros: number): number {
  let offset = clock[0]!.offsetMicros;
  for (const { fromMicros, offsetMicros } of clock) {
    if (wallMicros < fromMicros + Math.max(offset, offsetMicros)) break;
    offset = offsetMicros;
  }
  return wallMicros - offset;
}

/** The date on the wall at a time of the run, in days since 1970. */
export function dayAt(clock: WallClock, micros: number): number {
  return Math.floor(wallTimeAt(clock, micros) / DAY);
}

/** The weekday of a day since 1970, with 0 for Monday. */
export function weekdayOf(day: number): number {
  return (((day + 3) % 7) + 7) % 7;
}
