/** Reads a journal with protobufjs and the .proto files alone, as an outside tool would. */
import { readdirSync } from 'node:fs';
import protobuf from 'protobufjs';

const folder = 'proto/twinyard/v1';
const files = readdirSync(folder).filter((file) => file.endsWith('.proto'));
const PROTO = protobuf.loadSync(files.map((file) => `${folder}/${file}`));

function decode(typeName, bytes) {
  const type = PROTO.lookupType(typeName);
  return type.toObject(type.decode(bytes), { defaults: true, longs: Number, oneofs: true });
}

/** The member of a message that is one `oneof`, with the name of its type. */
function unwrap(typeName, bytes) {
  const union = PROTO.lookupType(typeName).resolveAll();
  const decoded = decode(typeName, bytes);
  const field = decoded[union.oneofsArray[0].name];
  return { type: union.fields[field].resolvedType.name, ...decoded[field] };
}

/** Each whole record with its length in front. A torn tail is left out. */
export function* rawRecords(bytes) {
  const reader = protobuf.Reader.create(bytes);
  while (reader.pos < reader.len) {
    const start = reader.pos;
    let body;
    try {
      body = reader.bytes();
    } catch {
      return;
    }
    yield { body, framed: bytes.subarray(start, reader.pos) };
  }
}

export function readJournal(bytes) {
  const journal = { header: undefined, entries: [], end: undefined };
  for (const { body } of rawRecords(bytes)) {
    const { record, [record]: content } = decode('JournalRecord', body);
    if (record !== 'entry') {
      journal[record] = content;
      continue;
    }
    const { timeMicros, round, sender, recipient, stage, fate, body: channel } = content;
    const typeName = journal.header[`${channel}Type`];
    const message = typeName ? unwrap(typeName, content[channel]) : content[channel];
    journal.entries.push({ timeMicros, round, sender, recipient, stage, fate, channel, message });
  }
  return journal;
}
