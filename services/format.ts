/** How numbers and times read in the terminal and in reports. */
import { SECOND } from '../proto/time.ts';

/** Hours, minutes and seconds since the start. The hours go on past 24. */
export function formatClock(micros: number): string {
  const seconds = Math.floor(micros / SECOND);
  const parts = [seconds / 3600, (seconds / 60) % 60, seconds % 60];
  return parts.map((part) => String(Math.floor(part)).padStart(2, '0')).join(':');
}

/** To about three figures, such as `42 s`, `12.5 min` or `3.2 h`. */
export function formatDuration(seconds: number): string {
  const size = Math.abs(seconds);
  const [value, unit] =
    size < 120 ? [seconds, 's'] : size < 7200 ? [seconds / 60, 'min'] : [seconds / 3600, 'h'];
  return `${formatNumber(value, 1)} ${unit}`;
}

export function formatNumber(value: number, decimals = 0): string {
  const [whole = '', fraction] = String(Number(value.toFixed(decimals)) + 0).split('.');
  return whole.replace(/\B(?=(\d{3})+$)/g, ',') + (fraction ? `.${fraction}` : '');
}

export function formatPercent(share: number): string {
  return `${formatNumber(share * 100, 1)}%`;
}

/** Such as `1 tote` or `1,200 totes`. */
export function formatCount(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** A user's text inside a message: quoted, cut short, and with control characters made harmless. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}
