import type protobuf from 'protobufjs';
import { decode } from './decoder.ts';
import { layoutOf } from './layout.ts';

/** A message to be encoded, in which any field may be left out and is then read as its default. */
export type Draft<Whole> = { readonly [Key in keyof Whole]?: Whole[Key] | undefined };

/**
 * Encodes and decodes one type of network message. The bytes are not part of any digest, so they
 * need not be canonical.
 */
export interface MessageFormat<Whole> {
  encode(this: void, message: Draft<Whole>): Buffer;
  decode(this: void, bytes: Uint8Array): Whole;
}

export function messageFormatOf<Whole>(root: protobuf.Root, name: string): MessageFormat<Whole> {
  const type = root.lookupType(name);
  const layout = layoutOf(type);
  return {
    encode: (message) => type.encode(message).finish() as Buffer,
    decode: (bytes) => decode(layout, bytes) as Whole,
  };
}
