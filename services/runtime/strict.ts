/** The checks of `--strict`. They find what would break once a run is distributed or saved. */
import { inspect, isDeepStrictEqual } from 'node:util';
import type { Message } from '../../proto/message.ts';
import { MalformedMessage } from '../codec/encoder.ts';
import type { MessageCodec } from '../codec/protocol.ts';

/**
 * Returns a copy of the message that has been encoded and decoded, so the recipient shares nothing
 * with the sender. Throws `MalformedMessage` if the copy differs.
 */
export function throughCodec(codec: MessageCodec, message: Message): Message {
  const copy = codec.roundTrip(message);
  if (isDeepStrictEqual(copy, message)) return copy;
  const show = (value: Message): string => inspect(value, { breakLength: Infinity, depth: 4 });
  throw new MalformedMessage(`${show(message)} would arrive as ${show(copy)}`);
}

/**
 * Whether `--strict` swaps state for a copy after this many turns or instants. It does so after the
 * 1st, 2nd, 4th, 8th…, which keeps the cost small.
 */
export function isCheckpoint(count: number): boolean {
  return Number.isInteger(Math.log2(count));
}
