/** Parses the YAML of a scenario or an experiment file, in time and memory that follow its length. */
import {
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  type Alias,
  type Document,
  type Node,
  type Pair,
  type YAMLMap,
} from 'yaml';
import { messageOf } from '../system/environment-error.ts';
import type { KeyPath } from '../tables/input-document.ts';
import { InputError } from '../text/errors.ts';
import { quote } from '../text/format.ts';

export const MAX_DEPTH = 32;
export const TOO_DEEP = `nested more than ${MAX_DEPTH} deep.`;

/** The most text that all the aliases of a file may stand for. */
const MAX_ALIASED_MEGABYTES = 16;

export interface YamlFile {
  readonly data: unknown;
  /** Returns the line of the key at a path, or `undefined` if the file does not have it. */
  readonly lineOf: (path: KeyPath) => number | undefined;
}

interface Anchor {
  readonly node: Node;
  /** The node's length with its aliases written out. Absent while the node is being read. */
  length?: number;
}

type KeyIndex = Map<YAMLMap, Map<string, Pair>>;
type Refuse = (offset: number, cause: string) => never;

export function parseYamlFile(name: string, text: string): YamlFile {
  const lineCounter = new LineCounter();
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line;
  const refuse: Refuse = (offset, cause) => {
    throw new InputError(`${name}:${lineAt(offset)}: ${cause}`);
  };

  try {
    // The library's check for repeated keys takes quadratic time, so `resolveAndIndex` makes it.
    const options = { lineCounter, merge: true, prettyErrors: false, uniqueKeys: false };
    const yaml = parseDocument(text, options);
    const [error] = yaml.errors;
    if (error?.code === 'MULTIPLE_DOCS') refuse(error.pos[0], 'A file holds one scenario');
    if (error) {
      refuse(error.pos[0], error.code === 'RESOURCE_EXHAUSTION' ? TOO_DEEP : error.message);
    }

    const index = resolveAndIndex(yaml, refuse);
    return {
      data: yaml.toJS(),
      lineOf(path) {
        const key = keyAt(yaml.contents, path, index);
        return isNode(key) ? lineAt(key.range![0]) : undefined;
      },
    };
  } catch (error) {
    if (error instanceof InputError) throw error;
    const cause = error instanceof RangeError ? TOO_DEEP : messageOf(error);
    throw new InputError(`${name}: ${cause}`, { cause: error });
  }
}

/**
 * Replaces each alias with the node that it names, and indexes the keys of each mapping. Aliases
 * are limited by how much they stand for, since the library's limit on their number refuses
 * ordinary files.
 */
function resolveAndIndex(yaml: Document, refuse: Refuse): KeyIndex {
  const index: KeyIndex = new Map();
  const anchors = new Map<string, Anchor>();
  let aliasedLength = 0;

  const follow = ({ source, range }: Alias): Node => {
    const anchor = anchors.get(source);
    if (!anchor) refuse(range![0], `there is no anchor ${quote(source)} before this alias.`);
    if (anchor.length === undefined) refuse(range![0], `an alias inside its anchor is ${TOO_DEEP}`);
    aliasedLength += anchor.length;
    if (aliasedLength > MAX_ALIASED_MEGABYTES * 2 ** 20) {
      refuse(range![0], `the aliases stand for more than ${MAX_ALIASED_MEGABYTES} MB of text.`);
    }
    return anchor.node;
  };

  const resolvePairs = (map: YAMLMap, depth: number): void => {
    const pairs = new Map<string, Pair>();
    for (const pair of map.items) {
      const key = (pair.key = resolve(pair.key, depth + 1));
      pair.value = resolve(pair.value, depth + 1);
      // The value of a merge key, `<<`, is a symbol. A mapping may have several.
      if (!isScalar(key) || typeof key.value === 'symbol') continue;
      const name = String(key.value);
      if (pairs.has(name)) refuse(key.range![0], `Map keys must be unique: ${quote(name)}.`);
      pairs.set(name, pair);
    }
    index.set(map, pairs);
  };

  const resolve = (node: unknown, depth: number): unknown => {
    if (isAlias(node)) return follow(node);
    if (!isNode(node)) return node;
    const [start, end] = node.range ?? [0, 0];
    if (depth > MAX_DEPTH) refuse(start, TOO_DEEP);
    const anchor: Anchor = { node };
    if (node.anchor) anchors.set(node.anchor, anchor);

    const aliasedBefore = aliasedLength;
    if (isMap(node)) resolvePairs(node, depth);
    if (isSeq(node)) node.items = node.items.map((item) => resolve(item, depth + 1));
    anchor.length = end - start + aliasedLength - aliasedBefore;
    return node;
  };

  resolve(yaml.contents, 0);
  return index;
}

function keyAt(root: unknown, path: KeyPath, index: KeyIndex): unknown {
  let node = root;
  let pair: Pair | undefined;
  for (const key of path) {
    pair = isMap(node) ? index.get(node)?.get(key) : undefined;
    node = isSeq(node) ? node.items[Number(key)] : pair?.value;
  }
  return pair?.key;
}
