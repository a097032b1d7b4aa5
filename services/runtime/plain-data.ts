/** Turns a graph of objects, arrays, Maps, Sets and primitives into JSON values, and back. */

/** A reference is `[index]`, and what JSON lacks is `[name]`. */
type Value = string | number | boolean | null | readonly [number | string];

/** A type, or the keys of an object, and then the contents. Keys are given once and then numbered. */
export type FlatNode = readonly [type: string | number | readonly string[], ...values: Value[]];

const SPECIAL = new Map<string, unknown>([
  ['undefined', undefined],
  ['NaN', NaN],
  ['Infinity', Infinity],
  ['-Infinity', -Infinity],
  ['-0', -0],
]);
const HOLE = 'hole';

export class NotPlainData extends Error {}

/** The first node is the root. Equal graphs give equal nodes, and order is kept. */
export function* flatten(root: object, name: string): Iterable<FlatNode> {
  const indexes = new Map<object, number>([[root, 0]]);
  const origins: [parent: number, key: string | number][] = [[-1, name]];
  const shapes = new Map<string, number>();
  let current = 0;

  const refuse = (index: number, key: string | number | undefined, what: string): never => {
    const keys = key === undefined ? [] : [key];
    for (let at = index; at >= 0; at = origins[at]![0]) keys.unshift(origins[at]![1]);
    throw new NotPlainData(
      `${keys.join('.')} is a ${what}, which cannot be saved. ` +
        'State may hold only objects, arrays, Maps, Sets and primitives.',
    );
  };
  const encode = (value: unknown, key: string | number): Value => {
    if (typeof value === 'object' && value !== null) {
      if (!indexes.has(value)) indexes.set(value, origins.push([current, key]) - 1);
      return [indexes.get(value)!];
    }
    if (typeof value === 'function' || typeof value === 'symbol') {
      refuse(current, key, typeof value);
    }
    if (typeof value === 'bigint') return [`${value}n`];
    if (Object.is(value, -0)) return ['-0'];
    const isSpecial = value === undefined || (typeof value === 'number' && !Number.isFinite(value));
    return isSpecial ? [String(value)] : (value as Value);
  };

  // The Map is its own work list, because a long chain of references would overflow the stack.
  for (const [object, index] of indexes) {
    current = index;
    const prototype: unknown = Object.getPrototypeOf(object);
    if (prototype === Object.prototype) {
      const keys = Object.keys(object);
      const shape = JSON.stringify(keys);
      const type = shapes.get(shape) ?? keys;
      if (type === keys) shapes.set(shape, shapes.size);
      yield [type, ...Object.values(object).map((value, at) => encode(value, keys[at]!))];
    } else if (prototype === Array.prototype) {
      const items = Array.from(object as unknown[], (item, at): Value => {
        return at in object ? encode(item, at) : [HOLE];
      });
      yield ['Array', ...items];
    } else if (prototype === Set.prototype) {
      yield ['Set', ...Array.from(object as Set<unknown>, (item) => encode(item, '…'))];
    } else if (prototype === Map.prototype || prototype === null) {
      const entries = prototype ? [...(object as Map<unknown, unknown>)] : Object.entries(object);
      yield [prototype ? 'Map' : 'Record', ...entries.flat().map((item) => encode(item, '…'))];
    } else {
      refuse(index, undefined, object.constructor.name);
    }
  }
}

export function unflatten(nodes: readonly FlatNode[]): unknown {
  const shapes: (readonly string[])[] = [];
  const objects = nodes.map(emptyFor);
  const decode = (value: Value): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    const [tag] = value;
    if (typeof tag === 'number') return objects[tag];
    return SPECIAL.has(tag) ? SPECIAL.get(tag) : BigInt(tag.slice(0, -1));
  };

  nodes.forEach(([type, ...values], index) => {
    const object = objects[index]!;
    if (typeof type === 'object') shapes.push(type);
    const keys = typeof type === 'number' ? shapes[type]! : type;
    values.forEach((value, at) => {
      if (typeof keys === 'object') put(object, keys[at]!, decode(value));
      else if (object instanceof Set) object.add(decode(value));
      else if (Array.isArray(object)) append(object, value, decode);
      else if (at % 2 === 0) return;
      else if (object instanceof Map) object.set(decode(values[at - 1]!), decode(value));
      else put(object, values[at - 1] as string, decode(value));
    });
  });
  return objects[0];
}

/** It shares nothing with the original. Throws `NotPlainData`, which names what is not. */
export function copyPlainData<Data>(data: Data, name: string): Data {
  if (typeof data !== 'object' || data === null) return data;
  return unflatten([...flatten(data, name)]) as Data;
}

function emptyFor([type]: FlatNode): object {
  if (type === 'Array') return [];
  if (type === 'Map') return new Map();
  if (type === 'Set') return new Set();
  return type === 'Record' ? (Object.create(null) as object) : {};
}

function append(array: unknown[], value: Value, decode: (value: Value) => unknown): void {
  if (Array.isArray(value) && value[0] === HOLE) array.length++;
  else array.push(decode(value));
}

function put(object: object, key: string, value: unknown): void {
  if (key !== '__proto__') (object as Record<string, unknown>)[key] = value;
  else {
    Object.defineProperty(object, key, {
      value,
      enumerable: true,
      writable: true,
      configurable: true,
    });
  }
}
