import { closeSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { attempt } from './environment-error.ts';

/** Written under a temporary name, so that a run that dies leaves the last one's file whole. */
export class PendingFile {
  readonly #path: string;
  readonly #temporary: string;
  #descriptor: number | null;
  #isPublished = false;

  constructor(path: string) {
    this.#path = path;
    this.#temporary = `${path}.${process.pid}.partial`;
    this.#descriptor = attempt(`write ${path}`, () => openSync(this.#temporary, 'w'));
  }

  write(bytes: Uint8Array | string): void {
    attempt(`write ${this.#path}`, () => writeFileSync(this.#descriptor!, bytes));
  }

  close(): void {
    if (this.#descriptor !== null) closeSync(this.#descriptor);
    this.#descriptor = null;
  }

  /** Gives the file its name. */
  publish(): void {
    if (this.#isPublished) return;
    attempt(`write ${this.#path}`, () => renameSync(this.#temporary, this.#path));
    this.#isPublished = true;
  }

  /** Does nothing to a file that has been published. */
  discard(): void {
    this.close();
    rmSync(this.#temporary, { force: true });
  }
}

/** The file is there whole, or not at all. Large content is written in parts, by a function. */
export function writeWhole(
  path: string,
  content: string | ((sink: (bytes: Uint8Array) => void) => void),
): void {
  const file = new PendingFile(path);
  try {
    if (typeof content === 'string') file.write(content);
    else content((bytes) => file.write(bytes));
    file.close();
    file.publish();
  } finally {
    file.discard();
  }
}
