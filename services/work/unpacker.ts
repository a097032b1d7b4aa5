/** Lays packed inputs out in a temporary folder, for threads to read. */
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve, sep } from 'node:path';
import { attempt } from '../system/environment-error.ts';
import { hashOf, thisRelease } from '../system/hashes.ts';
import { quote } from '../text/format.ts';
import { hashOfPackage } from './imports.ts';
import type { PackedInputs, FileTree } from './packer.ts';

/**
 * The limits of the unpacker's caches. A worker lives through any number of experiments, so it
 * keeps only what it used last.
 */
const MAX_IDLE_TREES = 32;
const MAX_KEPT_INPUTS = 100;

export interface InputStore {
  blob(hash: string): Promise<Uint8Array>;
  /** Returns a package's folder on this machine, or `undefined` if it is not installed. */
  findPackage(name: string): string | undefined;
  readonly allowsModules: boolean;
  readonly allowsVia: boolean;
}

export interface UnpackedInputs {
  readonly scenario: PackedInputs['scenario'];
  /** The path of each unpacked file or folder, by the dotted key that names it in the scenario. */
  readonly paths: ReadonlyMap<string, string>;
  readonly snapshot: string | undefined;
  readonly allowsModules: boolean;
  readonly allowsVia: boolean;
  /** The temporary folders of the trees. They mean nothing to a user, so results omit them. */
  readonly folders: readonly string[];
}

interface UnpackedTree {
  readonly folder: string;
  filled: Promise<void> | undefined;
  users: number;
}

export class Unpacker {
  readonly #store: InputStore;
  readonly #root = attempt('create a temporary folder', () =>
    realpathSync(mkdtempSync(join(tmpdir(), 'twinyard-inputs-'))),
  );
  readonly #inputs = new Map<string, PackedInputs>();
  /** The unpacked trees, keyed by hash, from the least to the most recently used. */
  readonly #places = new Map<string, UnpackedTree>();

  constructor(store: InputStore) {
    this.#store = store;
  }

  /**
   * Unpacks the inputs with this hash and calls `use`. The files stay at least until it settles.
   */
  async with<Result>(
    hash: string,
    use: (unpacked: UnpackedInputs) => Promise<Result>,
  ): Promise<Result> {
    const { scenario, trees, snapshot } = await this.#inputsOf(hash);
    const places: UnpackedTree[] = [];
    const lay = async (tree: FileTree): Promise<string> => {
      const place = this.#placeFor(tree);
      places.push(place);
      await (place.filled ??= this.#fill(place.folder, tree)).catch((error: unknown) => {
        place.filled = undefined;
        throw error;
      });
      return within(place.folder, tree.entry);
    };
    try {
      const paths = new Map<string, string>();
      for (const [key, tree] of Object.entries(trees)) paths.set(key, await lay(tree));
      const { allowsModules, allowsVia } = this.#store;
      const from = snapshot && (await lay(snapshot));
      const folders = places.map(({ folder }) => folder);
      return await use({ scenario, paths, snapshot: from, allowsModules, allowsVia, folders });
    } finally {
      for (const place of places) place.users--;
      this.#tidy();
    }
  }

  close(): void {
    rmSync(this.#root, { recursive: true, force: true });
  }

  async #inputsOf(hash: string): Promise<PackedInputs> {
    if (this.#inputs.size > MAX_KEPT_INPUTS) this.#inputs.clear();
    const inputs =
      this.#inputs.get(hash) ??
      (JSON.parse(Buffer.from(await this.#blob(hash)).toString()) as PackedInputs);
    this.#inputs.set(hash, inputs);
    if (inputs.release === thisRelease()) return inputs;
    throw new Error(`It is for Twinyard ${inputs.release}, and the worker has ${thisRelease()}.`);
  }

  #placeFor(tree: FileTree): UnpackedTree {
    const name = hashOf(JSON.stringify(tree)).slice(0, 16);
    const folder = join(this.#root, name);
    const place = this.#places.get(name) ?? { folder, filled: undefined, users: 0 };
    place.users++;
    this.#places.delete(name);
    this.#places.set(name, place);
    return place;
  }

  async #fill(folder: string, { files, packages }: FileTree): Promise<void> {
    if (packages && !this.#store.allowsModules) {
      throw new Error('It has a module, and needs a worker that has --allow-modules.');
    }
    const create = (name: string): string => {
      const path = within(folder, name);
      mkdirSync(dirname(path), { recursive: true });
      return path;
    };
    rmSync(folder, { recursive: true, force: true });
    for (const [name, hash] of Object.entries(files)) {
      writeFileSync(create(name), await this.#blob(hash));
    }
    for (const [name, hash] of Object.entries(packages ?? {})) {
      // A missing package is no error, as it may be imported only for its types.
      const installed = this.#store.findPackage(name);
      if (installed === undefined) continue;
      if (hashOfPackage(installed) !== hash) {
        throw new Error(`The package ${quote(name)} is not the one that it was submitted with.`);
      }
      symlinkSync(installed, create(`node_modules/${name}`), 'junction');
    }
  }

  async #blob(hash: string): Promise<Uint8Array> {
    const bytes = await this.#store.blob(hash);
    if (hashOf(bytes) === hash) return bytes;
    throw new Error(`The input ${hash} does not match its hash.`);
  }

  #tidy(): void {
    const idle = [...this.#places].filter(([, { users }]) => users === 0);
    for (const [name, { folder }] of idle.slice(0, -MAX_IDLE_TREES)) {
      this.#places.delete(name);
      rmSync(folder, { recursive: true, force: true });
    }
  }
}

function within(folder: string, name: string): string {
  const path = resolve(folder, name);
  if (path.startsWith(folder + sep)) return path;
  throw new Error(`The input ${quote(name)} would lie outside its folder.`);
}
