import { closeSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { attempt } from './environment-error.ts';

/**
 * A file that is written under a temporary name until `publish` renames it, so that a run that dies
 * leaves the previous run's file intact.
 */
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

  /** Renames the temporary file to its final path, replacing any file there. */
  publish(): void {
    if (this.#isPublished) return;
    attempt(`write ${this.#path}`, () => renameSync(this.#temporary, this.#path));
    this.#isPublished = true;
  }

  /** Closes and deletes the temporary file. A file that has been published is kept. */
  discard(): void {
    this.close();
    rmSync(this.#temporary, { force: true });
  }
}

/**
 * Writes a file atomically: it appears complete or not at all. For large content, pass a function
 * that hands the bytes to `sink` in parts.
 */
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
