import { z } from 'zod';
import { DAY, HOUR, MINUTE, SECOND, toMicros } from '../../proto/time.ts';

/** No duration or instant may pass this, so that sums of them stay exact. */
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

/** Such as `90s`, `2 min` or `1h 30min`, in microseconds. */
export function parseWithUnits(text: string): number | undefined {
  let micros = 0;
  let length = 0;
  for (const [part, amount, name] of text.toLowerCase().matchAll(PART)) {
    const unit = UNITS.find(([names]) => names.test(name!));
    if (!unit) return undefined;
    micros += Number(amount) * unit[1];
    length += part.length;
  }
  return length > 0 && length === text.length ? Math.round(micros) : undefined;
}

/** Such as `8:30`, `26:15:30` or `8:30 PM`, in microseconds from midnight. */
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

/** A number of seconds, text with units, or hours and minutes as on a clock. */
export function parseDuration(value: unknown): number | undefined {
  if (typeof value === 'number') return value >= 0 ? toMicros(value) : undefined;
  if (typeof value !== 'string') return undefined;
  const text = value.trim();
  if (/^\d+(\.\d+)?$/.test(text)) return toMicros(Number(text));
  return parseWithUnits(text) ?? parseClock(text);
}

/** A duration in a scenario. It comes out in microseconds. */
export const duration = z.unknown().transform((value, context) => {
  const micros = parseDuration(value);
  if (micros !== undefined && micros <= MAX_MICROS) return micros;
  const message =
    micros === undefined
      ? `must be a duration such as 90, "2 min" or "1.5h", not ${JSON.stringify(value)}.`
      : 'must be at most 10 years.';
  context.addIssue({ code: 'custom', message });
  return z.NEVER;
});
