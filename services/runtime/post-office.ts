import type { Message } from '../../proto/message.ts';
import type { TurnRequest } from '../links/link.ts';
import { MalformedMessage } from './encoder.ts';
import { PLANT, type Envelope } from './envelope.ts';
import type { Journal } from './journal.ts';
import type { Protocol } from './protocol.ts';
import { throughCodec } from './strict.ts';

const REMEMBERED_MESSAGES = 8;

interface Mailbox {
  readonly actor: number;
  /** Null when the actor has no turn coming. */
  mail: Message[] | null;
  /** A ring of the last envelopes to and from the actor. */
  readonly recent: Envelope[];
  seen: number;
}

/** Every message passes through here: it is journalled, then held for its recipient's next turn. */
export class PostOffice {
  messages = 0;
  readonly #journal: Journal;
  /** Only under `--strict`. */
  readonly #codecs: Protocol | undefined;
  readonly #mailboxes = new Map<string, Mailbox>();
  #filled: Mailbox[];

  constructor(actors: readonly string[], journal: Journal, codecs: Protocol | undefined) {
    this.#journal = journal;
    this.#codecs = codecs;
    // Everybody has a first turn, with or without mail, in which their chart starts.
    this.#filled = actors.map((name, actor) => {
      const mailbox = { actor, mail: [], recent: [], seen: 0 };
      this.#mailboxes.set(name, mailbox);
      return mailbox;
    });
  }

  get hasMail(): boolean {
    return this.#filled.length > 0;
  }

  /** Returns the message as its recipient gets it. Handing over a command is up to the caller. */
  post(envelope: Envelope): Message {
    const { channel, sender, recipient } = envelope;
    const mailbox = channel === 'command' ? null : this.#mailboxes.get(recipient);
    if (mailbox === undefined) {
      throw new MalformedMessage(
        `${envelope.message?.type} is for "${recipient}", who is no actor`,
      );
    }
    const message =
      this.#codecs && channel !== 'timer' && channel !== 'refusal'
        ? throughCodec(this.#codecs[channel], envelope.message)
        : envelope.message;
    this.#journal.append(envelope);
    this.messages++;

    if (sender !== PLANT && sender !== recipient) remember(this.#mailboxes.get(sender)!, envelope);
    if (mailbox) {
      remember(mailbox, envelope);
      if (!mailbox.mail) this.#filled.push(mailbox);
      (mailbox.mail ??= []).push(message);
    }
    return message;
  }

  /** Empties the mailboxes, in actor order. */
  collect(): TurnRequest[] {
    const filled = this.#filled;
    this.#filled = [];
    if (filled.length > 1) filled.sort((a, b) => a.actor - b.actor);
    return filled.map((mailbox) => {
      const request = { actor: mailbox.actor, mail: mailbox.mail! };
      mailbox.mail = null;
      return request;
    });
  }

  /** Oldest first. */
  lastMessages(actor: string): Envelope[] {
    const { recent, seen } = this.#mailboxes.get(actor)!;
    const oldest = seen % REMEMBERED_MESSAGES;
    return [...recent.slice(oldest), ...recent.slice(0, oldest)];
  }
}

function remember(mailbox: Mailbox, envelope: Envelope): void {
  mailbox.recent[mailbox.seen++ % REMEMBERED_MESSAGES] = envelope;
}
