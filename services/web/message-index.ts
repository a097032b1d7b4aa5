/**
 * A run's messages, kept as the journal's bytes. Searching those for a name is far quicker than
 * decoding them.
 */
import type { Protocol } from '../codec/protocol.ts';
import { fits } from '../run/recording/filter.ts';
import { decodeEntry, recordsIn } from '../run/recording/read-journal.ts';
import type { Envelope } from '../runtime/envelope.ts';

/** Bounds the search for the messages of an actor that has long been silent. */
const MAX_CHUNKS_BACK = 2000;

export class MessageIndex {
  readonly #protocol: Protocol;
  /** The journal in chunks of whole records, each with the time of its first record. */
  readonly #chunks: { readonly firstMicros: number; readonly bytes: Buffer }[] = [];
  #hasHeader = false;

  constructor(protocol: Protocol) {
    this.#protocol = protocol;
  }

  readonly sink = (given: Uint8Array): void => {
    const [first] = this.#hasHeader ? recordsIn(given) : [];
    this.#hasHeader = true;
    if (!first) return;
    const firstMicros = decodeEntry(first, this.#protocol).timeMicros;
    this.#chunks.push({ firstMicros, bytes: Buffer.from(given) });
  };

  /** Returns the last `count` messages to or from an actor up to a time, the latest first. */
  recent(actor: string, micros: number, count: number): Envelope[] {
    const found: Envelope[] = [];
    const last = this.#chunks.findLastIndex(({ firstMicros }) => firstMicros <= micros);
    for (let index = last; index >= Math.max(0, last - MAX_CHUNKS_BACK); index--) {
      for (const record of this.#recordsWith(actor, index).reverse()) {
        const envelope = decodeEntry(record, this.#protocol);
        const isTold = envelope.timeMicros <= micros && envelope.channel !== 'ack';
        if (isTold && fits(envelope, { actor }) && found.push(envelope) === count) return found;
      }
    }
    return found;
  }

  /** Returns the first `count` messages that mention a name, from a time on. */
  about(name: string, fromMicros: number, count: number): Envelope[] {
    const found: Envelope[] = [];
    const first = Math.max(
      0,
      this.#chunks.findLastIndex(({ firstMicros }) => firstMicros < fromMicros),
    );
    for (let index = first; index < this.#chunks.length; index++) {
      for (const record of this.#recordsWith(name, index)) {
        const envelope = decodeEntry(record, this.#protocol);
        const isTold = envelope.timeMicros >= fromMicros && fits(envelope, { about: name });
        if (isTold && found.push(envelope) === count) return found;
      }
    }
    return found;
  }

  #recordsWith(name: string, index: number): Uint8Array[] {
    const { bytes } = this.#chunks[index]!;
    const text = Buffer.from(name);
    // Protobuf puts a string's length first, which tells T1 from T12. JSON may escape the name.
    const forms = [Buffer.concat([Buffer.from(text.length < 128 ? [text.length] : []), text])];
    const isJson = this.#protocol.command.messageTypes === undefined;
    if (isJson) forms.push(Buffer.from(JSON.stringify(name).slice(1, -1)));
    const has = (part: Uint8Array): boolean =>
      forms.some((form) => (part as Buffer).includes(form));
    return has(bytes) ? [...recordsIn(bytes)].filter(has) : [];
  }
}
