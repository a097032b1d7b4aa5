import type protobuf from 'protobufjs';
import { decode } from './decoder.ts';
import { layoutOf } from './layout.ts';

/** What is left out is sent as its default. */
export type Draft<Whole> = { readonly [Key in keyof Whole]?: Whole[Key] | undefined };

/** One type of message that crosses a network and is no part of a digest. */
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
