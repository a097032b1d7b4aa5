import { z } from 'zod';
import { quote } from '../text/format.ts';
import { MAX_MICROS, parseDuration, parseUnit, parseWithUnits } from '../text/parse-duration.ts';

/** The schema of a duration in a scenario, such as `90` or `2 min`. It parses to microseconds. */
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

/**
 * The schema of a unit of time, such as `min`, or `0.01 h` for hundredths of an hour. It parses to
 * the unit's length in microseconds.
 */
export const timeUnit = z.string().transform((text, context) => {
  const micros = parseUnit(text.toLowerCase()) ?? parseWithUnits(text);
  if (micros) return micros;
  const message = `must be ms, s, min, h, d or a multiple such as "0.01 h", not ${quote(text)}.`;
  context.addIssue({ code: 'custom', message });
  return z.NEVER;
});
