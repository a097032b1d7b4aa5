import { closeSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { attempt } from '../errors.ts';

const BUFFER_CHARACTERS = 65_536;

/** Written under a temporary name, so that a run that dies leaves the last one's file whole. */
export class PendingFile {
  readonly #path: string;
  readonly #temporary: string;
  #descriptor: number | null;
  #text = '';

  constructor(path: string) {
    this.#path = path;
    this.#temporary = `${path}.${process.pid}.partial`;
    this.#descriptor = attempt(`write ${path}`, () => openSync(this.#temporary, 'w'));
  }

  writeText(text: string): void {
    this.#text += text;
    if (this.#text.length >= BUFFER_CHARACTERS) this.#flush();
  }

  /** Not to be mixed with `writeText`. */
  writeBytes(bytes: Uint8Array | string): void {
    attempt(`write ${this.#path}`, () => writeFileSync(this.#descriptor!, bytes));
  }

  close(): void {
    this.#flush();
    this.#release();
  }

  /** Gives the closed file its name. */
  publish(): void {
    attempt(`write ${this.#path}`, () => renameSync(this.#temporary, this.#path));
  }

  /** Does nothing to a file that has been published. */
  discard(): void {
    this.#release();
    rmSync(this.#temporary, { force: true });
  }

  #flush(): void {
    this.writeBytes(this.#text);
    this.#text = '';
  }

  #release(): void {
    if (this.#descriptor !== null) closeSync(this.#descriptor);
    this.#descriptor = null;
  }
}
