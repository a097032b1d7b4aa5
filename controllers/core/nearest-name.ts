/** Finds the name that a misspelt one stands for. */

/** The known name with the fewest edits from this one, if any is near enough to be meant. */
export function nearestName(unknown: string, known: Iterable<string>): string | undefined {
  let nearest: string | undefined;
  let fewestEdits = Math.floor(Math.max(2, unknown.length / 4)) + 1;
  for (const name of known) {
    const edits = editDistance(unknown.toLowerCase(), name.toLowerCase());
    if (edits < fewestEdits) [nearest, fewestEdits] = [name, edits];
  }
  return nearest;
}

/** " Did you mean …?", or nothing without a name. */
export function didYouMean(name: string | undefined): string {
  return name === undefined ? '' : ` Did you mean "${name}"?`;
}

/**
 * Whether two names differ only by a slip of the fingers: in case, by two swapped letters, or by one
 * inner letter. `Packed` and `Picked`, or `Place` and `Placed`, may well be two messages, and do not.
 */
export function isSlipOf(typed: string, name: string): boolean {
  if (typed === name) return false;
  if (typed.toLowerCase() === name.toLowerCase()) return true;
  const [short, long] = typed.length < name.length ? [typed, name] : [name, typed];
  let at = 0;
  while (short[at] === long[at]) at++;
  if (at === 0 || !/^[a-z]{2}/.test(long.slice(at))) return false;
  const [before, after] = [long.slice(0, at), long.slice(at + 2)];
  return [long[at + 1]!, long[at + 1]! + long[at]!].some((pair) => before + pair + after === short);
}

/** Levenshtein's distance. */
function editDistance(from: string, to: string): number {
  let above = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let row = 0; row < from.length; row++) {
    const edits = [row + 1];
    for (let column = 0; column < to.length; column++) {
      const replaced = above[column]! + Number(from[row] !== to[column]);
      edits.push(Math.min(replaced, above[column + 1]! + 1, edits[column]! + 1));
    }
    above = edits;
  }
  return above.at(-1)!;
}
