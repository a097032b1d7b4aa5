import { InputError } from './errors.ts';
import { quote } from './format.ts';
import { suggest } from './suggest.ts';

/**
 * Throws `InputError`, with a suggestion, if `given` has a key that is not `known`. No compiler
 * catches such a typo in plain JavaScript, or in TypeScript that the command line runs.
 */
export function checkKeys(given: object, known: readonly string[], noun: string): void {
  const unknown = Object.keys(given).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  throw new InputError(`There is no ${noun} ${quote(unknown)}. ${suggest(unknown, known)}`);
}

/**
 * Lists a type's keys at run time. They are passed as a record so that the compiler misses none.
 */
export function keysOf<Type>(keys: Record<keyof Type, 0>): string[] {
  return Object.keys(keys);
}
