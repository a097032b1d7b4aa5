/**
 * Encodes plain objects in one canonical form: fields in order of number, defaults left out.
 * Protobuf libraries promise no such thing, and the digest is a hash of these bytes.
 */
import protobuf from 'protobufjs';
import { tagOf, WIRE_TYPE, type WireWriter } from './wire-writer.ts';

/** A message does not fit its definition. */
export class MalformedMessage extends Error {
  override readonly name = 'MalformedMessage';
}

export type Encoder = (writer: WireWriter, value: never) => void;

interface FieldKind {
  readonly wireType: number;
  readonly expected: string;
  /** The value that is left out. */
  readonly empty: unknown;
  readonly accepts: (value: unknown) => boolean;
  readonly write: Encoder;
}

const unsigned = (max: number): FieldKind => ({
  wireType: WIRE_TYPE.varint,
  expected: `a whole number from 0 to ${max}`,
  empty: 0,
  accepts: (value) => Number.isInteger(value) && (value as number) >= 0 && (value as number) <= max,
  write: (writer, value: number) => writer.varint(value),
});

const SCALARS: Readonly<Record<string, FieldKind>> = {
  uint32: unsigned(2 ** 32 - 1),
  uint64: unsigned(Number.MAX_SAFE_INTEGER),
  sint64: {
    wireType: WIRE_TYPE.varint,
    expected: 'a whole number',
    empty: 0,
    accepts: Number.isSafeInteger,
    write: (writer, value: number) => writer.zigzag(value),
  },
  bool: {
    wireType: WIRE_TYPE.varint,
    expected: 'true or false',
    empty: false,
    accepts: (value) => typeof value === 'boolean',
    write: (writer, value: boolean) => writer.varint(Number(value)),
  },
  double: {
    wireType: WIRE_TYPE.fixed64,
    expected: 'a number',
    empty: 0,
    accepts: (value) => typeof value === 'number',
    write: (writer, value: number) => writer.double(value),
  },
  string: {
    wireType: WIRE_TYPE.delimited,
    expected: 'text',
    empty: '',
    accepts: (value) => typeof value === 'string',
    write: (writer, value: string) => writer.string(value),
  },
};

/** Writes a message with its length in front. Every field that is not `optional` must be there. */
export function delimitedEncoder(type: protobuf.Type): Encoder {
  const fields = type.fieldsArray.toSorted((a, b) => a.id - b.id).map(fieldEncoder);
  return (writer, message) => {
    const start = writer.open();
    for (const writeField of fields) writeField(writer, message);
    writer.close(start);
  };
}

function fieldEncoder(field: protobuf.Field): Encoder {
  const { wireType, expected, empty, accepts, write } = kindOf(field);
  const { name } = field;
  const tag = tagOf(field.id, wireType);
  const optional = field.partOf !== null;
  const reject = (value: unknown, wanted: string): never => {
    const found = typeof value === 'string' ? JSON.stringify(value) : String(value);
    throw new MalformedMessage(`${field.parent?.name}.${name} must be ${wanted}, not ${found}`);
  };

  // Lists of numbers are not packed. Every protobuf reader takes both forms.
  const writeItem = (writer: WireWriter, value: unknown): void => {
    if (!accepts(value)) reject(value, expected);
    writer.varint(tag);
    write(writer, value as never);
  };
  if (field.repeated) {
    return (writer, message: Record<string, unknown>) => {
      const list = message[name];
      if (!Array.isArray(list)) reject(list, 'a list');
      for (const item of list as unknown[]) writeItem(writer, item);
    };
  }
  const leftOut = optional ? undefined : empty;
  return (writer, message: Record<string, unknown>) => {
    const value = message[name];
    if (value !== leftOut) writeItem(writer, value);
  };
}

function kindOf(field: protobuf.Field): FieldKind {
  const type = field.resolve().resolvedType;
  if (type instanceof protobuf.Type) {
    return {
      wireType: WIRE_TYPE.delimited,
      expected: `a ${type.name}`,
      empty: Symbol('a message is never left out'),
      accepts: (value) => typeof value === 'object' && value !== null,
      write: delimitedEncoder(type),
    };
  }
  const kind = field.map ? undefined : SCALARS[field.type];
  if (kind) return kind;
  const supported = Object.keys(SCALARS).join(', ');
  throw new Error(`${field.fullName} must be a message or one of ${supported}.`);
}
