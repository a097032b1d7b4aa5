import { createHash, type Hash } from 'node:crypto';
import type { TimerFired } from '../../controllers/core/actor.ts';
import type { Message, Refused } from '../../proto/message.ts';
import { encoderOf, type Encoder } from '../codec/encoder.ts';
import { layoutOf } from '../codec/layout.ts';
import { loadProtoFile, type MessageCodec, type Protocol } from '../codec/protocol.ts';
import { tagOf, WIRE_TYPE, WireWriter } from '../codec/wire-writer.ts';
import { jsonWithoutPasswords } from '../text/secrets.ts';
import type { Envelope } from './envelope.ts';

export const JOURNAL_VERSION = 1;

/** The size at which a block is hashed into the chain. Changing it changes every digest. */
const BLOCK_BYTES = 65_536;

/**
 * The field tags of journal.proto. Entries are written field by field for speed, because every
 * message makes one.
 */
const TAG = {
  header: tagOf(1, WIRE_TYPE.delimited),
  entry: tagOf(2, WIRE_TYPE.delimited),
  end: tagOf(3, WIRE_TYPE.delimited),
  clockMicros: tagOf(4, WIRE_TYPE.varint),
  timeMicros: tagOf(1, WIRE_TYPE.varint),
  round: tagOf(2, WIRE_TYPE.varint),
  sender: tagOf(3, WIRE_TYPE.delimited),
  recipient: tagOf(4, WIRE_TYPE.delimited),
  command: tagOf(5, WIRE_TYPE.delimited),
  observation: tagOf(6, WIRE_TYPE.delimited),
  note: tagOf(7, WIRE_TYPE.delimited),
  refusal: tagOf(8, WIRE_TYPE.delimited),
  timer: tagOf(9, WIRE_TYPE.varint),
  id: tagOf(10, WIRE_TYPE.varint),
  stage: tagOf(11, WIRE_TYPE.delimited),
  fate: tagOf(12, WIRE_TYPE.delimited),
  ack: tagOf(13, WIRE_TYPE.varint),
  fault: tagOf(14, WIRE_TYPE.delimited),
  timerName: tagOf(15, WIRE_TYPE.delimited),
  restart: tagOf(16, WIRE_TYPE.varint),
  isFromOutside: tagOf(17, WIRE_TYPE.varint),
  input: tagOf(18, WIRE_TYPE.delimited),
  refusedCommand: tagOf(1, WIRE_TYPE.delimited),
  refusedReason: tagOf(2, WIRE_TYPE.delimited),
} as const;

/** A file that the scenario names, or the snapshot that the run began from. */
export interface JournalFile {
  readonly key: readonly string[];
  readonly path: string;
  readonly relativePath: string;
}

/** How a run is joined to the world outside. journal.proto explains it. */
export interface LiveConnection {
  readonly plant: '' | 'grpc' | 'opcua';
  readonly isEndless: boolean;
  readonly startMicros: number;
  readonly census: Buffer;
}

/** What a journal says of where its run came from. */
export interface JournalTitle {
  readonly kind: string;
  readonly scenario: unknown;
  /** The `.proto` file of a user's twin, so that the journal can be read without the twin. */
  readonly proto?: { readonly source: string; readonly prefix: string } | undefined;
  readonly files: readonly JournalFile[];
  readonly liaison?: LiveConnection | undefined;
  readonly speed?: number | undefined;
}

interface JournalHeader extends JournalTitle {
  readonly seed: number;
  readonly replication: number;
  readonly actors: readonly { name: string; role: string; setup: unknown }[];
}

/** A journal's saved state, in Base64: the chain's last hash, and the block not yet hashed. */
export interface JournalState {
  readonly link: string;
  readonly block: string;
}

/** Receives a journal's bytes as whole records. The bytes are valid only during the call. */
export type JournalSink = (bytes: Uint8Array) => void;

/**
 * Encodes every message of a run, whether or not anybody keeps the bytes, and hashes them.
 *
 * The digest is a chain over blocks of entries, each link the SHA-256 of the link before and the
 * block. Unlike one running hash, the state of a chain is plain bytes that can be saved.
 */
export class Journal {
  readonly #protocol: Protocol;
  readonly #block = new WireWriter();
  #link: Buffer;
  /** Where the journal is written, with its running checksum. Absent if only the digest is kept. */
  #file: { readonly sink: JournalSink; readonly checksum: Hash } | undefined;
  /**
   * How many bytes of the current block are already written, to the sink or, for those from before
   * a snapshot, to an earlier journal.
   */
  #writtenBytes: number;

  constructor(protocol: Protocol, from?: JournalState) {
    this.#protocol = protocol;
    this.#link = from ? Buffer.from(from.link, 'base64') : Buffer.alloc(32);
    this.#block.raw(Buffer.from(from?.block ?? '', 'base64'));
    this.#writtenBytes = this.#block.length;
  }

  /** The digest of all messages so far, in hexadecimal. */
  get digest(): string {
    return this.#nextLink().toString('hex');
  }

  persist(): JournalState {
    return { link: this.#link.toString('base64'), block: this.#block.bytes().toString('base64') };
  }

  /** Writes the header to `sink`, which from then on gets the journal's records. */
  open(header: JournalHeader, sink: JournalSink): void {
    const protocol = this.#protocol;
    this.#file = { sink, checksum: createHash('sha256') };
    this.#write(
      encodeRecord(TAG.header, 'JournalHeader', {
        ...header,
        speed: header.speed ?? 0,
        formatVersion: JOURNAL_VERSION,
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

  /** Adds an entry. A malformed message throws, and leaves nothing in the journal. */
  append(envelope: Envelope): void {
    const block = this.#block;
    const lengthBefore = block.length;
    try {
      const record = block.open();
      const entry = block.openField(TAG.entry);
      this.#writeEntry(envelope);
      block.close(entry);
      block.close(record);
    } catch (error) {
      block.length = lengthBefore;
      throw error;
    }
    if (block.length >= BLOCK_BYTES) this.#sealBlock();
  }

  /**
   * Writes all unwritten entries to the sink. The block stays open, so the digest is unaffected.
   */
  flush(): void {
    this.#write(this.#block.bytes(this.#writtenBytes));
    this.#writtenBytes = this.#block.length;
  }

  /**
   * Flushes and writes a clock record, which tells a reader that follows the file the run's time.
   */
  mark(timeMicros: number): void {
    const writer = new WireWriter();
    const record = writer.open();
    writer.number(TAG.clockMicros, timeMicros);
    writer.close(record);
    this.flush();
    this.#write(writer.bytes());
  }

  close(status: string, timeMicros: number): void {
    if (!this.#file) return;
    this.flush();
    const { sink, checksum } = this.#file;
    const end = { status, timeMicros, digest: this.digest, checksum: checksum.digest('hex') };
    sink(encodeRecord(TAG.end, 'JournalEnd', end));
    this.#file = undefined;
  }

  #writeEntry(envelope: Envelope): void {
    const { timeMicros, round, sender, recipient, channel, message, passage } = envelope;
    const block = this.#block;
    if (timeMicros > 0) block.number(TAG.timeMicros, timeMicros);
    if (round > 0) block.number(TAG.round, round);
    block.text(TAG.sender, sender);
    block.text(TAG.recipient, recipient);

    if (channel === 'observation') {
      this.#writeMessage(TAG.observation, this.#protocol.observation, message);
    } else if (channel === 'command') {
      this.#writeMessage(TAG.command, this.#protocol.command, message);
    } else if (channel === 'note') {
      this.#writeMessage(TAG.note, this.#protocol.note, message);
    } else {
      this.#writeOwnMessage(channel, message);
    }

    if (envelope.isFromOutside) block.number(TAG.isFromOutside, 1);
    if (!passage) return;
    if (passage.id > 0) block.number(TAG.id, passage.id);
    if (passage.stage !== '') block.text(TAG.stage, passage.stage);
    if (passage.fate !== '') block.text(TAG.fate, passage.fate);
  }

  /** Writes a message of the runtime's own, such as a timer, which the kind's protocol lacks. */
  #writeOwnMessage(channel: Exclude<Envelope['channel'], keyof Protocol>, message: Message): void {
    const block = this.#block;
    switch (channel) {
      case 'timer':
        block.number(TAG.timer, (message as TimerFired).serial);
        return block.text(TAG.timerName, (message as TimerFired).name);
      case 'ack':
      case 'restart':
        return block.number(TAG[channel], 1);
      case 'input':
        return block.text(TAG.input, JSON.stringify(message));
      case 'fault':
        return encoderNamed('Fault')(block, TAG.fault, message);
      case 'refusal': {
        const { command, reason } = message as Refused;
        const refusal = block.openField(TAG.refusal);
        this.#writeMessage(TAG.refusedCommand, this.#protocol.command, command);
        block.text(TAG.refusedReason, reason);
        return block.close(refusal);
      }
    }
  }

  #writeMessage(tag: number, codec: MessageCodec, message: Message): void {
    const start = this.#block.openField(tag);
    codec.write(this.#block, message);
    this.#block.close(start);
  }

  #nextLink(): Buffer {
    return createHash('sha256').update(this.#link).update(this.#block.bytes()).digest();
  }

  #write(bytes: Uint8Array): void {
    this.#file?.checksum.update(bytes);
    this.#file?.sink(bytes);
  }

  #sealBlock(): void {
    this.#link = this.#nextLink();
    this.flush();
    this.#writtenBytes = 0;
    this.#block.length = 0;
  }
}

const encoders = new Map<string, Encoder>();

function encoderNamed(typeName: string): Encoder {
  if (!encoders.has(typeName)) {
    encoders.set(
      typeName,
      encoderOf(layoutOf(loadProtoFile('journal.proto').lookupType(typeName))),
    );
  }
  return encoders.get(typeName)!;
}

function encodeRecord(tag: number, typeName: string, message: object): Uint8Array {
  const writer = new WireWriter();
  const record = writer.open();
  encoderNamed(typeName)(writer, tag, message);
  writer.close(record);
  return writer.bytes();
}
