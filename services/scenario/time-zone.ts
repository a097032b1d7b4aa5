import { DateTime, IANAZone } from 'luxon';
import type { WallClock } from '../../plant/kernel/wall-clock.ts';
import { DAY, HOUR, MINUTE } from '../../proto/time.ts';
import { MAX_MICROS } from '../text/parse-duration.ts';

/** Clocks change only on a quarter of an hour, and never twice within two weeks. */
const QUARTER = HOUR / 4;
const STRIDE = 14 * DAY;

/** A named zone's changes of the clock. All times are microseconds since 1970. */
export class TimeZone {
  readonly #zone: IANAZone;
  /**
   * Caches the offset from UTC by quarter of an hour of wall time, because asking the zone is slow.
   */
  readonly #offsets = new Map<number, number>();

  constructor(name: string) {
    this.#zone = IANAZone.create(name);
  }

  toUtc(wallMicros: number): number {
    const quarter = Math.floor(wallMicros / QUARTER) * QUARTER;
    if (!this.#offsets.has(quarter)) {
      const wall = DateTime.fromMillis(quarter / 1000, { zone: 'utc' });
      const utcMicros = wall.setZone(this.#zone, { keepLocalTime: true }).toMillis() * 1000;
      this.#offsets.set(quarter, quarter - utcMicros);
    }
    return wallMicros - this.#offsets.get(quarter)!;
  }

  /**
   * Returns the wall clock of a run that starts at this UTC time. It knows the zone's changes of
   * the clock for ten years either way.
   */
  wallClockFrom(startMicros: number): WallClock {
    let at = Math.floor((startMicros - MAX_MICROS) / QUARTER) * QUARTER;
    let offset = this.#offsetAt(at);
    const periods = [{ fromMicros: -Infinity, offsetMicros: startMicros + offset }];
    for (; at < startMicros + MAX_MICROS; at += STRIDE) {
      if (this.#offsetAt(at + STRIDE) === offset) continue;
      const change = this.#changeWithin(at, at + STRIDE, offset);
      offset = this.#offsetAt(change);
      periods.push({ fromMicros: change - startMicros, offsetMicros: startMicros + offset });
    }
    return periods;
  }

  #changeWithin(before: number, after: number, offsetBefore: number): number {
    while (after - before > QUARTER) {
      const middle = before + Math.floor((after - before) / QUARTER / 2) * QUARTER;
      if (this.#offsetAt(middle) === offsetBefore) before = middle;
      else after = middle;
    }
    return after;
  }

  #offsetAt(utcMicros: number): number {
    return Math.round(this.#zone.offset(utcMicros / 1000) * MINUTE);
  }
}
