import type { Envelope } from '../../runtime/envelope.ts';

/** All that is given must fit. */
export interface MessageFilter {
  /** Sender or recipient. */
  readonly actor?: string | undefined;
  readonly tote?: string | undefined;
  readonly order?: string | undefined;
  /** A type of message, or any name that a message holds. */
  readonly about?: string | undefined;
}

export function fits(
  { sender, recipient, message }: Envelope,
  { actor, tote, order, about }: MessageFilter,
): boolean {
  return (
    (actor === undefined || actor === sender || actor === recipient) &&
    (tote === undefined || mentions(message, tote, /tote|transfers|target/i)) &&
    (order === undefined || mentions(message, order, /order|target/i)) &&
    (about === undefined || mentions(message, about, /^(?!serial$)/))
  );
}

/** Under a field with such a name, because an order and a resource may have one number. */
function mentions(value: unknown, name: string, fields: RegExp, field = ''): boolean {
  if (typeof value !== 'object' || value === null) {
    return String(value) === name && fields.test(field);
  }
  return Object.entries(value).some(([key, inner]) =>
    mentions(inner, name, fields, key === 'id' || Array.isArray(value) ? field : key),
  );
}
