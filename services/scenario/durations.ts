import { z } from 'zod';
import { DAY, HOUR, MINUTE, SECOND, toMicros } from '../../proto/time.ts';
import { quote } from '../format.ts';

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

function parseUnit(name: string): number | undefined {
  return UNITS.find(([names]) => names.test(name))?.[1];
}

/** Such as `90s`, `2 min` or `1h 30min`, in microseconds. */
function parseWithUnits(text: string): number | undefined {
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

/** Text with units, hours and minutes as on a clock, or both as in SQL's `2 days 04:30:00`. */
export function parseSpan(text: string): number | undefined {
  const [, days = 0, clock = text] = /^(\d+) days?,? (\d+:.*)$/.exec(text) ?? [];
  const micros = parseClock(clock);
  return micros === undefined ? parseWithUnits(text) : Number(days) * DAY + micros;
}

/** A number of seconds, or a span. */
export function parseDuration(value: unknown): number | undefined {
  if (typeof value === 'number') return value >= 0 ? toMicros(value) : undefined;
  if (typeof value !== 'string') return undefined;
  const text = value.trim();
  if (/^\d+(\.\d+)?$/.test(text)) return toMicros(Number(text));
  return parseSpan(text);
}

/** A duration in a scenario. It comes out in microseconds. */
export const duration = z.unknown().transform((value, context) => {
  const micros = parseDuration(value);
  if (micros !== undefined && micros <= MAX_MICROS) return micros;
  const message =
    micros === undefined
      ? `must be a duration such as 90, "2 min" or "1.5h", not ${JSON.stringify(value)}.`
      : 'must be at most 10 years.';
  context.addIssue({ code: 'custom', message: value === undefined ? 'is missing.' : message });
  return z.NEVER;
});

export const positiveDuration = duration.refine((micros) => micros > 0, 'must be more than 0.');

/** Such as `min`, or `0.01 h` for hundredths of an hour. It comes out in microseconds. */
export const timeUnit = z.string().transform((text, context) => {
  const micros = parseUnit(text.toLowerCase()) ?? parseWithUnits(text);
  if (micros) return micros;
  const message = `must be ms, s, min, h, d or a multiple such as "0.01 h", not ${quote(text)}.`;
  context.addIssue({ code: 'custom', message });
  return z.NEVER;
});
