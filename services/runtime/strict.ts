/** The checks of `--strict`. They find what would break once a run is distributed or saved. */
import { inspect, isDeepStrictEqual } from 'node:util';
import type { Message } from '../../proto/message.ts';
import { MalformedMessage } from '../codec/encoder.ts';
import type { MessageCodec } from '../codec/protocol.ts';

/** The recipient gets a copy that has been through the codec, and so shares nothing. */
export function throughCodec(codec: MessageCodec, message: Message): Message {
  const copy = codec.roundTrip(message);
  if (isDeepStrictEqual(copy, message)) return copy;
  const show = (value: Message): string => inspect(value, { breakLength: Infinity, depth: 4 });
  throw new MalformedMessage(`${show(message)} would arrive as ${show(copy)}`);
}

/** State is swapped for a copy after the 1st, 2nd, 4th, 8th… use, which keeps the cost small. */
export function isCheckpoint(count: number): boolean {
  return Number.isInteger(Math.log2(count));
}
