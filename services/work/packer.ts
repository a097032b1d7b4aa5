/**
 * Packs scenarios with all that they read, so that later changes to files or databases cannot reach
 * a run.
 */
import { randomUUID } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { basename, dirname, relative } from 'node:path';
import type { ScenarioDocument } from '../scenario/document.ts';
import { pathFrom, withPaths } from '../scenario/portable.ts';
import { hashOf, thisRelease } from '../system/hashes.ts';
import { TABLE_EXTENSION } from '../tables/sources/source.ts';
import { readInputFile } from '../text/input-file.ts';
import { hashOfPackage, importsOf } from './imports.ts';

const MAX_FILE_BYTES = 2000 * 2 ** 20;
/** The suffixes of the files that SQLite keeps beside a database. */
const SIDE_FILES = ['-wal', '-journal'];

/** What one key of a scenario names: a file, a folder, or a module with all that it imports. */
export interface FileTree {
  readonly entry: string;
  /** The hash of each file, by its path within the tree. */
  readonly files: Readonly<Record<string, string>>;
  /**
   * The hash of each package that a module imports, by name. Packages themselves are not packed.
   */
  readonly packages?: Readonly<Record<string, string>>;
}

export interface PackedInputs {
  /** The version of this format. */
  readonly twinyard: 1;
  readonly release: string;
  readonly scenario: Readonly<Record<string, unknown>>;
  /** The files that the scenario names, by the dotted key that names them. */
  readonly trees: Readonly<Record<string, FileTree>>;
  readonly snapshot?: FileTree | undefined;
}

export class Packer {
  /** The content of all packed inputs and of their files, by hash. */
  readonly blobs = new Map<string, Buffer>();
  /** The folder of each package that a packed module imports, by package name. */
  readonly packages = new Map<string, string>();
  hasModules = false;
  hasVia = false;
  readonly #fileHashes = new Map<string, string>();
  readonly #modules = new Map<string, FileTree>();
  readonly #recordings = new WeakMap<object, string>();
  /**
   * Makes the hash of inputs with a `via` unique to this packer, so that their results are never
   * reused. There is no way to tell whether the program behind a `via` has changed.
   */
  readonly #occasion = randomUUID();

  /**
   * Packs a scenario with its files, and returns the hash of the packed inputs. `built` is a
   * document that names the same data and whose plant has been built, so it knows what is read.
   */
  async pack(
    document: ScenarioDocument,
    built: ScenarioDocument,
    snapshot?: string,
  ): Promise<string> {
    const trees = new Map<string, FileTree>();
    const plantPaths = [...built.paths].filter(([key]) => key.startsWith('plant.'));
    for (const [key, [, path]] of new Map([...plantPaths, ...document.paths])) {
      const isModule = document.modules.has(key);
      this.hasModules ||= isModule;
      trees.set(key, isModule ? await this.#moduleTree(path) : this.#dataTree(path, built.files));
    }
    for (const [key, recording] of built.databases ?? []) {
      const hash = this.#recordings.get(recording) ?? this.#add(JSON.stringify(recording));
      this.#recordings.set(recording, hash);
      trees.set(key, { entry: 'database.json', files: { 'database.json': hash } });
    }

    const roles = Object.values(document.data.controllers ?? {}) as { via?: unknown }[];
    const hasVia = roles.some(({ via }) => via);
    this.hasVia ||= hasVia;
    const inputs: PackedInputs = {
      twinyard: 1,
      release: thisRelease(),
      scenario: hasVia ? document.data : withPaths(document.data, []),
      trees: Object.fromEntries([...trees].sort(([a], [b]) => (a < b ? -1 : 1))),
      snapshot: snapshot === undefined ? undefined : this.#dataTree(snapshot, []),
      ...(hasVia && { occasion: this.#occasion }),
    };
    return this.#add(JSON.stringify(inputs));
  }

  /** Packs a data file with its SQLite side files, or those files of a folder that were `read`. */
  #dataTree(path: string, read: Iterable<string>): FileTree {
    const paths =
      existsSync(path) && statSync(path).isDirectory()
        ? [...read].filter((file) => dirname(file) === path && TABLE_EXTENSION.test(file))
        : ['', ...SIDE_FILES].map((suffix) => path + suffix);
    return { entry: basename(path), files: this.#filesOf(dirname(path), paths.filter(existsSync)) };
  }

  async #moduleTree(path: string): Promise<FileTree> {
    if (this.#modules.has(path)) return this.#modules.get(path)!;
    const { files, packages } = await importsOf(path);
    let root = dirname(files[0]!);
    while (files.some((file) => relative(root, file).startsWith('..'))) root = dirname(root);
    for (const [name, folder] of packages) this.packages.set(name, folder);
    const tree = {
      entry: pathFrom(root, files[0]!),
      files: this.#filesOf(root, files),
      packages: Object.fromEntries([...packages].map(([name, at]) => [name, hashOfPackage(at)])),
    };
    this.#modules.set(path, tree);
    return tree;
  }

  #filesOf(root: string, paths: readonly string[]): FileTree['files'] {
    const entries = paths.toSorted().map((path) => {
      const hash = this.#fileHashes.get(path) ?? this.#add(readInputFile(path, MAX_FILE_BYTES));
      this.#fileHashes.set(path, hash);
      return [pathFrom(root, path), hash] as const;
    });
    return Object.fromEntries(entries);
  }

  #add(content: Buffer | string): string {
    const hash = hashOf(content);
    this.blobs.set(hash, typeof content === 'string' ? Buffer.from(content) : content);
    return hash;
  }
}
