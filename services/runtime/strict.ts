/** The checks of `--strict`. They find what would break once a run is distributed or saved. */
import { inspect, isDeepStrictEqual } from 'node:util';
import type { Message } from '../../proto/message.ts';
import { MalformedMessage } from './encoder.ts';
import type { Codec } from './protocol.ts';

const PLAIN_PROTOTYPES = new Set<unknown>([null, Object.prototype, Array.prototype]);

/** The recipient gets a copy that has been through the codec, and so shares nothing. */
export function throughCodec(codec: Codec, message: Message): Message {
  const copy = codec.roundTrip(message);
  if (isDeepStrictEqual(copy, message)) return copy;
  const show = (value: Message): string => inspect(value, { breakLength: Infinity, depth: 4 });
  throw new MalformedMessage(`${show(message)} would arrive as ${show(copy)}`);
}

/** State is swapped for a copy after the 1st, 2nd, 4th, 8th… use, which keeps the cost small. */
export function isCheckpoint(count: number): boolean {
  return Number.isInteger(Math.log2(count));
}

/** Copies objects, arrays, Maps, Sets and primitives, and names the first thing that is none. */
export function copyPlainData<Data>(data: Data, name: string): Data {
  const copies = new Map<object, object>();
  const unfilled: [original: object, copy: object, path: string][] = [];

  const copyOf = (value: unknown, path: string): unknown => {
    if (typeof value === 'function' || typeof value === 'symbol') notPlain(path, typeof value);
    if (typeof value !== 'object' || value === null) return value;
    let copy = copies.get(value);
    if (!copy) {
      copies.set(value, (copy = emptyLike(value, path)));
      unfilled.push([value, copy, path]);
    }
    return copy;
  };

  // A work list, because a long chain of references would overflow the stack.
  const root = copyOf(data, name);
  for (const [original, copy, path] of unfilled) {
    if (original instanceof Map && copy instanceof Map) {
      for (const [key, value] of original) copy.set(copyOf(key, path), copyOf(value, `${path}[…]`));
    } else if (original instanceof Set && copy instanceof Set) {
      for (const value of original) copy.add(copyOf(value, `${path}[…]`));
    } else {
      for (const [key, value] of Object.entries(original)) {
        (copy as Record<string, unknown>)[key] = copyOf(value, `${path}.${key}`);
      }
    }
  }
  return root as Data;
}

function emptyLike(value: object, path: string): object {
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === Map.prototype) return new Map();
  if (prototype === Set.prototype) return new Set();
  if (!PLAIN_PROTOTYPES.has(prototype)) notPlain(path, value.constructor.name);
  if (Array.isArray(value)) return new Array<unknown>(value.length);
  return prototype ? {} : (Object.create(null) as object);
}

function notPlain(path: string, what: string): never {
  throw new Error(
    `${path} is a ${what}, which cannot be saved. ` +
      'State may hold only objects, arrays, Maps, Sets and primitives.',
  );
}
