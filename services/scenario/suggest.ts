import { distance } from 'fastest-levenshtein';

/** A sentence that points from a name that is not known to the ones that are. */
export function suggest(unknown: string, known: readonly string[]): string {
  const loose = (name: string): string => name.toLowerCase().replace(/[-_ ]/g, '');
  const typed = loose(unknown);
  const edits = (name: string): number => distance(typed, loose(name));
  const [closest] = known.toSorted((a, b) => edits(a) - edits(b));
  const match =
    closest !== undefined && edits(closest) <= Math.max(2, typed.length / 4)
      ? closest
      : known.find((name) => typed.length > 3 && loose(name).includes(typed));
  return match === undefined ? `Use one of: ${known.join(', ')}.` : `Did you mean "${match}"?`;
}
