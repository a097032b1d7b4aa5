/** Reads durations and clock times as people write them. */
import { DAY, HOUR, MINUTE, SECOND, toMicros } from '../../proto/time.ts';

/** The upper limit of any duration or instant, so that sums of them stay exact. */
export const MAX_MICROS = 3650 * DAY;

const UNITS: readonly (readonly [RegExp, number])[] = [
  [/^(ms|milliseconds?)$/, SECOND / 1000],
  [/^(s|secs?|seconds?)$/, SECOND],
  [/^(m|mins?|minutes?)$/, MINUTE],
  [/^(h|hrs?|hours?)$/, HOUR],
  [/^(d|days?)$/, DAY],
];

const PART = /(\d+(?:\.\d+)?|\.\d+)\s*([a-z]+)\s*/gy;
const CLOCK = /^(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?:\s*([ap])\.?m\.?)?$/i;

export function parseUnit(name: string): number | undefined {
  return UNITS.find(([names]) => names.test(name))?.[1];
}

/** Parses text such as `90s`, `2 min` or `1h 30min` into microseconds, or returns `undefined`. */
export function parseWithUnits(text: string): number | undefined {
  let micros = 0;
  let length = 0;
  for (const [part, amount, name] of text.toLowerCase().matchAll(PART)) {
    const unit = parseUnit(name!);
    if (!unit) return undefined;
    micros += Number(amount) * unit;
    length += part.length;
  }
  return length > 0 && length === text.length ? Math.round(micros) : undefined;
}

/**
 * Parses a clock time such as `8:30`, `26:15:30` or `8:30 PM` into microseconds from midnight.
 * Returns `undefined` for any other text.
 */
export function parseClock(text: string): number | undefined {
  const [, hourText, minutes, seconds = '0', half] = CLOCK.exec(text) ?? [];
  if (hourText === undefined) return undefined;
  let hours = Number(hourText);
  if (half) {
    if (hours < 1 || hours > 12) return undefined;
    hours = (hours % 12) + (half.toLowerCase() === 'p' ? 12 : 0);
  }
  return hours * HOUR + Number(minutes) * MINUTE + toMicros(Number(seconds.replace(',', '.')));
}

/**
 * Parses a time span into microseconds: with units (`90 min`), as on a clock (`1:30`), or both as
 * in SQL's `2 days 04:30:00`. Returns `undefined` for any other text.
 */
export function parseSpan(text: string): number | undefined {
  const [, days = 0, clock = text] = /^(\d+) days?,? (\d+:.*)$/.exec(text) ?? [];
  const micros = parseClock(clock);
  return micros === undefined ? parseWithUnits(text) : Number(days) * DAY + micros;
}

/**
 * Parses a number of seconds, or text that `parseSpan` accepts, into microseconds. Returns
 * `undefined` for anything else, including a negative number.
 */
export function parseDuration(value: unknown): number | undefined {
  if (typeof value === 'number') return value >= 0 ? toMicros(value) : undefined;
  if (typeof value !== 'string') return undefined;
  const text = value.trim();
  if (/^\d+(\.\d+)?$/.test(text)) return toMicros(Number(text));
  return parseSpan(text);
}
