/** The first item with the lowest cost. Further costs break ties, in order. */
export function minBy<Item>(items: readonly Item[], ...costs: ((item: Item) => number)[]): Item {
  if (items.length === 0) throw new RangeError('minBy needs at least one item.');
  let best = items[0]!;
  for (let index = 1; index < items.length; index++) {
    const item = items[index]!;
    for (const cost of costs) {
      const difference = cost(item) - cost(best);
      if (difference < 0) best = item;
      if (difference < 0 || difference > 0) break;
    }
  }
  return best;
}
