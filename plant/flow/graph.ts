/** Ways along the links of a network. */

export type Links = readonly (readonly [from: string, to: string])[];

/** By each component that can be reached from these: the fewest links to it. */
export function hopsFrom(
  starts: readonly string[],
  links: Links,
  direction: 'downstream' | 'upstream',
): Map<string, number> {
  const next = new Map<string, string[]>();
  for (const link of links) {
    const [from, to] = direction === 'downstream' ? link : [link[1], link[0]];
    next.set(from, [...(next.get(from) ?? []), to]);
  }
  const hops = new Map(starts.map((name) => [name, 0]));
  for (const [name, count] of hops) {
    for (const other of next.get(name) ?? []) if (!hops.has(other)) hops.set(other, count + 1);
  }
  return hops;
}

/** What is left after taking away, again and again, all that nothing leads to. */
export function hasCycles(links: Links): boolean {
  const inlets = new Map(links.flat().map((name) => [name, 0]));
  const next = new Map([...inlets.keys()].map((name): [string, string[]] => [name, []]));
  for (const [from, to] of links) {
    inlets.set(to, inlets.get(to)! + 1);
    next.get(from)!.push(to);
  }
  const free = [...inlets.keys()].filter((name) => inlets.get(name) === 0);
  for (const name of free) {
    for (const to of next.get(name)!) {
      if (inlets.set(to, inlets.get(to)! - 1).get(to) === 0) free.push(to);
    }
  }
  return free.length < inlets.size;
}
