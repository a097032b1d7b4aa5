import { toSeconds } from '../../proto/time.ts';
import { formatClock, formatFinely, formatNumber } from '../text/format.ts';

/**
 * Formats a field's value. A number whose name ends in `Micros` is shown as a time, in seconds if
 * it is below ten minutes.
 */
export function describeValue(value: unknown, name: string): string {
  if (typeof value !== 'number') return String(value);
  if (!Number.isFinite(value)) return String(value).replace('Infinity', '∞');
  if (!name.endsWith('Micros')) return formatFinely(value);
  if (Math.abs(value) < 600e6) return `${formatNumber(toSeconds(value), 2)} s`;
  return (value < 0 ? '-' : '') + formatClock(Math.abs(value));
}
