/** One row of a CSV file. `undefined` is written as an empty cell. */
export type CsvRow = readonly (string | number | undefined)[];

const BLOCK_BYTES = 65_536;
const PLAIN = /^(\w[\w .:#@/-]*)?$/;
const [COMMA, NEWLINE, POINT, ZERO] = [0x2c, 0x0a, 0x2e, 0x30];
const MILLION = 1_000_000;
/**
 * The bound of the fast path for numbers: with six decimals it makes 15 digits, which every double
 * keeps.
 */
const SHORT_LIMIT = 1_000_000_000;
const SHORT_BYTES = 17;

/** Writes rows straight into bytes, which is quicker than joining text. */
export class CsvWriter {
  /** Receives the output in blocks. The bytes are valid only during the call. */
  readonly #sink: (bytes: Uint8Array) => void;
  readonly #block = Buffer.allocUnsafe(BLOCK_BYTES);
  #length = 0;

  constructor(sink: (bytes: Uint8Array) => void) {
    this.#sink = sink;
  }

  write(cells: CsvRow): void {
    for (let index = 0; index < cells.length; index++) {
      const cell = cells[index] ?? '';
      const end = index < cells.length - 1 ? COMMA : NEWLINE;
      if (typeof cell === 'number') this.#writeNumber(cell, end);
      else if (cell.length < BLOCK_BYTES && PLAIN.test(cell)) this.#writeAscii(cell, end);
      else this.#writeBytes(Buffer.from(csvText(`${cell}`) + String.fromCharCode(end)));
    }
  }

  flush(): void {
    this.#sink(this.#block.subarray(0, this.#length));
    this.#length = 0;
  }

  /**
   * Writes a number exactly as `String` would. `String` is slow, so counts and times in seconds are
   * written digit by digit.
   */
  #writeNumber(value: number, end: number): void {
    const millionths = Math.round(value * MILLION);
    const isShort = value >= 0 && value < SHORT_LIMIT && millionths / MILLION === value;
    if (!isShort) return this.#writeAscii(String(value), end);
    if (this.#length + SHORT_BYTES > BLOCK_BYTES) this.flush();

    const whole = Math.floor(value);
    const fraction = millionths - whole * MILLION;
    let digits = 1;
    for (let power = 10; power <= whole; power *= 10) digits++;
    this.#writeDigits(whole, digits);
    if (fraction > 0) {
      this.#block[this.#length++] = POINT;
      this.#writeDigits(fraction, 6);
      while (this.#block[this.#length - 1] === ZERO) this.#length--;
    }
    this.#block[this.#length++] = end;
  }

  #writeDigits(value: number, digits: number): void {
    const start = this.#length;
    this.#length += digits;
    for (let at = start + digits - 1, left = value | 0; at >= start; at--, left = (left / 10) | 0) {
      this.#block[at] = ZERO + (left % 10);
    }
  }

  #writeAscii(text: string, end: number): void {
    if (this.#length + text.length >= BLOCK_BYTES) this.flush();
    const block = this.#block;
    let length = this.#length;
    for (let index = 0; index < text.length; index++) block[length++] = text.charCodeAt(index);
    block[length++] = end;
    this.#length = length;
  }

  #writeBytes(bytes: Buffer): void {
    if (this.#length + bytes.length > BLOCK_BYTES) this.flush();
    if (bytes.length > BLOCK_BYTES) this.#sink(bytes);
    else this.#length += bytes.copy(this.#block, this.#length);
  }
}

function csvText(text: string): string {
  // A spreadsheet would run text that begins like a formula. An apostrophe keeps it text.
  const inert = /^[=+\-@\t\r]/.test(text) && !/^[+-]\d+$/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** Returns a whole table as CSV text. Use `CsvWriter` for one that is too large to hold. */
export function csvOf(rows: Iterable<CsvRow>): string {
  const blocks: Buffer[] = [];
  const writer = new CsvWriter((bytes) => blocks.push(Buffer.from(bytes)));
  for (const row of rows) writer.write(row);
  writer.flush();
  return Buffer.concat(blocks).toString();
}
