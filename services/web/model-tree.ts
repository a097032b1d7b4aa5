/**
 * An actor's model as a tree, of which only the open branches are made. The model itself may have
 * cycles.
 */
import { formatNumber } from '../text/format.ts';
import type { Branch } from './api.ts';
import { describeValue } from './values.ts';

const MAX_CHILDREN = 100;

/** Returns a value's children as branches. `open` lists the paths of keys to expand. */
export function branchesOf(value: unknown, open: readonly (readonly string[])[]): Branch[] {
  const entries = entriesOf(value);
  const branches = entries.slice(0, MAX_CHILDREN).map(([key, inner]): Branch => {
    const below = open.filter(([first]) => first === key).map((path) => path.slice(1));
    const canOpen = sizeOf(inner) > 0;
    const isOpen = canOpen && below.some(({ length }) => length === 0);
    return {
      key,
      text: glimpse(inner, key),
      canOpen,
      ...(isOpen && { children: branchesOf(inner, below) }),
    };
  });
  const more = entries.length - branches.length;
  return more > 0
    ? [...branches, { key: '…', text: `${formatNumber(more)} more`, canOpen: false }]
    : branches;
}

function entriesOf(value: unknown): [string, unknown][] {
  if (typeof value !== 'object' || value === null) return [['value', value]];
  if (!(value instanceof Map)) return Object.entries(value instanceof Set ? [...value] : value);
  return [...(value as Map<unknown, unknown>)].map(([key, inner], index) => [
    typeof key === 'object' ? `${index} ${glimpse(key, '')}` : describeValue(key, ''),
    inner,
  ]);
}

function sizeOf(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 0;
  if (value instanceof Map || value instanceof Set) return value.size;
  return (Array.isArray(value) ? value : Object.keys(value)).length;
}

function glimpse(value: unknown, key: string): string {
  if (typeof value !== 'object' || value === null) return describeValue(value, key);
  const size = sizeOf(value);
  if (Symbol.iterator in value) {
    return size === 0 ? 'empty' : `${formatNumber(size)} ${size === 1 ? 'entry' : 'entries'}`;
  }
  const { id, name } = value as Record<string, unknown>;
  const title = id ?? name;
  return typeof title === 'string' || typeof title === 'number' ? `{ ${title} … }` : '{ … }';
}
