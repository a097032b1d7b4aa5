/**
 * Finds the first two names that differ only in case, spacing, punctuation or leading zeros.
 * Returns `undefined` if there is no such pair.
 */
export function lookAlikes(names: Iterable<string>): [string, string] | undefined {
  const spellings = new Map<string, string>();
  for (const name of new Set(names)) {
    const key = keyOf(name);
    const other = spellings.get(key);
    if (other !== undefined) return [other, name];
    spellings.set(key, name);
  }
  return undefined;
}

function keyOf(name: string): string {
  if (/^[a-z1-9][a-z\d]*$/i.test(name)) return name.toLowerCase();
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/^0+(?=\d)|(?<!\d)[\s\p{P}]|[\s\p{P}](?!\d)/gu, '');
}
