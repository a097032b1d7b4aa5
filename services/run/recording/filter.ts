import type { Envelope } from '../../runtime/envelope.ts';

/** Selects journal entries. An entry must match every field that is set. */
export interface MessageFilter {
  /** The name of the sender or of the recipient. */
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

/**
 * Whether a value holds `name` in a field whose name matches `fields`. The field matters because an
 * order and a resource may have the same number.
 */
function mentions(value: unknown, name: string, fields: RegExp, field = ''): boolean {
  if (typeof value !== 'object' || value === null) {
    return String(value) === name && fields.test(field);
  }
  return Object.entries(value).some(([key, inner]) =>
    mentions(inner, name, fields, key === 'id' || Array.isArray(value) ? field : key),
  );
}
