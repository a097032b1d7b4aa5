import type { IncomingMessage } from 'node:http';
import { MAX_MESSAGE_BYTES } from './message.ts';

/** Reads an HTTP body. Returns `undefined` if it is longer than `MAX_MESSAGE_BYTES`. */
export async function readBody(stream: IncomingMessage): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  let length = 0;
  if (Number(stream.headers['content-length']) > MAX_MESSAGE_BYTES) return undefined;
  for await (const chunk of stream.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    length += chunk.length;
    if (length > MAX_MESSAGE_BYTES) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
