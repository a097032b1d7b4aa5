/** A message may be larger than the broker's payload limit, so it goes in frames. */
import type { NatsConnection } from '@nats-io/transport-node';
import { MAX_MESSAGE_BYTES } from '../wire.ts';

/** The flags in the first byte of a frame. A message's only frame is both `first` and `last`. */
export const FRAME = {
  first: 1,
  last: 2,
  /** From the run: is my request still being worked on? A host that is idle sends it back. */
  probe: 4,
  /** From the run: the session is over. From the host: it knows no such session. */
  end: 8,
} as const;

export function publishFrames(
  connection: NatsConnection,
  subject: string,
  bytes: Uint8Array,
  reply?: string,
): void {
  const size = (connection.info?.max_payload ?? 2 ** 20) - 1;
  for (let start = 0; start === 0 || start < bytes.length; start += size) {
    const part = bytes.subarray(start, start + size);
    const frame = Buffer.allocUnsafe(part.length + 1);
    frame[0] = (start === 0 ? FRAME.first : 0) | (start + size >= bytes.length ? FRAME.last : 0);
    frame.set(part, 1);
    connection.publish(subject, frame, { reply });
  }
}

/** Joins the frames of one sender. */
export class FrameAssembler {
  #parts: Uint8Array[] = [];
  #bytes = 0;

  /**
   * Takes a frame, and returns the whole message if this is its last, or else `undefined`. A
   * message whose first frame was lost, or which is over the size limit, is never returned.
   */
  add(frame: Uint8Array): Uint8Array | undefined {
    const [kind = 0] = frame;
    if (kind & FRAME.first) [this.#parts, this.#bytes] = [[], 0];
    else if (this.#parts.length === 0) return undefined;

    this.#parts.push(frame.subarray(1));
    this.#bytes += frame.length - 1;
    if (this.#bytes > MAX_MESSAGE_BYTES) this.#parts = [];
    return kind & FRAME.last && this.#parts.length > 0
      ? Buffer.concat(this.#parts.splice(0))
      : undefined;
  }
}
