import { createHash } from 'node:crypto';
import type { TimerFired } from '../../controllers/core/actor.ts';
import type { Message, Refused } from '../../proto/message.ts';
import { jsonWithoutPasswords } from '../secrets.ts';
import { layoutOf, writeMessage } from './encoder.ts';
import type { Envelope } from './envelope.ts';
import { loadProtoFile, type Codec, type Protocol } from './protocol.ts';
import { tagOf, WIRE_TYPE, WireWriter } from './wire-writer.ts';

const FORMAT_VERSION = 1;

/** Part of the digest's definition: to change it is to change every digest. */
const BLOCK_BYTES = 65_536;

/** From journal.proto. An entry is written field by field because every message makes one. */
const TAG = {
  header: tagOf(1, WIRE_TYPE.delimited),
  entry: tagOf(2, WIRE_TYPE.delimited),
  end: tagOf(3, WIRE_TYPE.delimited),
  timeMicros: tagOf(1, WIRE_TYPE.varint),
  round: tagOf(2, WIRE_TYPE.varint),
  sender: tagOf(3, WIRE_TYPE.delimited),
  recipient: tagOf(4, WIRE_TYPE.delimited),
  command: tagOf(5, WIRE_TYPE.delimited),
  observation: tagOf(6, WIRE_TYPE.delimited),
  note: tagOf(7, WIRE_TYPE.delimited),
  refusal: tagOf(8, WIRE_TYPE.delimited),
  timer: tagOf(9, WIRE_TYPE.varint),
  refusedCommand: tagOf(1, WIRE_TYPE.delimited),
  refusedReason: tagOf(2, WIRE_TYPE.delimited),
} as const;

export interface JournalHeader {
  readonly kind: string;
  readonly seed: number;
  readonly replication: number;
  readonly scenario: unknown;
  readonly actors: readonly { name: string; role: string; setup: unknown }[];
}

/** Takes whole records. The bytes are valid only during the call. */
export type JournalSink = (bytes: Uint8Array) => void;

/**
 * Encodes every message of a run, whether or not anybody keeps the bytes, and hashes them.
 *
 * The digest is a chain over blocks of entries, each link the SHA-256 of the link before and the
 * block. Unlike one running hash, the state of a chain is plain bytes that can be saved.
 */
export class Journal {
  readonly #protocol: Protocol;
  readonly #sink: JournalSink | undefined;
  readonly #block = new WireWriter();
  #link = Buffer.alloc(32);

  constructor(protocol: Protocol, header: JournalHeader, sink?: JournalSink) {
    this.#protocol = protocol;
    this.#sink = sink;
    sink?.(
      encodeRecord(TAG.header, 'JournalHeader', {
        ...header,
        formatVersion: FORMAT_VERSION,
        scenarioJson: jsonWithoutPasswords(header.scenario),
        commandType: protocol.command.typeName,
        observationType: protocol.observation.typeName,
        noteType: protocol.note.typeName,
        actors: header.actors.map((actor) => ({
          ...actor,
          setupJson: JSON.stringify(actor.setup ?? null),
        })),
      }),
    );
  }

  /** A malformed message throws, and leaves nothing in the journal. */
  append(envelope: Envelope): void {
    const block = this.#block;
    const lengthBefore = block.length;
    try {
      const record = block.open();
      block.varint(TAG.entry);
      const entry = block.open();
      this.#writeEntry(envelope);
      block.close(entry);
      block.close(record);
    } catch (error) {
      block.length = lengthBefore;
      throw error;
    }
    if (block.length >= BLOCK_BYTES) this.#sealBlock();
  }

  /** Returns the digest. */
  end(status: string, timeMicros: number): string {
    this.#sealBlock();
    const digest = this.#link.toString('hex');
    this.#sink?.(encodeRecord(TAG.end, 'JournalEnd', { status, timeMicros, digest }));
    return digest;
  }

  #writeEntry({ timeMicros, round, sender, recipient, channel, message }: Envelope): void {
    const block = this.#block;
    if (timeMicros > 0) this.#writeNumber(TAG.timeMicros, timeMicros);
    if (round > 0) this.#writeNumber(TAG.round, round);
    this.#writeText(TAG.sender, sender);
    this.#writeText(TAG.recipient, recipient);

    if (channel === 'timer') {
      this.#writeNumber(TAG.timer, (message as TimerFired).serial);
    } else if (channel === 'refusal') {
      const { command, reason } = message as Refused;
      block.varint(TAG.refusal);
      const refusal = block.open();
      this.#writeMessage(TAG.refusedCommand, this.#protocol.command, command);
      this.#writeText(TAG.refusedReason, reason);
      block.close(refusal);
    } else {
      this.#writeMessage(TAG[channel], this.#protocol[channel], message);
    }
  }

  #writeNumber(tag: number, value: number): void {
    this.#block.varint(tag);
    this.#block.varint(value);
  }

  #writeText(tag: number, text: string): void {
    this.#block.varint(tag);
    this.#block.string(text);
  }

  #writeMessage(tag: number, codec: Codec, message: Message): void {
    this.#block.varint(tag);
    const start = this.#block.open();
    codec.write(this.#block, message);
    this.#block.close(start);
  }

  #sealBlock(): void {
    const bytes = this.#block.bytes();
    this.#link = createHash('sha256').update(this.#link).update(bytes).digest();
    this.#sink?.(bytes);
    this.#block.length = 0;
  }
}

function encodeRecord(tag: number, typeName: string, message: object): Uint8Array {
  const writer = new WireWriter();
  const record = writer.open();
  writer.varint(tag);
  writeMessage(writer, layoutOf(loadProtoFile('journal.proto').lookupType(typeName)), message);
  writer.close(record);
  return writer.bytes();
}
