/** The encoder and the decoder, each held against protobufjs. */
import fc from 'fast-check';
import protobuf from 'protobufjs';
import { expect, test } from 'vitest';
import { Codec } from '../../../services/codec/protocol.ts';
import { WireWriter } from '../../../services/codec/wire-writer.ts';

function unionWith(moreFields = '') {
  const { root } = protobuf.parse(`
    syntax = "proto3";
    message Union { oneof member { All all = 300; } }
    message Inner { string text = 1; }
    message All {
      string text = 1; uint32 small = 2; uint64 large = 3; sint64 signed = 4; bool flag = 5;
      double real = 6; Inner inner = 7; bytes raw = 8; optional uint64 perhaps = 9;
      repeated Inner list = 20; repeated uint32 numbers = 21; ${moreFields}
    }`);
  return root.resolveAll().lookupType('Union');
}

const union = unionWith();
const codec = new Codec(union);
const text = fc.string({ unit: 'grapheme', maxLength: 200, size: 'max' });
const messages = fc.record({
  text,
  small: fc.nat(2 ** 32 - 1),
  large: fc.maxSafeNat(),
  signed: fc.maxSafeInteger(),
  flag: fc.boolean(),
  real: fc.double().map((value) => value + 0),
  inner: fc.record({ text }),
  raw: fc.uint8Array().map((bytes) => Buffer.from(bytes)),
  perhaps: fc.option(fc.nat(1), { nil: undefined }),
  list: fc.array(fc.record({ text: fc.string() })),
  numbers: fc.array(fc.nat()),
});

test('protobufjs reads whatever the encoder writes', () => {
  fc.assert(
    fc.property(messages, (fields) => {
      const writer = new WireWriter();
      codec.write(writer, { type: 'All', ...fields });
      const read = union.toObject(union.decode(writer.bytes()), { defaults: true, longs: Number });
      expect(read.all).toEqual(fields);
    }),
  );
});

test('the decoder reads whatever protobufjs writes, and passes over fields that it does not know', () => {
  const later = unionWith('string note = 10; fixed32 code = 400;');
  fc.assert(
    fc.property(messages, (fields) => {
      const bytes = later.encode({ all: { ...fields, note: 'new', code: 7 } }).finish();
      expect(codec.decode(bytes)).toEqual({ type: 'All', ...fields });
    }),
  );
});

test('a message that is cut short is an error', () => {
  fc.assert(
    fc.property(messages, fc.nat(), (all, cut) => {
      const bytes = union.encode({ all }).finish();
      expect(() => codec.decode(bytes.subarray(0, cut % bytes.length))).toThrow();
    }),
  );
});
