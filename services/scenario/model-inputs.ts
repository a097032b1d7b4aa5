/**
 * What a model is built from, in the user's own terms: the scenario's keys and the data that they
 * name. Unlike the built configuration, this stays the same when the code changes.
 */
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { inspect } from 'node:util';
import { flatten, NotPlainData } from '../codec/plain-data.ts';
import { TABLE_EXTENSION } from '../tables/sources/source.ts';
import { parseSpan } from '../text/parse-duration.ts';
import { withoutPasswords } from '../text/secrets.ts';
import type { ScenarioDocument } from './document.ts';

/** The keys of a scenario that shape the model. The rest only steer a run of it. */
const MODEL_KEYS = ['plant', 'controllers', 'warmup', 'start', 'timeZone', 'only'];
/** The keys beneath those that say who does the work and where, which a fork may change. */
const CASTING = /^(plant\.(module|endpoint)|controllers\.[^.]+\.(solver|module|switch|via))(\.|$)/;
const MAX_VALUE_CHARACTERS = 60;
const DATA = 'data:';
const ORDER = ' (order)';

/** Each is by dotted key. A number, flag or duration is there as text, and any other value as a hash. */
export interface ModelInputs {
  /** What the scenario says. A key that names a file or a database has a hash of the data. */
  readonly given: Readonly<Record<string, string>>;
  /** The values of the keys that the scenario leaves out. */
  readonly defaults: Readonly<Record<string, string>>;
}

/**
 * Call this once the plant is built. `keys` is the checked scenario, and `steering` lists further
 * dotted keys that are no part of the model. Files are hashed only when the inputs are asked for, so
 * that a run without a snapshot does not pay for it.
 */
export function trackInputs(
  document: ScenarioDocument,
  keys: object,
  steering: readonly string[],
): () => ModelInputs {
  const digests = new Map<string, () => string>();
  for (const [key, [, path]] of document.paths) {
    // A name that is no file may be that of a table within a source, and then counts as it is written.
    if (existsSync(path)) digests.set(key, trackFiles(path, document.files));
  }
  for (const [key, digest] of document.servers) digests.set(key, digest);

  let inputs: ModelInputs | undefined;
  return () => {
    if (inputs) return inputs;
    const given = leavesOf(document.data);
    for (const [key, order] of ordersIn(document.data.plant, 'plant')) given.set(key, order);
    for (const key of given.keys()) {
      if (steering.some((each) => `${key}.`.startsWith(`${each}.`))) given.delete(key);
    }
    const defaults = leavesOf(keys);
    for (const key of defaults.keys()) if (isGiven(key, given)) defaults.delete(key);
    for (const [key, digest] of digests) {
      if (!isModelKey(key)) continue;
      given.delete(`${key}.file`);
      given.set(key, DATA + digest().slice(0, 32));
    }
    return (inputs = { given: Object.fromEntries(given), defaults: Object.fromEntries(defaults) });
  };
}

/**
 * A phrase for each input that differs, such as `plant.doors was 4 and is 6`. A key that only one
 * of the two has a default for was added or removed by a change of code, and is no difference.
 */
export function differencesOf(before: ModelInputs, now: ModelInputs): string[] {
  const keys = new Set([
    ...Object.keys({ ...before.given, ...now.given }),
    ...Object.keys(before.defaults).filter((key) => key in now.defaults),
  ]);
  return [...keys].flatMap((key) => {
    const source = key in before.defaults && key in now.defaults ? 'defaults' : 'given';
    const [old, current] = [before[source][key], now[source][key]];
    if (old === current) return [];
    if (key.endsWith(ORDER)) {
      return `the keys of ${key.slice(0, -ORDER.length)} or their order differ`;
    }
    if (old === undefined) return `${key} was not set`;
    if (current === undefined) return `${key} was set`;
    if (old.startsWith(DATA)) return `the data of ${key} differs`;
    const isShown = key in now.given && ![old, current].some((text) => text.startsWith('#'));
    return isShown
      ? `${key} was ${old} and is ${current}`
      : `${key in now.given ? key : `the default of ${key}`} differs`;
  });
}

/** A hash of plain data that does not depend on the order of an object's keys. */
export function hashOfData(
  data: unknown,
  keysOf = (object: object): string[] => Object.keys(object).sort(),
): string {
  const hash = createHash('sha256');
  let text = '';
  for (const node of flatten([data], 'config', keysOf)) {
    text += JSON.stringify(node);
    if (text.length < 2 ** 16) continue;
    hash.update(text);
    text = '';
  }
  return hash.update(text).digest('hex');
}

function isModelKey(key: string): boolean {
  return MODEL_KEYS.includes(key.split('.')[0]!) && !CASTING.test(key);
}

/** Whether the scenario gives this key or, in a short form, the whole section that holds it. */
function isGiven(key: string, given: ReadonlyMap<string, string>): boolean {
  const names = key.split('.');
  return names.some((_, index) => given.has(names.slice(0, index + 1).join('.')));
}

/** By dotted key: each value that is not a section. A list is one value. */
function leavesOf(section: object, prefix = '', leaves = new Map<string, string>()): typeof leaves {
  for (const [name, value] of Object.entries(section) as [string, unknown][]) {
    const key = prefix + name;
    if (value === undefined || !isModelKey(key)) continue;
    if (typeof value !== 'object' || value === null) leaves.set(key, shortened(value));
    else if (Object.getPrototypeOf(value) === Object.prototype) leavesOf(value, `${key}.`, leaves);
    else leaves.set(key, hashed(value));
  }
  return leaves;
}

/** The order of the keys of each section beneath this one. It matters in a list of named things. */
function ordersIn(section: unknown, path: string): [key: string, order: string][] {
  return Object.entries(section as object).flatMap(([name, value]: [string, unknown]) => {
    const key = `${path}.${name}`;
    const isSection = typeof value === 'object' && value !== null && !Array.isArray(value);
    if (!isSection || !isModelKey(key)) return [];
    // Setting a file's path from outside may move the key `file`.
    const names = Object.keys(value).filter((each) => each !== 'file');
    const own: [string, string] = [`${key}${ORDER}`, hashed(names)];
    return [...(names.length > 1 ? [own] : []), ...ordersIn(value, key)];
  });
}

/** Text may be a secret, so it is kept as it is only if it is a duration. */
function shortened(value: unknown): string {
  if (typeof value !== 'string') return String(value);
  const isDuration = value.length < MAX_VALUE_CHARACTERS && parseSpan(value) !== undefined;
  return isDuration ? value : hashed(withoutPasswords(value));
}

function hashed(value: unknown): string {
  try {
    return `#${hashOfData(value).slice(0, 32)}`;
  } catch (error) {
    if (!(error instanceof NotPlainData)) throw error;
    // A Zod schema may turn a key into any object, such as a Date.
    return hashed(inspect(value, { depth: null, sorted: true, maxArrayLength: null }));
  }
}

/**
 * Gives the hash of a file, or of the tables that were read from a folder. A file that has changed
 * since the plant was built from it gives a hash that matches no content.
 */
function trackFiles(path: string, read: ReadonlySet<string>): () => string {
  const isFolder = statSync(path).isDirectory();
  const files = isFolder
    ? [...read].filter((file) => dirname(file) === path && TABLE_EXTENSION.test(file)).sort()
    : [path, `${realpathSync(path)}-wal`].filter(existsSync);
  const stampOf = (file: string): string => {
    const stats = statSync(file, { throwIfNoEntry: false });
    return `${stats?.size} ${stats?.mtimeMs}`;
  };
  const stamps = files.map(stampOf);
  return () => {
    const hash = createHash('sha256');
    files.forEach((file, index) => {
      if (isFolder) hash.update(`${basename(file)}\0`);
      hash.update(stampOf(file) === stamps[index] ? readFileSync(file) : `was ${stamps[index]}`);
    });
    return hash.digest('hex');
  };
}
