import type { Cells } from './cells.ts';
import { tidy } from './grid.ts';

const [NEWLINE, SPACE] = [0x0a, 0x20];

/**
 * Delimited text that has no quotes, like most large exports. It notes where each cell begins, and
 * cuts one out only when asked, because keeping millions of short strings costs more than the
 * simulation does.
 */
export class UnquotedText implements Cells {
  readonly length: number;
  readonly #text: string;
  readonly #isAscii: boolean;
  /** The offset in the text at which each cell begins, plus one entry to end the last cell. */
  readonly #starts: Int32Array;
  /** The index in `#starts` of each row's first cell, plus one entry to end the last row. */
  readonly #firstCells: Int32Array;

  constructor(text: string, delimiter: string) {
    const separator = delimiter.charCodeAt(0);
    // Room that is never written to costs no memory, so these are generous.
    let starts = new Int32Array(2 + (text.length >> 2));
    let firstCells = new Int32Array(2 + (text.length >> 4));
    let [cells, rows] = [0, 0];
    for (let at = 0; at <= text.length; at++) {
      const code = at < text.length ? text.charCodeAt(at) : NEWLINE;
      if (code !== separator && code !== NEWLINE) continue;
      if (++cells === starts.length) starts = doubled(starts);
      starts[cells] = at + 1;
      if (code !== NEWLINE) continue;
      if (++rows === firstCells.length) firstCells = doubled(firstCells);
      firstCells[rows] = cells;
    }
    this.length = rows;
    this.#text = text;
    this.#isAscii = Buffer.byteLength(text) === text.length;
    this.#starts = starts;
    this.#firstCells = firstCells;
  }

  widthOf(index: number): number {
    return this.#firstCells[index + 1]! - this.#firstCells[index]!;
  }

  at(index: number, position: number): string {
    if (position >= this.widthOf(index)) return '';
    const cell = this.#firstCells[index]! + position;
    const raw = this.#text.slice(this.#starts[cell], this.#starts[cell + 1]! - 1);
    if (raw === '') return raw;
    const isTrimmed = raw.charCodeAt(0) > SPACE && raw.charCodeAt(raw.length - 1) > SPACE;
    return this.#isAscii && isTrimmed ? raw : tidy(raw);
  }
}

function doubled(list: Int32Array): Int32Array<ArrayBuffer> {
  const longer = new Int32Array(2 * list.length);
  longer.set(list);
  return longer;
}
