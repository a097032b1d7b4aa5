import { InputError } from './errors.ts';
import { quote } from './format.ts';
import { suggest } from './suggest.ts';

/** Plain JavaScript has no compiler to catch a slip, and neither has TypeScript that the command line runs. */
export function checkKeys(given: object, known: readonly string[], noun: string): void {
  const unknown = Object.keys(given).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  throw new InputError(`There is no ${noun} ${quote(unknown)}. ${suggest(unknown, known)}`);
}

/** The compiler sees to it that none is left out. */
export function keysOf<Type>(keys: Record<keyof Type, 0>): string[] {
  return Object.keys(keys);
}
