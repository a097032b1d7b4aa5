/** What encoder and decoder need to know of a type of message, taken from its .proto file. */
import protobuf from 'protobufjs';
import { tagOf, WIRE_TYPE } from './wire-writer.ts';

/** The supported scalar types. `empty` is the type's default value, which is not encoded. */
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
  /** The field's name in error messages, as `Message.field`. */
  readonly subject: string;
  readonly expected: string;
}

/** The fields of one message type, in order of field number. */
export type Layout = readonly Field[];

export function layoutOf(type: protobuf.Type): Layout {
  return type.fieldsArray.toSorted((a, b) => a.id - b.id).map(describeField);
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
    // Uses the key string of `SCALARS` itself, which a switch compares faster than parsed text.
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
