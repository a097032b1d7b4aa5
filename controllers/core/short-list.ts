/**
 * The shared empty list. Most lists of a turn hold one item or none. V8 makes room for seventeen
 * at the first `push`, which was a fifth of all that a run allocated.
 */
export const NOTHING: readonly never[] = [];

/** Returns the list with the item at its end. Use the result, which may be the same list or a new one. */
export function appended<Item>(list: readonly Item[], item: Item): readonly Item[] {
  if (list.length === 0) return [item];
  (list as Item[]).push(item);
  return list;
}
