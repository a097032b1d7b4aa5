/**
 * Reads any valid encoding into plain objects with every default filled in. protobufjs needs two
 * passes of generated code for that, which over a link costs more than a controller's turn.
 */
import protobuf from 'protobufjs';
import { MalformedMessage } from './encoder.ts';
import type { Field, Layout } from './layout.ts';
import { WIRE_TYPE } from './wire-writer.ts';

type Fields = Record<string, unknown>;

export function decode(layout: Layout, bytes: Uint8Array): Fields {
  return readMessage(protobuf.Reader.create(bytes), layout, bytes.length);
}

function readMessage(reader: protobuf.Reader, layout: Layout, end: number): Fields {
  const message: Fields = {};
  for (const { name, repeated, kind, empty } of layout) {
    if (repeated) message[name] = [];
    else if (empty !== undefined) message[name] = kind === 'message' ? null : empty;
  }
  while (reader.pos < end) {
    const tag = reader.uint32();
    const field = layout.find((each) => each.tag >>> 3 === tag >>> 3);
    if (!field) reader.skipType(tag & 7);
    else if (tag !== field.tag) readPacked(reader, field, tag, message[field.name]);
    else if (field.repeated) (message[field.name] as unknown[]).push(readValue(reader, field));
    else message[field.name] = readValue(reader, field);
  }
  if (reader.pos > end) throw new MalformedMessage('a field runs past the end of its message');
  return message;
}

function readPacked(reader: protobuf.Reader, field: Field, tag: number, list: unknown): void {
  if (!Array.isArray(list) || (tag & 7) !== WIRE_TYPE.delimited) {
    throw new MalformedMessage(`${field.subject} must be ${field.expected}`);
  }
  for (const end = reader.uint32() + reader.pos; reader.pos < end;) {
    list.push(readValue(reader, field));
  }
}

function readValue(reader: protobuf.Reader, field: Field): unknown {
  switch (field.kind) {
    case 'message':
      return readMessage(reader, field.fields, reader.uint32() + reader.pos);
    case 'uint64':
      return readVarint(reader);
    case 'sint64':
      return Number(reader.sint64());
    default:
      return reader[field.kind]();
  }
}

/** Reads a varint as a number. The method of protobufjs would allocate two objects for each. */
function readVarint(reader: protobuf.Reader): number {
  for (let value = 0, scale = 1; reader.pos < reader.len; scale *= 128) {
    const byte = reader.buf[reader.pos++]!;
    value += (byte & 127) * scale;
    if (byte < 128) return value;
  }
  throw new MalformedMessage('a number is cut short');
}
