/** Turns a graph of objects, arrays, Maps, Sets and primitives into JSON values, and back. */

/**
 * A flattened value. A reference to a node is `[index]`, and a value that JSON lacks is `[name]`,
 * such as `['NaN']`.
 */
type Value = string | number | boolean | null | readonly [number | string];

/**
 * One flattened object: its type, then its contents. The type of a plain object is its list of keys
 * the first time that list occurs, and the list's number after that.
 */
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

/**
 * Flattens a graph into nodes, of which the first is the root. Equal graphs give equal nodes.
 * `keysOf` lists the keys of an object to write, and so sets their order.
 */
export function* flatten(
  root: object,
  name: string,
  keysOf: (object: object) => string[] = Object.keys,
): Iterable<FlatNode> {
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

  // Objects of one shape come in runs, which saves looking most of them up.
  let last = { keys: [''], number: -1 };
  const typeOf = (keys: string[]): string[] | number => {
    const isAsLast =
      keys.length === last.keys.length && keys.every((key, at) => key === last.keys[at]);
    if (isAsLast && last.number >= 0) return last.number;
    const shape = JSON.stringify(keys);
    const known = shapes.get(shape);
    last = { keys, number: known ?? shapes.size };
    shapes.set(shape, last.number);
    return known ?? keys;
  };

  // The Map is its own work list, because a long chain of references would overflow the stack.
  for (const [object, index] of indexes) {
    current = index;
    const prototype: unknown = Object.getPrototypeOf(object);
    if (prototype === Object.prototype) {
      const keys = keysOf(object);
      const node: [FlatNode[0], ...Value[]] = [typeOf(keys)];
      for (const key of keys) node.push(encode((object as Record<string, unknown>)[key], key));
      yield node;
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
    const tag = value[0];
    if (typeof tag === 'number') return objects[tag];
    return SPECIAL.has(tag) ? SPECIAL.get(tag) : BigInt(tag.slice(0, -1));
  };

  // These are plain loops for speed: this takes a good part of each run from a snapshot.
  nodes.forEach((node, index) => {
    const [type, object, values] = [node[0], objects[index]!, node as readonly Value[]];
    if (typeof type !== 'string') {
      if (typeof type === 'object') shapes.push(type);
      const keys = typeof type === 'number' ? shapes[type]! : type;
      for (let at = 1; at < node.length; at++) put(object, keys[at - 1]!, decode(values[at]!));
    } else if (Array.isArray(object)) {
      for (let at = 1; at < node.length; at++) append(object, values[at]!, decode);
    } else if (object instanceof Set) {
      for (let at = 1; at < node.length; at++) object.add(decode(values[at]!));
    } else {
      for (let at = 1; at < node.length; at += 2) {
        if (object instanceof Map) object.set(decode(values[at]!), decode(values[at + 1]!));
        else put(object, values[at] as string, decode(values[at + 1]!));
      }
    }
  });
  return objects[0];
}

/**
 * Returns a deep copy that shares nothing with the original. Throws `NotPlainData` with the path,
 * starting at `name`, of any value that is not plain data.
 */
export function copyPlainData<Data>(data: Data, name: string): Data {
  if (typeof data !== 'object' || data === null) return data;
  return unflatten([...flatten(data, name)]) as Data;
}

/** Writes plain data as JSON bytes. `name` is its name in the message of `NotPlainData`. */
export function encodePlainData(data: object, name: string): Buffer {
  return Buffer.from(JSON.stringify([...flatten(data, name)]));
}

export function decodePlainData(bytes: Uint8Array): unknown {
  return unflatten(JSON.parse(Buffer.from(bytes).toString()) as FlatNode[]);
}

function emptyFor({ 0: type }: FlatNode): object {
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
