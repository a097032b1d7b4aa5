export const WIRE_TYPE = { varint: 0, fixed64: 1, delimited: 2 } as const;

export function tagOf(fieldNumber: number, wireType: number): number {
  return fieldNumber * 8 + wireType;
}

/** Writes protobuf's wire format into one reused buffer, so that a message costs no allocation. */
export class WireWriter {
  length = 0;
  #buffer = Buffer.allocUnsafe(1024);

  /** Valid until the next write. */
  bytes(start = 0): Buffer {
    return this.#buffer.subarray(start, this.length);
  }

  /** A safe integer, zero or more. */
  varint(value: number): void {
    this.#reserve(10);
    if (value < 128) this.#buffer[this.length++] = value;
    else this.length = this.#varintAt(this.length, value);
  }

  /** A safe integer, as `sint64`. */
  zigzag(value: number): void {
    // Doubling could pass 2^53, so the sign and the low six bits are split off first.
    const magnitude = value < 0 ? -value - 1 : value;
    const rest = Math.floor(magnitude / 64);
    this.#reserve(1);
    this.#buffer[this.length++] = (magnitude % 64) * 2 + (value < 0 ? 1 : 0) + (rest > 0 ? 128 : 0);
    if (rest > 0) this.varint(rest);
  }

  double(value: number): void {
    this.#reserve(8);
    this.length = this.#buffer.writeDoubleLE(value, this.length);
  }

  string(text: string): void {
    const start = this.open();
    this.#reserve(text.length * 3);
    // Names are short and mostly ASCII, and for those this loop beats a call into Buffer.write.
    const buffer = this.#buffer;
    let index = 0;
    for (let code; index < text.length && (code = text.charCodeAt(index)) < 128; index++) {
      buffer[start + index] = code;
    }
    this.length += index === text.length ? index : buffer.write(text, start);
    this.close(start);
  }

  raw(bytes: Buffer): void {
    this.#reserve(bytes.length);
    this.length += bytes.copy(this.#buffer, this.length);
  }

  delimited(bytes: Buffer): void {
    this.varint(bytes.length);
    this.raw(bytes);
  }

  /** Begins a length-delimited value. Pass the result to `close`. */
  open(): number {
    this.#reserve(1);
    return ++this.length;
  }

  close(start: number): void {
    const size = this.length - start;
    if (size < 128) this.#buffer[start - 1] = size;
    else this.#closeLong(start, size);
  }

  /** `open` left one byte for the length, which is enough for nearly every value but this. */
  #closeLong(start: number, size: number): void {
    const extra = Math.floor((31 - Math.clz32(size)) / 7);
    this.#reserve(extra);
    this.#buffer.copyWithin(start + extra, start, this.length);
    this.length += extra;
    this.#varintAt(start - 1, size);
  }

  #varintAt(offset: number, value: number): number {
    const buffer = this.#buffer;
    for (; value > 0x7fffffff; value = Math.floor(value / 128)) {
      buffer[offset++] = (value & 127) | 128;
    }
    for (; value > 127; value >>>= 7) buffer[offset++] = (value & 127) | 128;
    buffer[offset++] = value;
    return offset;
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
