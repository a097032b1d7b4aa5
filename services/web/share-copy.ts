/** Copies a run's state quickly, by sharing with the original all that never changes. */

/** Returns every object that can be reached from the roots. */
export function objectsWithin(roots: readonly unknown[]): Set<unknown> {
  const found = new Set<unknown>([roots]);
  const add = (value: unknown): unknown =>
    typeof value === 'object' && value !== null && found.add(value);
  for (const object of found) {
    if (object instanceof Map || object instanceof Set) object.forEach(add);
    else for (const key in object as object) add((object as Record<string, unknown>)[key]);
  }
  return found;
}

/**
 * Deep-copies data, but reuses the objects in `shared`. `size` is the number of objects that it has
 * made. Throws on anything that is not plain data.
 */
export function copySharing<Data extends object>(
  data: Data,
  shared: ReadonlySet<unknown>,
): { copy: Data; size: number } {
  const copies = new Map<object, object>();
  const copyOf = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null || shared.has(value)) return value;
    let copy = copies.get(value);
    if (!copy) copies.set(value, (copy = shallowCopy(value)));
    return copy;
  };
  const root = copyOf(data) as Data;

  // The Map is its own work list, because a long chain of references would overflow the stack.
  for (const [original, copy] of copies) {
    if (Array.isArray(copy)) {
      for (let index = 0; index < copy.length; index++) {
        if (typeof copy[index] === 'object') copy[index] = copyOf(copy[index]);
      }
    } else if (copy instanceof Map) {
      (original as typeof copy).forEach((value, key) => copy.set(copyOf(key), copyOf(value)));
    } else if (copy instanceof Set) {
      (original as typeof copy).forEach((value) => copy.add(copyOf(value)));
    } else {
      const fields = copy as Record<string, unknown>;
      for (const key in fields) {
        if (typeof fields[key] === 'object') fields[key] = copyOf(fields[key]);
      }
    }
  }
  return { copy: root, size: copies.size };
}

/** Copies one level. Maps and Sets come back empty, as their keys may need copying. */
function shallowCopy(value: object): object {
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype === Object.prototype) return { ...value };
  if (prototype === Array.prototype) return (value as unknown[]).slice();
  if (prototype === Map.prototype) return new Map();
  if (prototype === Set.prototype) return new Set();
  if (prototype === null) return Object.assign(Object.create(null) as object, value);
  throw new Error(`its state holds a ${value.constructor.name}, which is not plain data`);
}
