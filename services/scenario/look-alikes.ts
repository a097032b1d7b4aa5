/** The first two names that differ only in case, spacing, punctuation or leading zeros. */
export function lookAlikes(names: Iterable<string>): [string, string] | undefined {
  const spellings = new Map<string, string>();
  for (const name of new Set(names)) {
    const key = name
      .normalize('NFKC')
      .toLowerCase()
      .replace(/^0+(?=\d)|(?<!\d)[\s\p{P}]|[\s\p{P}](?!\d)/gu, '');
    const other = spellings.get(key);
    if (other !== undefined) return [other, name];
    spellings.set(key, name);
  }
  return undefined;
}
