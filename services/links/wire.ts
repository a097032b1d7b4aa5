/** Between a run's own objects and the messages of controller.proto. */
import type { TimerFired, TurnOutput } from '../../controllers/core/actor.ts';
import type { Message, Refused } from '../../proto/message.ts';
import type {
  Mail,
  Offer,
  SessionRequest,
  SessionResponse,
  TurnResult,
} from '../../proto/twinyard/v1/controller.ts';
import { messageFormatOf } from '../codec/message-format.ts';
import { decodePlainData, encodePlainData } from '../codec/plain-data.ts';
import { loadProtoFile, type MessageCodec, type Protocol } from '../codec/protocol.ts';
import { WireWriter } from '../codec/wire-writer.ts';
import type { Checkpoint } from '../runtime/link.ts';
import { throughCodec } from '../runtime/strict.ts';

export const PROTOCOL_VERSION = 1;
export const IMPLEMENTATION = 'twinyard';
export const MAX_MESSAGE_BYTES = 256 * 2 ** 20;

const root = loadProtoFile('controller.proto');
const scratch = new WireWriter();

export const REQUEST = messageFormatOf<SessionRequest>(root, 'SessionRequest');
export const RESPONSE = messageFormatOf<SessionResponse>(root, 'SessionResponse');
export const OFFER = messageFormatOf<Offer>(root, 'Offer');

export function encodeMail(protocol: Protocol, message: Message): Mail {
  if (message.type === 'TimerFired') return { timer: (message as TimerFired).serial };
  if (message.type === 'Restarted') return { restarted: true };
  if (message.type === 'Refused') {
    const { command, reason } = message as Refused;
    return { refused: { command: bytesOf(protocol.command, command), reason } };
  }
  return protocol.note.messageTypes?.includes(message.type)
    ? { note: bytesOf(protocol.note, message) }
    : { observation: bytesOf(protocol.observation, message) };
}

export function decodeMail(
  protocol: Protocol,
  { observation, note, refused, timer }: Mail,
): Message {
  if (observation) return protocol.observation.decode(observation);
  if (note) return protocol.note.decode(note);
  if (refused) {
    return {
      type: 'Refused',
      command: protocol.command.decode(refused.command),
      reason: refused.reason,
    } as Refused;
  }
  return timer === undefined
    ? { type: 'Restarted' }
    : ({ type: 'TimerFired', serial: timer } as Message);
}

export function encodeOutput(protocol: Protocol, output: TurnOutput, strict: boolean): TurnResult {
  const encode = (codec: MessageCodec, message: Message): Uint8Array =>
    bytesOf(codec, strict ? throughCodec(codec, message) : message);
  return {
    commands: output.commands.map((command) => encode(protocol.command, command)),
    notes: output.notes.map(({ to, note }) => ({ to, note: encode(protocol.note, note) })),
    timers: output.timers as TurnResult['timers'],
    checkpoint: NO_BYTES,
  };
}

/** Decodes a host's result of a turn. Throws if a message is malformed or a timer out of range. */
export function decodeOutput(
  protocol: Protocol,
  { commands, notes, timers }: TurnResult,
): TurnOutput {
  for (const { serial, delayMicros = 0 } of timers) {
    if (serial + delayMicros > 2 ** 52) throw new Error(`timer ${serial} is out of range`);
  }
  return {
    commands: commands.map((bytes) => protocol.command.decode(bytes)),
    notes: notes.map(({ to, note }) => ({ to, note: protocol.note.decode(note) })),
    timers: [...timers],
  };
}

export const NO_BYTES: Uint8Array = Buffer.alloc(0);

export function encodeCheckpoint(checkpoint: Checkpoint): Uint8Array {
  return encodePlainData(checkpoint, 'actor');
}

export function decodeCheckpoint(bytes: Uint8Array): Checkpoint {
  return decodePlainData(bytes) as Checkpoint;
}

export function bytesOf(codec: MessageCodec, message: Message): Uint8Array {
  scratch.length = 0;
  codec.write(scratch, message);
  return Buffer.from(scratch.bytes());
}
