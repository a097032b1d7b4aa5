/**
 * Encodes plain objects in one canonical form: fields in order of number, defaults left out.
 * Protobuf libraries promise no such thing, and the digest is a hash of these bytes.
 */
import protobuf from 'protobufjs';
import { tagOf, WIRE_TYPE, type WireWriter } from './wire-writer.ts';

/** A message does not fit its definition. */
export class MalformedMessage extends Error {
  override readonly name = 'MalformedMessage';
  /** Filled in by whoever knows. */
  sender: string | undefined;
}

/** `empty` is the value that is left out. */
const SCALARS = {
  string: { wireType: WIRE_TYPE.delimited, empty: '', expected: 'text' },
  bytes: { wireType: WIRE_TYPE.delimited, empty: Buffer.alloc(0), expected: 'bytes' },
  uint32: { wireType: WIRE_TYPE.varint, empty: 0, expected: 'a whole number from 0 to 2^32 - 1' },
  uint64: { wireType: WIRE_TYPE.varint, empty: 0, expected: 'a whole number, 0 or more' },
  sint64: { wireType: WIRE_TYPE.varint, empty: 0, expected: 'a whole number' },
  bool: { wireType: WIRE_TYPE.varint, empty: false, expected: 'true or false' },
  double: { wireType: WIRE_TYPE.fixed64, empty: 0, expected: 'a number' },
} as const;

const NEVER_EMPTY = Symbol('a message or a list is never left out');

export interface Field {
  readonly name: string;
  readonly kind: keyof typeof SCALARS | 'message';
  readonly tag: number;
  readonly repeated: boolean;
  readonly empty: unknown;
  readonly fields: Layout;
  /** For errors, such as `Spot.slot`. */
  readonly subject: string;
  readonly expected: string;
}

/** How to write one type of message: its fields in order of number. */
export type Layout = readonly Field[];

export function layoutOf(type: protobuf.Type): Layout {
  return type.fieldsArray.toSorted((a, b) => a.id - b.id).map(describeField);
}

/** Writes a message with its length in front. Every field that is not `optional` must be there. */
export function writeMessage(writer: WireWriter, layout: Layout, message: object): void {
  const start = writer.open();
  for (const field of layout) {
    const value = (message as Record<string, unknown>)[field.name];
    if (!field.repeated) {
      if (value !== field.empty) writeValue(writer, field, value);
    } else if (Array.isArray(value)) {
      // Lists of numbers are not packed. Every protobuf reader takes both forms.
      for (const item of value) writeValue(writer, field, item);
    } else {
      reject(field, value, 'a list');
    }
  }
  writer.close(start);
}

/** One switch, because a call through a function for each kind made encoding twice as slow. */
function writeValue(writer: WireWriter, field: Field, value: unknown): void {
  writer.varint(field.tag);
  switch (field.kind) {
    case 'string':
      return typeof value === 'string' ? writer.string(value) : reject(field, value);
    case 'message':
      if (typeof value !== 'object' || value === null) reject(field, value);
      return writeMessage(writer, field.fields, value);
    case 'bytes':
      return Buffer.isBuffer(value) ? writer.delimited(value) : reject(field, value);
    case 'uint32':
      return isWhole(value, 0) && value < 2 ** 32 ? writer.varint(value) : reject(field, value);
    case 'uint64':
      return isWhole(value, 0) ? writer.varint(value) : reject(field, value);
    case 'sint64':
      return isWhole(value, -Infinity) ? writer.zigzag(value) : reject(field, value);
    case 'bool':
      return typeof value === 'boolean' ? writer.varint(Number(value)) : reject(field, value);
    case 'double':
      return typeof value === 'number' ? writer.double(value) : reject(field, value);
  }
}

function isWhole(value: unknown, min: number): value is number {
  return Number.isSafeInteger(value) && (value as number) >= min;
}

function reject(field: Field, value: unknown, expected = field.expected): never {
  const found = typeof value === 'string' ? JSON.stringify(value) : String(value);
  throw new MalformedMessage(`${field.subject} must be ${expected}, not ${found}`);
}

function describeField(field: protobuf.Field): Field {
  const type = field.resolve().resolvedType;
  const nested = type instanceof protobuf.Type ? type : undefined;
  if (field.map || !(nested || Object.hasOwn(SCALARS, field.type))) {
    const supported = Object.keys(SCALARS).join(', ');
    throw new Error(`${field.fullName} must be a message or one of ${supported}.`);
  }
  const scalar = field.type as keyof typeof SCALARS;
  const { wireType, empty, expected } = nested
    ? { wireType: WIRE_TYPE.delimited, empty: NEVER_EMPTY, expected: `a ${nested.name}` }
    : SCALARS[scalar];
  return {
    name: field.name,
    // The table's own key, which a switch compares faster than text from a file.
    kind: nested
      ? 'message'
      : (Object.keys(SCALARS).find((key) => key === scalar) as typeof scalar),
    tag: tagOf(field.id, wireType),
    repeated: field.repeated,
    empty: field.partOf ? undefined : empty,
    fields: nested ? layoutOf(nested) : [],
    subject: `${field.parent?.name}.${field.name}`,
    expected,
  };
}
