/**
 * Encodes plain objects in one canonical form: fields in order of number, defaults left out.
 * Protobuf libraries promise no such thing, and the digest is a hash of these bytes.
 */
import type { Field, Layout } from './layout.ts';
import type { WireWriter } from './wire-writer.ts';

/** A message does not fit its definition. */
export class MalformedMessage extends Error {
  override readonly name = 'MalformedMessage';
  /** The actor or plant that sent the message. The post office sets it as the error passes. */
  sender: string | undefined;
}

/**
 * Writes a message as the field with this tag. Every field that is not `optional` must be there.
 */
export type Encoder = (writer: WireWriter, tag: number, message: object) => void;

/** Source code for each kind of field: one expression validates `value`, and one writes it. */
const SOURCES: Readonly<Record<Field['kind'], readonly [test: string, write: string]>> = {
  string: ["typeof value === 'string'", 'writer.text(TAG, value)'],
  bytes: ['Buffer.isBuffer(value)', 'writer.delimited(TAG, value)'],
  uint32: ["typeof value === 'number' && value >>> 0 === value", 'writer.number(TAG, value)'],
  uint64: ['Number.isSafeInteger(value) && value >= 0', 'writer.number(TAG, value)'],
  sint64: ['Number.isSafeInteger(value)', 'writer.zigzag(TAG, value)'],
  bool: ["typeof value === 'boolean'", 'writer.number(TAG, Number(value))'],
  double: ["typeof value === 'number'", 'writer.double(TAG, value)'],
  message: ["typeof value === 'object' && value !== null", 'encoders[INDEX](writer, TAG, value)'],
};

/**
 * Generates an encoder specialised to the layout, as protobufjs does. A generic loop over any
 * layout would look up each field by name in every message of a run, which takes twice as long. The
 * generated code holds only field names and tags from the parsed .proto file.
 */
export function encoderOf(layout: Layout): Encoder {
  const source = `return (writer, tag, message) => {
    const start = writer.openField(tag);
    ${layout.map(sourceOf).join('\n')}
    writer.close(start);
  }`;
  const encoders = layout.map(({ kind, fields }) => kind === 'message' && encoderOf(fields));
  // eslint-disable-next-line @typescript-eslint/no-implied-eval
  const create = new Function('layout', 'encoders', 'reject', source);
  return (create as (...scope: unknown[]) => Encoder)(layout, encoders, reject);
}

function sourceOf({ name, kind, tag, repeated, empty }: Field, index: number): string {
  const [test, write] = SOURCES[kind];
  const field = `layout[${index}]`;
  const one = `if (${test}) ${write.replace('TAG', `${tag}`).replace('INDEX', `${index}`)};
    else reject(${field}, value);`;
  // Lists of numbers are not packed. Every protobuf reader takes both forms.
  if (repeated) {
    return `if (Array.isArray(message.${name})) for (const value of message.${name}) { ${one} }
      else reject(${field}, message.${name}, 'a list');`;
  }
  const isLiteral = typeof empty !== 'object' && typeof empty !== 'symbol';
  const literal = isLiteral ? JSON.stringify(empty) : `${field}.empty`;
  return `{ const value = message.${name}; if (value !== ${literal}) { ${one} } }`;
}

function reject(field: Field, value: unknown, expected = field.expected): never {
  const found = typeof value === 'string' ? JSON.stringify(value) : String(value);
  throw new MalformedMessage(`${field.subject} must be ${expected}, not ${found}`);
}
