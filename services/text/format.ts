/** How numbers and times read in the terminal and in reports. */
import { DAY, HOUR, SECOND } from '../../proto/time.ts';
import { withoutPasswords } from './secrets.ts';

const dateTexts = new Map<number, string>();

/** Formats time since the start as `hh:mm:ss`, or from 100 hours on with days: `4d 04:00:00`. */
export function formatClock(micros: number): string {
  if (micros >= 100 * HOUR) return `${Math.floor(micros / DAY)}d ${formatClock(micros % DAY)}`;
  const seconds = Math.floor(micros / SECOND);
  const pad = (part: number): string => String(Math.floor(part)).padStart(2, '0');
  return `${pad(seconds / 3600)}:${pad((seconds / 60) % 60)}:${pad(seconds % 60)}`;
}

/**
 * Formats a date and time such as `2026-03-02 06:00`. `wallMicros` counts from 1970 on the local
 * wall clock, so no time zone is applied.
 */
export function formatWallTime(
  wallMicros: number,
  precision: 'day' | 'minute' | 'second' = 'minute',
): string {
  const day = Math.floor(wallMicros / DAY);
  // The date's text is cached: `Date` is slow, and a table of a million rows has few days.
  if (!dateTexts.has(day)) {
    dateTexts.set(day, new Date((day * DAY) / 1000).toISOString().slice(0, 10));
  }
  const text = `${dateTexts.get(day)} ${formatClock(wallMicros - day * DAY)}`;
  return text.slice(0, { day: 10, minute: 16, second: 19 }[precision]);
}

/** Formats a duration to about three figures, such as `42 s`, `12.5 min`, `3.2 h` or `4.5 d`. */
export function formatDuration(seconds: number): string {
  const size = Math.abs(seconds);
  if (size >= 48 * 3600) return `${formatNumber(seconds / 86_400, 1)} d`;
  const [value, unit] =
    size < 120 ? [seconds, 's'] : size < 7200 ? [seconds / 60, 'min'] : [seconds / 3600, 'h'];
  return `${formatNumber(value, 1)} ${unit}`;
}

export function formatNumber(value: number, decimals = 0): string {
  const [whole = '', fraction] = String(Number(value.toFixed(decimals)) + 0).split('.');
  return whole.replace(/\B(?=(\d{3})+$)/g, ',') + (fraction ? `.${fraction}` : '');
}

/** Formats a KPI of any size: with decimals below 100, and as a whole number from there on. */
export function formatKpi(value: number): string {
  return Math.abs(value) < 100 ? formatFinely(value) : formatNumber(value);
}

/** Formats a number to three decimals, or to two significant figures if it is below 0.01. */
export function formatFinely(value: number): string {
  const isTiny = value !== 0 && Math.abs(value) < 0.01;
  return isTiny ? String(Number(value.toPrecision(2))) : formatNumber(value, 3);
}

export function formatPercent(share: number): string {
  return `${formatNumber(share * 100, 1)}%`;
}

/** Formats a count with its noun, such as `1 row` or `1,200 rows`. */
export function formatCount(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/**
 * Quotes a user's text for a message. Hides passwords, cuts it to 60 characters and escapes control
 * characters.
 */
export function quote(text: string): string {
  const safe = withoutPasswords(text);
  return JSON.stringify(safe.length > 60 ? `${safe.slice(0, 60)}…` : safe);
}

/** Lists the first `shown` names and counts the rest, such as `a, b, c and 12 more`. */
export function formatNames(names: readonly string[], shown = 5): string {
  const more = names.length > shown ? ` and ${formatNumber(names.length - shown)} more` : '';
  return (
    names
      .slice(0, shown)
      .map((name) => quote(name).slice(1, -1))
      .join(', ') + more
  );
}

/** Quotes text, if it needs it, as one word of a shell command that a user can paste. */
export function shellWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}
