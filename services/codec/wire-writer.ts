export const WIRE_TYPE = { varint: 0, fixed64: 1, delimited: 2 } as const;

export function tagOf(fieldNumber: number, wireType: number): number {
  return fieldNumber * 8 + wireType;
}

/** Writes protobuf's wire format into one reused buffer, so that a message costs no allocation. */
export class WireWriter {
  length = 0;
  #buffer = Buffer.allocUnsafe(1024);

  /** Returns a view of the bytes written from `start` on. It is valid only until the next write. */
  bytes(start = 0): Buffer {
    return this.#buffer.subarray(start, this.length);
  }

  varint(value: number): void {
    this.#reserve(10);
    this.length = this.#varintAt(this.length, value);
  }

  /** Writes a safe integer as a `sint64` field. */
  zigzag(tag: number, value: number): void {
    this.varint(tag);
    // Doubling could pass 2^53, so the sign and the low six bits are split off first.
    const magnitude = value < 0 ? -value - 1 : value;
    const rest = Math.floor(magnitude / 64);
    this.#reserve(1);
    this.#buffer[this.length++] = (magnitude % 64) * 2 + (value < 0 ? 1 : 0) + (rest > 0 ? 128 : 0);
    if (rest > 0) this.varint(rest);
  }

  double(tag: number, value: number): void {
    this.varint(tag);
    this.#reserve(8);
    this.length = this.#buffer.writeDoubleLE(value, this.length);
  }

  /** Writes a string field. Most are short ASCII names, for which a loop beats `Buffer.write`. */
  text(tag: number, text: string): void {
    const size = text.length;
    this.#reserve(size + 2);
    const buffer = this.#buffer;
    const start = this.length + 2;
    let bits = tag | size;
    for (let index = 0; index < size && bits < 128; index++) {
      bits |= buffer[start + index] = text.charCodeAt(index);
    }
    if (bits >= 128) return this.#anyText(tag, text);
    buffer[start - 2] = tag;
    buffer[start - 1] = size;
    this.length = start + size;
  }

  /** Writes a safe integer, zero or more, as a varint field. */
  number(tag: number, value: number): void {
    this.#reserve(20);
    this.length = this.#varintAt(this.#varintAt(this.length, tag), value);
  }

  raw(bytes: Buffer): void {
    this.#reserve(bytes.length);
    this.length += bytes.copy(this.#buffer, this.length);
  }

  delimited(tag: number, bytes: Buffer): void {
    this.number(tag, bytes.length);
    this.raw(bytes);
  }

  /** Begins a length-delimited value. Pass the result to `close`. */
  open(): number {
    this.#reserve(1);
    return ++this.length;
  }

  /** Writes a tag and begins its length-delimited value. Pass the result to `close`. */
  openField(tag: number): number {
    this.#reserve(11);
    return (this.length = this.#varintAt(this.length, tag) + 1);
  }

  close(start: number): void {
    const size = this.length - start;
    if (size < 128) this.#buffer[start - 1] = size;
    else this.#closeLong(start, size);
  }

  /**
   * Closes a value of 128 bytes or more, moving it up because `open` left only one byte for the
   * length. That one byte is enough for nearly every value.
   */
  #closeLong(start: number, size: number): void {
    const extra = Math.floor((31 - Math.clz32(size)) / 7);
    this.#reserve(extra);
    this.#buffer.copyWithin(start + extra, start, this.length);
    this.length += extra;
    this.#varintAt(start - 1, size);
  }

  #anyText(tag: number, text: string): void {
    const start = this.openField(tag);
    this.#reserve(text.length * 3);
    this.length += this.#buffer.write(text, start);
    this.close(start);
  }

  #varintAt(offset: number, value: number): number {
    if (value >= 128) return this.#longVarintAt(offset, value);
    this.#buffer[offset] = value;
    return offset + 1;
  }

  /** Writes a varint of several bytes, in two halves of 28 bits because shifts work on 32. */
  #longVarintAt(offset: number, value: number): number {
    const buffer = this.#buffer;
    let bits = value & 0xfffffff;
    if (value > bits) {
      for (let group = 0; group < 4; group++, bits >>= 7) buffer[offset++] = bits | 128;
      bits = (value / 2 ** 28) | 0;
    }
    for (; bits > 127; bits >>= 7) buffer[offset++] = bits | 128;
    buffer[offset] = bits;
    return offset + 1;
  }

  #reserve(bytes: number): void {
    if (this.length + bytes > this.#buffer.length) this.#grow(bytes);
  }

  #grow(bytes: number): void {
    const larger = Buffer.allocUnsafe(2 * (this.length + bytes));
    this.#buffer.copy(larger, 0, 0, this.length);
    this.#buffer = larger;
  }
}
