import { existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import protobuf from 'protobufjs';
import type { Message } from '../../../proto/message.ts';
import { JSON_PROTOCOL } from '../../codec/json-codec.ts';
import { parseProto } from '../../codec/parse-proto.ts';
import { loadProtoFile, protocolOf, type Protocol } from '../../codec/protocol.ts';
import { tagOf, WIRE_TYPE } from '../../codec/wire-writer.ts';
import type { Envelope, Passage } from '../../runtime/envelope.ts';
import {
  JOURNAL_VERSION,
  type JournalFile,
  type JournalTitle,
  type LiveConnection,
} from '../../runtime/journal.ts';
import { bundledKind, type Catalog } from '../../scenario/catalog.ts';
import { hashOf } from '../../system/hashes.ts';
import { InputError } from '../../text/errors.ts';
import { formatNumber } from '../../text/format.ts';
import { readInputFile } from '../../text/input-file.ts';
import { JOURNAL } from '../run-folder.ts';

const MAX_BYTES = 2000 * 2 ** 20;
const CLOCK_TAG = tagOf(4, WIRE_TYPE.varint);
const RECORD = loadProtoFile('journal.proto').lookupType('JournalRecord');

interface Header {
  readonly formatVersion: number;
  readonly kind: string;
  readonly seed: number;
  readonly scenarioJson: string;
  readonly commandType: string;
  readonly proto?: JournalTitle['proto'];
  readonly actors: readonly { readonly name: string; readonly role: string }[];
  readonly files: readonly JournalFile[];
  readonly liaison?: LiveConnection;
  readonly speed: number;
}

interface End {
  readonly status: string;
  readonly timeMicros: number;
  readonly digest: string;
  readonly checksum: string;
}

type Entry = Omit<Envelope, 'channel' | 'message' | 'passage'> &
  Passage &
  Record<'command' | 'observation' | 'note', Uint8Array> & {
    readonly body: Envelope['channel'];
    readonly refusal: { readonly command: Uint8Array; readonly reason: string };
    readonly timer: number;
    readonly timerName: string;
    readonly input: string;
    readonly fault: Message;
  };

export interface Recording {
  readonly path: string;
  readonly folder: string;
  readonly header: Header;
  /** The journal's end record. Absent if the file was cut short, as when a run is killed. */
  readonly end: End | undefined;
  readonly warnings: readonly string[];
  /** Each entry's bytes. */
  readonly records: readonly Uint8Array[];
  /**
   * The offset at which the last whole record ends. `clockMicros` is the time of the last clock
   * record, which only a paced run writes.
   */
  readonly wholeBytes: number;
  readonly clockMicros: number | undefined;
  decode(record: Uint8Array): Envelope;
}

/**
 * Reads a journal, given its file or its run folder. A file that was cut short is read up to its
 * last whole record, with a warning.
 */
export async function readJournal(catalog: Catalog, location: string): Promise<Recording> {
  const isFolder = existsSync(location) && statSync(location).isDirectory();
  const path = isFolder ? join(location, JOURNAL) : location;
  if (isFolder && !existsSync(path)) {
    throw new InputError(
      `${location} holds no ${JOURNAL}. Record a run with: twinyard run SCENARIO --out DIR`,
    );
  }
  const bytes = readInputFile(path, MAX_BYTES);
  const all = [...recordsIn(bytes)];
  const records = all.filter((record) => record[0] !== CLOCK_TAG);
  const header = partOf<Header>(records.shift(), 'header');
  if (!header) throw new InputError(`${path} is not a journal, or its header is damaged.`);
  if (header.formatVersion !== JOURNAL_VERSION) {
    throw new InputError(
      `${path} is a journal of format version ${header.formatVersion}, and this release reads ${JOURNAL_VERSION}.`,
    );
  }

  const end = partOf<End>(records.at(-1), 'end');
  if (end) checkIntact(path, bytes, end, records.pop()!);
  else if (/[\da-f]{64}$/.test(bytes.toString('latin1', bytes.length - 64))) {
    throw damaged(path, 'its records do not add up');
  }

  const protocol = await protocolIn(catalog, path, header);
  const torn = `${path} has no end, as when a run is killed. It is read up to its last whole record, number ${formatNumber(records.length)}.`;
  return {
    path,
    folder: dirname(path),
    header,
    end,
    warnings: end ? [] : [torn],
    records,
    wholeBytes: all.at(-1)!.byteOffset - bytes.byteOffset + all.at(-1)!.length,
    clockMicros: partOf(
      all.findLast((record) => record[0] === CLOCK_TAG),
      'clockMicros',
    ),
    decode(record) {
      try {
        return decodeEntry(record, protocol);
      } catch {
        throw damaged(path, `record ${formatNumber(records.indexOf(record) + 1)} cannot be read`);
      }
    },
  };
}

/**
 * Yields each record's bytes without their length prefix. A last record that is cut short is left
 * out.
 */
export function* recordsIn(bytes: Uint8Array): Iterable<Uint8Array> {
  for (const reader = protobuf.Reader.create(bytes); reader.pos < reader.len;) {
    try {
      yield reader.bytes();
    } catch {
      return;
    }
  }
}

function partOf<Part>(record: Uint8Array | undefined, name: string): Part | undefined {
  try {
    const options = { defaults: true, longs: Number, oneofs: true };
    return RECORD.toObject(RECORD.decode(record!), options)[name] as Part | undefined;
  } catch {
    return undefined;
  }
}

function checkIntact(path: string, bytes: Buffer, end: End, record: Uint8Array): void {
  const lengthBytes = protobuf.Writer.create().uint32(record.length).finish().length;
  const before = bytes.subarray(0, record.byteOffset - bytes.byteOffset - lengthBytes);
  if (hashOf(before) !== end.checksum) {
    throw damaged(path, 'it does not match its checksum');
  }
}

function damaged(path: string, sign: string): InputError {
  return new InputError(`${path} is damaged: ${sign}.`);
}

async function protocolIn(
  catalog: Catalog,
  path: string,
  { kind, commandType, proto }: Header,
): Promise<Protocol> {
  if (commandType === JSON_PROTOCOL.command.typeName) return JSON_PROTOCOL;
  if (proto) return protocolOf(parseProto(proto), proto.prefix);
  const bundled = await bundledKind(catalog, kind);
  if (bundled) return bundled.protocol;
  throw new InputError(`${path} is of a kind of plant that this release does not have: ${kind}.`);
}

/** Decodes a clock record or an end record. For any other record, both fields are absent. */
export function bodyOf(record: Uint8Array): {
  clockMicros?: number | undefined;
  end?: End | undefined;
} {
  if (record[0] === CLOCK_TAG) return { clockMicros: partOf(record, 'clockMicros') };
  return record[0] === tagOf(3, WIRE_TYPE.delimited) ? { end: partOf(record, 'end') } : {};
}

export function decodeEntry(record: Uint8Array, protocol: Protocol): Envelope {
  const entry = partOf<Entry>(record, 'entry')!;
  const { timeMicros, round, sender, recipient, body: channel, id, stage, fate } = entry;
  const passage = id > 0 || stage || fate ? { id, stage, fate } : undefined;
  return {
    timeMicros,
    round,
    channel,
    sender,
    recipient,
    message: messageOf(entry, protocol) as Message,
    passage,
    ...(entry.isFromOutside && { isFromOutside: true }),
  };
}

function messageOf(entry: Entry, protocol: Protocol): object {
  switch (entry.body) {
    case 'timer':
      return { type: 'TimerFired', serial: entry.timer, name: entry.timerName };
    case 'refusal':
      return {
        type: 'Refused',
        command: protocol.command.decode(entry.refusal.command),
        reason: entry.refusal.reason,
      };
    case 'fault':
      return entry.fault;
    case 'input':
      return JSON.parse(entry.input) as object;
    case 'ack':
      return { type: 'Ack' };
    case 'restart':
      return { type: 'Restarted' };
    default:
      return protocol[entry.body].decode(entry[entry.body]);
  }
}
