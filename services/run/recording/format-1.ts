/**
 * Recognising the model of a snapshot of format version 1. Such a file does not list its inputs. It
 * has only hashes of the configuration and of each actor's setup, as the code of the day laid those
 * out, key order included.
 */
import type { ActorSpec, Twin } from '../../runtime/twin.ts';
import { hashOfData } from '../../scenario/model-inputs.ts';
import { layoutOf, type Format1Title } from './snapshot.ts';

/**
 * Whether this configuration and the twin's warm-up give the title's hash. `template` is the copy of
 * the configuration that the saved state holds, if any, and shows the order that its keys had.
 */
export function hasFormat1Hash(
  { model }: Format1Title,
  { config, warmupMicros }: Pick<Twin, 'config' | 'warmupMicros'>,
  template?: unknown,
): boolean {
  const orders = new Map<object, string[]>();
  collectKeyOrders(config, template, orders);
  const keysOf = (object: object): string[] => orders.get(object) ?? Object.keys(object);
  return hashOfData([config, warmupMicros], keysOf) === model;
}

/** The hash that format 1 has of an actor: its setup, its chart's states and its model's fields. */
export function format1HashOf(actor: ActorSpec): string {
  const [states, fields] = layoutOf(actor);
  return hashOfData([actor.setup, states, fields], Object.keys);
}

/** Notes for each object the keys of its counterpart. A key that is new counts only if it has a value. */
function collectKeyOrders(value: unknown, template: unknown, orders: Map<object, string[]>): void {
  if (!isObject(value) || !isObject(template) || orders.has(value)) return;
  if (Array.isArray(value) && Array.isArray(template)) {
    orders.set(value, []);
    value.forEach((item, at) => collectKeyOrders(item, template[at] ?? template[0], orders));
  } else if (value instanceof Map && template instanceof Map) {
    orders.set(value, []);
    for (const [key, item] of value) collectKeyOrders(item, template.get(key), orders);
  } else {
    const known = Object.keys(template).filter((key) => key in value);
    const added = Object.keys(value).filter(
      (key) => !(key in template) && value[key] !== undefined,
    );
    orders.set(value, [...known, ...added]);
    for (const key of known) collectKeyOrders(value[key], template[key], orders);
  }
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}
