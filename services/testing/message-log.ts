import type { Message, OfType } from '../../proto/message.ts';
import { fits, type MessageFilter } from '../run/recording/filter.ts';
import { isFirstSending, type Envelope } from '../runtime/envelope.ts';
import { describeEnvelope, isTelling } from '../runtime/transcript.ts';
import type { Duration } from '../scenario/faults.ts';
import { InputError } from '../text/errors.ts';
import { parseDuration } from '../text/parse-duration.ts';

/** The messages that have been sent in a test, with ways to query them. */
export class MessageLog<Command extends Message> {
  /** @internal */
  protected readonly envelopes: Envelope[] = [];

  /**
   * Returns the commands sent so far, in order, whether or not they were delivered or accepted.
   * With a type, it returns only the commands of that type.
   */
  commands(): Command[];
  commands<Type extends Command['type']>(type: Type): OfType<Command, Type>[];
  commands(type?: string): Message[] {
    return this.sent('command').filter((command) => (type ?? command.type) === command.type);
  }

  /** Returns the messages as text, a line for each, to read or to compare with a snapshot. */
  transcript(filter: MessageFilter = {}): string {
    const { envelopes } = this;
    const shown = envelopes.filter(
      (envelope, index) => isTelling(envelopes, index) && fits(envelope, filter),
    );
    return shown.map(describeEnvelope).join('\n');
  }

  protected sent(channel: Envelope['channel'], from = 0): Message[] {
    return this.envelopes
      .slice(from)
      .flatMap((envelope) =>
        envelope.channel === channel && isFirstSending(envelope) ? envelope.message : [],
      );
  }
}

export function microsOf(duration: Duration): number {
  const micros = parseDuration(duration);
  if (micros !== undefined) return micros;
  throw new InputError(
    `${JSON.stringify(duration)} is not a duration such as 90, "2 min" or "1.5h".`,
  );
}
