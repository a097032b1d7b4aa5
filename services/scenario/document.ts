import { existsSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { parse } from 'yaml';
import { messageOf } from '../system/environment-error.ts';
import type { Confinement, InputDocument, KeyPath, SourceLog } from '../tables/input-document.ts';
import type { RecordedSource } from '../tables/sources/recorded.ts';
import { InputError } from '../text/errors.ts';
import { formatCount, quote } from '../text/format.ts';
import { decodeText, displayPath, readInputFile } from '../text/input-file.ts';
import { suggest } from '../text/suggest.ts';
import { exampleFolder, exampleNames, SCENARIO_FILE } from './examples.ts';
import { MAX_DEPTH, parseYamlFile, TOO_DEEP } from './yaml-file.ts';

const MAX_BYTES = 4 * 2 ** 20;
const POSITION = /^(0|[1-9]\d*)$/;

type Mapping = Record<string, unknown>;

interface Override {
  readonly path: KeyPath;
  /**
   * The name of the overlay that set the value. Absent if it was set from outside, as by `--set`.
   */
  readonly overlay?: string;
}

/**
 * A scenario before validation. It knows where each value came from, for messages and for paths.
 */
export class ScenarioDocument implements InputDocument {
  /** The file's path or the example's name. */
  readonly name: string;
  readonly data: Mapping;
  /** Every file that the scenario has been found to use. */
  readonly files = new Set<string>();
  /** The resolved path of each file or folder that the scenario names, by dotted key. */
  readonly paths = new Map<string, readonly [key: KeyPath, path: string]>();
  /** The dotted keys that name modules. */
  readonly modules = new Set<string>();
  /** If this is set, each database server's answers are recorded in it, by dotted key. */
  databases: Map<string, RecordedSource> | undefined;
  /**
   * For each database server that has been read, a function that hashes its answers, by dotted key.
   */
  readonly servers = new Map<string, () => string>();
  confinement: Confinement | undefined;
  /** The folders in which a path that was set from outside, as by `--set`, is looked for first. */
  workingFolders: readonly string[] = ['.'];
  readonly folder: string;
  readonly #lineOf: (path: KeyPath) => number | undefined;
  readonly #overridden: Override[] = [];

  constructor(
    name: string,
    folder: string,
    data: unknown,
    lineOf: (path: KeyPath) => number | undefined = () => undefined,
  ) {
    if (!isMapping(data)) {
      throw new InputError(`${name} is not a scenario. One begins with the line "twinyard: 1".`);
    }
    this.name = name;
    this.data = withoutBlanks(data, name, 0) as Mapping;
    this.folder = folder;
    this.#lineOf = lineOf;
  }

  get sources(): SourceLog {
    return this;
  }

  written(path: KeyPath): unknown {
    return path.reduce<unknown>((at, key) => (isMapping(at) ? at[key] : undefined), this.data);
  }

  /**
   * Overrides the value at a dotted path, in which a number picks an item of a list, from 0. `null`
   * removes the key or the item.
   */
  set(dottedPath: string, value: unknown): void {
    const path = dottedPath.split('.');
    if (path.length > MAX_DEPTH || path.some((key) => key === '' || key === '__proto__')) {
      throw new InputError(`--set: ${quote(dottedPath)} is not a path like plant.shuffleCells.`);
    }
    const parent = this.#parentOf(path);
    const key = path.at(-1)!;
    if (value !== null && value !== undefined) {
      parent[key] = withoutBlanks(value, `--set ${dottedPath}`, path.length);
    } else if (Array.isArray(parent)) parent.splice(Number(key), 1);
    else delete parent[key];
    this.#overridden.push({ path });
  }

  /** Merges an overlay in: sections key by key, while lists and values are replaced. */
  overlay(name: string, changes: Mapping, section: KeyPath = []): void {
    for (const [key, value] of Object.entries(changes)) {
      const path = [...section, key];
      if (key === '__proto__') continue;
      const parent = this.#parentOf(path);
      if (isMapping(value) && Object.hasOwn(parent, key) && isMapping(parent[key])) {
        this.overlay(name, value, path);
      } else {
        parent[key] = value;
        this.#overridden.push({ path, overlay: name });
      }
    }
  }

  /**
   * Settles keys of a section that exclude each other: the one that was overridden last stays, and
   * its `rivals` are deleted. Returns what is left of the section.
   */
  preferOverride(section: KeyPath, rivals: readonly string[]): Mapping {
    const values = this.written(section);
    if (!isMapping(values)) return {};
    const contenders = this.#overridden.flatMap(({ path, overlay }) => {
      const key = rivals.find((rival) => rival in values && startsWith(path, [...section, rival]));
      return key === undefined ? [] : { key, overlay };
    });
    const winners = contenders.filter(({ overlay }) => overlay === contenders.at(-1)!.overlay);
    for (const rival of winners.length > 0 ? rivals : []) {
      if (!winners.some(({ key }) => key === rival)) delete values[rival];
    }
    return values;
  }

  /**
   * Returns the full path of the file that a key names, and records that it is used. A path in the
   * scenario is relative to its file. One set from outside is first looked for in `workingFolders`.
   */
  resolveFile(path: KeyPath, file: string): string {
    if (this.confinement) {
      const copy = this.confinement.paths.get(path.join('.'));
      if (copy !== undefined) return this.#use(path, copy);
      throw new InputError(this.problem(path, 'names a file that was not sent with the scenario.'));
    }
    const override = this.#overrideOf([...path, 'file']);
    const places = this.workingFolders.map((folder) => resolve(folder, file));
    const there = places.find(existsSync) ?? places[0]!;
    const typedHere = override !== undefined && override.overlay === undefined;
    const besideScenario = resolve(this.folder, file);
    const useWorkingDirectory = typedHere && (existsSync(there) || !existsSync(besideScenario));
    return this.#use(path, useWorkingDirectory ? there : besideScenario);
  }

  /** Returns a line of an error: where the value was given, its key, and what is wrong. */
  problem(path: KeyPath, cause: string): string {
    const isNew = this.#lineOf(path) === undefined;
    const override =
      this.#overrideOf(path) ??
      this.#overridden.findLast((set) => isNew && startsWith(set.path, path));
    if (override && override.overlay === undefined) return `--set ${path.join('.')}: ${cause}`;

    const written = override ? ['overlays', override.overlay!, ...path] : path;
    const line = this.#lineOf(written);
    return `${this.name}${line === undefined ? '' : `:${line}`}: ${written.join('.')}: ${cause}`;
  }

  #use(key: KeyPath, file: string): string {
    this.files.add(file);
    this.paths.set(key.join('.'), [key, file]);
    return file;
  }

  #overrideOf(path: KeyPath): Override | undefined {
    return this.#overridden.findLast((set) => startsWith(path, set.path));
  }

  /** Returns the section or list that holds the last key of a path. Missing sections are added. */
  #parentOf(path: KeyPath): Mapping {
    let parent = this.data;
    for (const [index, key] of path.slice(0, -1).entries()) {
      const child = Object.hasOwn(parent, key) ? parent[key] : {};
      const next = path[index + 1]!;
      const isList = Array.isArray(child) && POSITION.test(next);
      if (isList && Number(next) > child.length) {
        const list = `${path.slice(0, index + 1).join('.')} has ${formatCount(child.length, 'item')}`;
        throw new InputError(`--set ${path.join('.')}: ${list}, and they count from 0.`);
      }
      // `orders: FILE` is short for `orders: { file: FILE }`, so a key can be added beneath it.
      parent = parent[key] = isList || isMapping(child) ? (child as Mapping) : { file: child };
    }
    return parent;
  }
}

/**
 * Reads a scenario. `reference` is tried as a file, as a folder that holds scenario.yaml, and as
 * the name of an example, in that order.
 */
export async function readDocument(reference: string): Promise<ScenarioDocument> {
  const { file, name } = locate(reference);
  const { text } = await decodeText(readInputFile(file, MAX_BYTES), name);
  const { data, lineOf } = parseYamlFile(name, text);
  const document = new ScenarioDocument(name, dirname(file), data, lineOf);
  document.files.add(file);
  return document;
}

/** Splits `PATH=VALUE`, where the value is YAML. */
export function parseAssignment(assignment: string): [path: string, value: unknown] {
  const equals = assignment.indexOf('=');
  if (equals < 1 || equals === assignment.length - 1) {
    throw new InputError(`--set needs PATH=VALUE, not ${quote(assignment)}.`);
  }
  const path = assignment.slice(0, equals).trim();
  const yaml = assignment.slice(equals + 1);
  return [path, parseYaml(`--set ${path}`, yaml)];
}

export function parseYaml(origin: string, yaml: string): unknown {
  try {
    return parse(yaml, { prettyErrors: false });
  } catch (error) {
    throw new InputError(`${origin}: ${messageOf(error)}`, { cause: error });
  }
}

function locate(reference: string): { file: string; name: string } {
  const isFolder = existsSync(reference) && statSync(reference).isDirectory();
  const file = resolve(isFolder ? join(reference, SCENARIO_FILE) : reference);
  if (existsSync(file)) return { file, name: displayPath(file) };

  const example = exampleFolder(reference);
  if (example) return { file: join(example, SCENARIO_FILE), name: `example ${reference}` };
  if (isFolder) {
    const hint = `For one to start from, run: twinyard init EXAMPLE DIR (${exampleNames().join(', ')})`;
    throw new InputError(`${reference} holds no ${SCENARIO_FILE}. ${hint}`);
  }
  if (/[./\\]/.test(reference)) return { file, name: displayPath(file) };
  const hint = suggest(reference, exampleNames());
  throw new InputError(`${quote(reference)} is neither a file nor an example. ${hint}`);
}

/**
 * Returns a deep copy without the keys that have no value. Such a key counts as absent, as when the
 * lines beneath it are commented out.
 */
function withoutBlanks(value: unknown, origin: string, depth: number): unknown {
  if (depth > MAX_DEPTH) throw new InputError(`${origin}: ${TOO_DEEP}`);
  const copy = (inner: unknown): unknown => withoutBlanks(inner, origin, depth + 1);
  if (Array.isArray(value)) return value.map(copy);
  if (!isMapping(value)) return value;
  const entries = Object.entries(value).filter(
    ([, inner]) => inner !== null && inner !== undefined,
  );
  return Object.fromEntries(entries.map(([key, inner]) => [key, copy(inner)]));
}

function isMapping(value: unknown): value is Mapping {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function startsWith(path: KeyPath, prefix: KeyPath): boolean {
  return prefix.every((key, index) => path[index] === key);
}
