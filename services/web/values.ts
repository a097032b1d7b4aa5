import { toSeconds } from '../../proto/time.ts';
import { formatClock, formatFinely, formatNumber } from '../text/format.ts';

/** By its name, a number of microseconds is shown as a time. Below ten minutes that is in seconds. */
export function describeValue(value: unknown, name: string): string {
  if (typeof value !== 'number') return String(value);
  if (!Number.isFinite(value)) return String(value).replace('Infinity', '∞');
  if (!name.endsWith('Micros')) return formatFinely(value);
  if (Math.abs(value) < 600e6) return `${formatNumber(toSeconds(value), 2)} s`;
  return (value < 0 ? '-' : '') + formatClock(Math.abs(value));
}
