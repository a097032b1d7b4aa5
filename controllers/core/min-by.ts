/** The first item with the lowest cost. Further costs break ties, in order. */
export function minBy<Item>(items: readonly Item[], ...costs: ((item: Item) => number)[]): Item {
  if (items.length === 0) throw new RangeError('minBy needs at least one item.');
  let best = items[0]!;
  for (let index = 1; index < items.length; index++) {
    const item = items[index]!;
    for (const cost of costs) {
      const itemCost = cost(item);
      const bestCost = cost(best);
      if (itemCost < bestCost) best = item;
      if (itemCost < bestCost || itemCost > bestCost) break;
      // A misspelt field would otherwise make every item tie, and the first always win.
      if (itemCost !== bestCost || itemCost === undefined) {
        throw new TypeError(`minBy cannot compare the costs ${bestCost} and ${itemCost}.`);
      }
    }
  }
  return best;
}
