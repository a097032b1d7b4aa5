/** Ties the time of a run to the calendar. */
import { z } from 'zod';
import type { WallClock } from '../../plant/kernel/wall-clock.ts';
import { DAY, MINUTE } from '../../proto/time.ts';
import { midnightOf, parseDate, type WallTime } from '../tables/dates.ts';
import type { Instant, Instants } from '../tables/instants.ts';
import type { Table } from '../tables/table.ts';
import { formatWallTime, quote } from '../text/format.ts';
import { MAX_MICROS } from '../text/parse-duration.ts';
import type { TimeZone } from './time-zone.ts';

/** Where a run without dates begins: 5 January 1970 was a Monday. */
const A_MONDAY_MICROS = 4 * DAY;

export const wallTime = z.string().transform((text, context) => {
  const time = parseDate(text, undefined);
  if (typeof time === 'object') return time;
  context.addIssue({
    code: 'custom',
    message: `must be a date like 2026-03-02, not ${quote(text)}.`,
  });
  return z.NEVER;
});

export const epochKeys = {
  start: wallTime.optional(),
  timeZone: z.string().refine(isTimeZone, 'must be a time zone like Europe/Berlin.').optional(),
};

export interface Epoch {
  readonly start?: WallTime | undefined;
  readonly timeZone?: string | undefined;
}

export class Timeline {
  /** The date and time at which the run starts, or `undefined` in a run without dates. */
  readonly start: WallTime | undefined;
  readonly #isStartGiven: boolean;
  readonly #zone: TimeZone | undefined;

  /**
   * Creates a timeline. Without a `start` in the epoch, the run starts at the midnight before the
   * earliest date among `beginnings`.
   */
  static async of(epoch: Epoch, beginnings: Instants): Promise<Timeline> {
    const { start, timeZone } = epoch;
    if (timeZone === undefined) return new Timeline(start, undefined, beginnings);
    return new Timeline(start, new (await import('./time-zone.ts')).TimeZone(timeZone), beginnings);
  }

  private constructor(start: WallTime | undefined, zone: TimeZone | undefined, dates: Instants) {
    this.#zone = zone;
    this.#isStartGiven = start !== undefined;
    this.start = start ?? this.#midnightBefore(dates);
  }

  /**
   * Converts a column's instants to microseconds since the start, by row. A row gets `NaN` if it
   * has no instant, or one that cannot be placed, which is noted as a problem of the table.
   */
  place(table: Table, column: string, instants: Instants): number[] {
    const start = this.start ? `the start, ${formatWallTime(this.start.micros)}` : 'the start';
    // Dates that could not be read may be why there is no start, and they have been reported.
    const mayLackStart = !this.start && !table.isSound;
    return instants.map((instant, index) => {
      if (mayLackStart && instant?.form === 'date') return NaN;
      const time = instant ? this.#sinceStart(instant) : NaN;
      if (typeof time === 'number' && !(Math.abs(time) > MAX_MICROS)) return time;
      const row = table.rows[index]!;
      const cause = typeof time === 'string' ? time : `is more than 10 years from ${start}.`;
      table.problem(row, column, `${quote(String(table.cell(row, column)))} ${cause}`);
      return NaN;
    });
  }

  /**
   * Converts a time to milliseconds since 1970 in UTC. One without an offset is read in the
   * timeline's zone, or else with the offset of the start.
   */
  utcMillisOf({ micros, offsetMinutes }: WallTime): number {
    const assumed = this.#zone ? undefined : this.start?.offsetMinutes;
    return Math.round(this.#toUtc({ micros, offsetMinutes: offsetMinutes ?? assumed }) / 1000);
  }

  wallClock(): WallClock {
    if (this.start && this.#zone) return this.#zone.wallClockFrom(this.#toUtc(this.start));
    return [{ fromMicros: -Infinity, offsetMicros: this.start?.micros ?? A_MONDAY_MICROS }];
  }

  /** Returns an instant's microseconds since the start, or as text why it cannot be placed. */
  #sinceStart(instant: Instant): number | string {
    const { start } = this;
    if (instant.form === 'elapsed') {
      const isMixed = start && !this.#isStartGiven;
      return isMixed ? 'is a number among dates. Set `start` if both are meant.' : instant.micros;
    }
    if (!start) return instant.form === 'clock' ? instant.micros : 'is a date, so set `start`.';
    const { offsetMinutes } = start;
    const wall =
      instant.form === 'date'
        ? instant
        : { micros: midnightOf(start) + instant.micros, offsetMinutes };
    if (!this.#zone && (wall.offsetMinutes === undefined) !== (offsetMinutes === undefined)) {
      return 'cannot be placed, as only some dates give their offset from UTC. Set `timeZone`.';
    }
    return this.#toUtc(wall) - this.#toUtc(start);
  }

  #toUtc({ micros, offsetMinutes }: WallTime): number {
    if (offsetMinutes !== undefined) return micros - offsetMinutes * MINUTE;
    return this.#zone ? this.#zone.toUtc(micros) : micros;
  }

  #midnightBefore(instants: Instants): WallTime | undefined {
    let first: WallTime | undefined;
    for (const instant of instants) {
      if (instant?.form !== 'date') continue;
      if (!first || this.#toUtc(instant) < this.#toUtc(first)) first = instant;
    }
    if (!first) return undefined;
    if (!this.#zone) return { micros: midnightOf(first), offsetMinutes: first.offsetMinutes };

    // The date may have been written for another zone, where the day is one off.
    return [DAY, 0, -DAY]
      .map((shift) => ({ micros: midnightOf(first) + shift, offsetMinutes: undefined }))
      .find((day) => this.#toUtc(day) <= this.#toUtc(first));
  }
}

function isTimeZone(timeZone: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat('en', { timeZone }));
  } catch {
    return false;
  }
}
