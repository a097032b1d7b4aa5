import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import protobuf from 'protobufjs';
import type { Message } from '../../proto/message.ts';
import { PACKAGE_ROOT } from '../system/package-root.ts';
import { decode } from './decoder.ts';
import { encoderOf, MalformedMessage, type Encoder } from './encoder.ts';
import { layoutOf, type Layout } from './layout.ts';
import { tagOf, WIRE_TYPE, WireWriter } from './wire-writer.ts';

/** The messages of one plant kind. */
export interface Protocol {
  readonly command: MessageCodec;
  readonly observation: MessageCodec;
  readonly note: MessageCodec;
}

export interface MessageCodec {
  /**
   * The union's full protobuf name, such as `acme.v1.LiftCommand`. Empty if the plant kind has no
   * such messages.
   */
  readonly typeName: string;
  /** The message types that the codec accepts. Absent if it accepts any, as the JSON codec does. */
  readonly messageTypes?: readonly string[];
  write(writer: WireWriter, message: Message): void;
  decode(bytes: Uint8Array): Message;
  /** Encodes and decodes a message, and so returns what a recipient across a network would get. */
  roundTrip(message: Message): Message;
}

/** Returns the text of one of the files in proto/twinyard/v1. */
export function readProtoFile(name: string): string {
  return readFileSync(join(PACKAGE_ROOT, 'proto/twinyard/v1', name), 'utf8');
}

/** Parses one of the files in proto/twinyard/v1. */
export function loadProtoFile(name: string): protobuf.Root {
  return protobuf.parse(readProtoFile(name)).root;
}

/**
 * Builds a protocol from the unions `<prefix>Command`, `<prefix>Observation` and, if there is one,
 * `<prefix>Note`.
 */
export function protocolOf(root: protobuf.Root, prefix: string): Protocol {
  const notes = root.resolveAll().lookup(`${prefix}Note`) as protobuf.Type | null;
  return {
    command: new Codec(root.lookupType(`${prefix}Command`)),
    observation: new Codec(root.lookupType(`${prefix}Observation`)),
    note: new Codec(notes ?? new protobuf.Type(`${prefix}Note`)),
  };
}

interface Member {
  readonly tag: number;
  readonly layout: Layout;
  /** The member's encoder, which is generated on first use. */
  encode: Encoder | undefined;
}

/** Translates between `{ type, …fields }` objects and a protobuf message that is one `oneof`. */
export class Codec implements MessageCodec {
  readonly #union: protobuf.Type;
  readonly #members = new Map<string, Member>();
  readonly #layout: Layout;
  readonly #scratch = new WireWriter();

  constructor(union: protobuf.Type) {
    this.#union = union;
    this.#layout = layoutOf(union);
    for (const field of union.fieldsArray) {
      const member = field.resolvedType as protobuf.Type;
      const tag = tagOf(field.id, WIRE_TYPE.delimited);
      this.#members.set(member.name, { tag, layout: layoutOf(member), encode: undefined });
    }
  }

  get typeName(): string {
    return this.#members.size > 0 ? this.#union.fullName.slice(1) : '';
  }

  get messageTypes(): string[] {
    return [...this.#members.keys()];
  }

  write(writer: WireWriter, message: Message): void {
    const member = this.#members.get(message?.type);
    if (!member) {
      const known = this.messageTypes.join(', ');
      throw new MalformedMessage(`${message?.type} is not a ${this.#union.name} (${known})`);
    }
    (member.encode ??= encoderOf(member.layout))(writer, member.tag, message);
  }

  decode(bytes: Uint8Array): Message {
    const [entry] = Object.entries(decode(this.#layout, bytes));
    if (!entry) throw new MalformedMessage(`the bytes hold no known ${this.#union.name}`);
    return Object.assign({ type: this.#union.fields[entry[0]]!.resolvedType!.name }, entry[1]);
  }

  roundTrip(message: Message): Message {
    this.#scratch.length = 0;
    this.write(this.#scratch, message);
    return this.decode(this.#scratch.bytes());
  }
}
