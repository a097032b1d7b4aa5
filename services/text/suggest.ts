import { distance } from 'fastest-levenshtein';

const MAX_LISTED = 20;

/**
 * A suggestion looks at every known name, which is too slow for an input that is wrong throughout.
 */
export const MAX_SUGGESTIONS = 100;

/** Returns a hint to follow an unknown name: "Did you mean …?", or else the known names. */
export function suggest(unknown: string, known: readonly string[]): string {
  const typed = loose(unknown);
  const match =
    closestTo(unknown, known) ??
    known.find((name) => typed.length > 3 && loose(name).includes(typed));
  if (match !== undefined) return `Did you mean "${match}"?`;
  if (known.length === 0) return 'There are none.';
  const more = known.length > MAX_LISTED ? ', …' : '.';
  return `Use one of: ${known.slice(0, MAX_LISTED).join(', ')}${more}`;
}

/**
 * Returns the known name that `unknown` is most likely a typo of, or `undefined` if none is near.
 */
export function closestTo(unknown: string, known: readonly string[]): string | undefined {
  const typed = loose(unknown);
  let closest: string | undefined;
  let fewestEdits = Math.floor(Math.max(2, typed.length / 4)) + 1;
  for (const name of known) {
    const edits = distance(typed, loose(name));
    if (edits < fewestEdits) [closest, fewestEdits] = [name, edits];
  }
  return closest;
}

function loose(name: string): string {
  return name.toLowerCase().replace(/[-_ ]/g, '');
}
