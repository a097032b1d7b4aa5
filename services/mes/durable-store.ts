/**
 * Tables that outlast a crash: a folder with one file, whose first line names the format. Each
 * other line is a commit: a checksum, and JSON of the rows that it sets or deletes.
 */
import {
  closeSync,
  existsSync,
  fdatasyncSync,
  fsyncSync,
  openSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { attempt } from '../system/environment-error.ts';
import { createFolder, unusedPath } from '../system/file-system.ts';
import { hashOf } from '../system/hashes.ts';
import { InputError } from '../text/errors.ts';
import { lockFolder } from './lock.ts';

const FILE = 'mes.log';
const MAGIC = 'twinyard mes state ';
const VERSION = 1;
/** The log is compacted once it has grown by this much plus about its size after the last time. */
const MIN_GROWTH_BYTES = 8 * 2 ** 20;

type Change = readonly [table: string, key: string, value?: unknown];

/** A Map that notes its changes. Its values are JSON, and are replaced rather than changed. */
class Table<Value> extends Map<string, Value> {
  readonly changed = new Set<string>();

  override set(key: string, value: Value): this {
    this.changed.add(key);
    return super.set(key, value);
  }

  override delete(key: string): boolean {
    this.changed.add(key);
    return super.delete(key);
  }
}

export class DurableStore {
  readonly folder: string;
  readonly #path: string;
  readonly #tables = new Map<string, Table<unknown>>();
  readonly #unlock: () => void;
  #descriptor: number | undefined;
  #roomBytes = 0;

  /**
   * Locks the folder and reads its log. With `isFresh`, an existing log is renamed instead. Nothing
   * is written to the log before the first commit.
   */
  constructor(folder: string, isFresh: boolean) {
    createFolder(folder);
    this.folder = folder;
    this.#path = join(folder, FILE);
    this.#unlock = lockFolder(folder);
    try {
      if (existsSync(this.#path) && isFresh) this.#setAside();
      else if (existsSync(this.#path)) this.#read();
    } catch (error) {
      this.#unlock();
      throw error;
    }
  }

  get hasChanges(): boolean {
    return [...this.#tables.values()].some(({ changed }) => changed.size > 0);
  }

  table<Value>(name: string): Map<string, Value> {
    if (!this.#tables.has(name)) this.#tables.set(name, new Table());
    return this.#tables.get(name) as Table<Value>;
  }

  /** Writes all changes to disk, and waits for that. A crash meanwhile keeps all or none. */
  commit(): void {
    const changes = [...this.#tables].flatMap(([name, table]) =>
      [...table.changed].map((key): Change =>
        table.has(key) ? [name, key, table.get(key)] : [name, key],
      ),
    );
    if (changes.length === 0) return;
    attempt(`write ${this.#path}`, () => {
      if (this.#roomBytes <= 0) return this.#rewrite();
      const line = lineOf(changes);
      writeFileSync(this.#descriptor!, line);
      fdatasyncSync(this.#descriptor!);
      this.#roomBytes -= line.length;
    });
    for (const { changed } of this.#tables.values()) changed.clear();
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#unlock();
  }

  #rewrite(): void {
    const temporary = `${this.#path}.partial`;
    const descriptor = openSync(temporary, 'w');
    let text = `${MAGIC}${VERSION}\n`;
    this.#roomBytes = MIN_GROWTH_BYTES;
    for (const [name, table] of this.#tables) {
      for (const [key, value] of table) {
        text += lineOf([[name, key, value]]);
        if (text.length < 2 ** 20) continue;
        writeFileSync(descriptor, text);
        this.#roomBytes += text.length;
        text = '';
      }
    }
    writeFileSync(descriptor, text);
    fsyncSync(descriptor);
    renameSync(temporary, this.#path);
    syncFolder(this.folder);
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = descriptor;
  }

  /**
   * Reads the log into the tables. Text after the last newline is ignored: it is a commit that was
   * cut short, and so was never acknowledged.
   */
  #read(): void {
    const bytes = attempt(`read ${this.#path}`, () => readFileSync(this.#path));
    const [head, version] =
      new RegExp(`^${MAGIC}(\\d+)\\r?\\n`).exec(bytes.toString('latin1', 0, 64)) ?? [];
    if (!head) throw new InputError(`${this.#path} is not the state of a twin.`);
    if (Number(version) !== VERSION) {
      throw new InputError(
        `${this.#path} is of format version ${version}, and this release reads ${VERSION}.`,
      );
    }
    for (let start = head.length, end, line = 2; (end = bytes.indexOf('\n', start)) >= 0; line++) {
      const [, checksum, json = ''] =
        /^(\w+) (.*?)\r?$/s.exec(bytes.toString('utf8', start, end)) ?? [];
      if (checksum !== checksumOf(json)) {
        throw new InputError(
          `${this.#path} is damaged in line ${line}. Without that line it would open, and lack what the line held.`,
        );
      }
      for (const [name, key, value] of JSON.parse(json) as Change[]) {
        if (value === undefined) this.table(name).delete(key);
        else this.table(name).set(key, value);
      }
      start = end + 1;
    }
    for (const { changed } of this.#tables.values()) changed.clear();
  }

  #setAside(): void {
    const aside = unusedPath((number) => `${this.#path}.${number}`);
    attempt(`rename ${this.#path}`, () => renameSync(this.#path, aside));
  }
}

function lineOf(changes: readonly Change[]): string {
  const json = JSON.stringify(changes);
  return `${checksumOf(json)} ${json}\n`;
}

function checksumOf(json: string): string {
  return hashOf(json).slice(0, 12);
}

/**
 * A rename is on disk only once its folder is. Windows cannot open a folder, and needs no such
 * step.
 */
function syncFolder(folder: string): void {
  if (process.platform === 'win32') return;
  const descriptor = openSync(folder, 'r');
  fsyncSync(descriptor);
  closeSync(descriptor);
}
