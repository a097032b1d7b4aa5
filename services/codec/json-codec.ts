import protobuf from 'protobufjs';
import type { Message } from '../../proto/message.ts';
import { MalformedMessage } from './encoder.ts';
import type { MessageCodec, Protocol } from './protocol.ts';
import { tagOf, WIRE_TYPE } from './wire-writer.ts';

const JSON_TAG = tagOf(1, WIRE_TYPE.delimited);
/** The types of the runtime's own messages, which no twin may use. */
export const RESERVED_TYPES = ['Refused', 'Restarted', 'TimerFired', 'Ack'];

/** The codec for a plant with no .proto file: each message is a `JsonMessage` of journal.proto. */
const jsonCodec: MessageCodec = {
  typeName: 'twinyard.v1.JsonMessage',
  write(writer, message) {
    writer.text(JSON_TAG, jsonOf(message));
  },
  decode: (bytes) => JSON.parse(protobuf.Reader.create(bytes).skip(1).string()) as Message,
  roundTrip: (message) => JSON.parse(jsonOf(message)) as Message,
};

export const JSON_PROTOCOL: Protocol = {
  command: jsonCodec,
  observation: jsonCodec,
  note: jsonCodec,
};

function jsonOf(message: Message): string {
  if (typeof message?.type !== 'string' || RESERVED_TYPES.includes(message.type)) {
    const reserved = RESERVED_TYPES.join(', ');
    throw new MalformedMessage(`a message needs a \`type\`, and one other than ${reserved}`);
  }
  return toJson(message, message.type);
}

/**
 * Serialises data as JSON. Throws `MalformedMessage` at a value that would not survive the round
 * trip, such as a Map or `NaN`. `name` stands for the data in that error.
 */
export function toJson(data: unknown, name: string): string {
  return JSON.stringify(data, function (this: Record<string, unknown>, key) {
    const value = this[key];
    if (isJson(value)) return value;
    const cause = 'must be text, a finite number, true, false, null, a list or a plain object';
    throw new MalformedMessage(`${key ? `${name}.${key}` : name} ${cause}`);
  });
}

function isJson(value: unknown): boolean {
  if (typeof value === 'number') return Number.isFinite(value);
  if (typeof value !== 'object') return ['string', 'boolean', 'undefined'].includes(typeof value);
  return (
    value === null || Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype
  );
}
