import { appended, NOTHING } from '../../controllers/core/short-list.ts';
import type { Message } from '../../proto/message.ts';
import { MalformedMessage } from '../codec/encoder.ts';
import type { Protocol } from '../codec/protocol.ts';
import { isHandedOver, PLANT, type Envelope } from './envelope.ts';
import type { Journal } from './journal.ts';
import type { TurnRequest } from './link.ts';
import { throughCodec } from './strict.ts';

const REMEMBERED_MESSAGES = 8;

interface Mailbox {
  readonly actor: number;
  /** The messages for the actor's next turn, or null if it has no turn coming. */
  mail: readonly Message[] | null;
  /** A ring of the last envelopes to and from the actor. */
  readonly recent: Envelope[];
  seen: number;
}

/** Every message passes through here: it is journalled, then held for its recipient's next turn. */
export class PostOffice {
  readonly #journal: Journal;
  /** The codecs that each message is copied through. Set only under `--strict`. */
  readonly #codecs: Protocol | undefined;
  readonly #mailboxes = new Map<string, Mailbox>();
  /** The mailboxes of the actors that have a turn coming, in actor order. */
  #filled: Mailbox[] = [];

  constructor(actors: readonly string[], journal: Journal, codecs: Protocol | undefined) {
    this.#journal = journal;
    this.#codecs = codecs;
    actors.forEach((name, actor) => {
      this.#mailboxes.set(name, { actor, mail: null, recent: [], seen: 0 });
    });
  }

  get hasMail(): boolean {
    return this.#filled.length > 0;
  }

  /** Gives every actor a first turn, with or without mail, in which its chart starts. */
  wakeAll(): void {
    this.#filled = [...this.#mailboxes.values()];
    for (const mailbox of this.#filled) mailbox.mail = [];
  }

  discard(actor: string): void {
    const mailbox = this.#mailboxes.get(actor)!;
    mailbox.mail = null;
    this.#filled = this.#filled.filter((other) => other !== mailbox);
  }

  /**
   * Journals a message and, if it is delivered to an actor, puts it in the mailbox. Returns the
   * message as its recipient gets it. The caller must hand a command to the plant itself.
   */
  post(envelope: Envelope): Message {
    const { channel, sender, recipient } = envelope;
    if (channel === 'fault' || channel === 'ack' || channel === 'input') {
      this.#journal.append(envelope);
      return envelope.message;
    }
    const mailbox = channel === 'command' ? null : this.#mailboxes.get(recipient);
    let { message } = envelope;
    try {
      if (mailbox === undefined) {
        throw new MalformedMessage(`${message?.type} is for "${recipient}", who is no actor`);
      }
      if (this.#codecs && channel in this.#codecs) {
        message = throughCodec(this.#codecs[channel as keyof Protocol], message);
      }
      this.#journal.append(envelope);
    } catch (error) {
      if (error instanceof MalformedMessage) error.sender = sender;
      throw error;
    }

    if (sender !== PLANT && sender !== recipient) remember(this.#mailboxes.get(sender)!, envelope);
    if (mailbox) remember(mailbox, envelope);
    if (mailbox && isHandedOver(envelope)) {
      if (!mailbox.mail) this.#insertFilled(mailbox);
      mailbox.mail = appended(mailbox.mail ?? NOTHING, message);
    }
    return message;
  }

  /** Empties the mailboxes into turn requests, in actor order or shuffled by the random source. */
  collect(shuffle?: () => number): TurnRequest[] {
    const filled = this.#filled;
    const requests = filled.map(empty);
    while (filled.length > 0) filled.pop();
    for (let left = requests.length; shuffle && left > 1; left--) {
      requests.push(...requests.splice(Math.floor(shuffle() * left), 1));
    }
    return requests;
  }

  /** Returns the last few messages to and from an actor, oldest first. */
  lastMessages(actor: string): Envelope[] {
    const { recent, seen } = this.#mailboxes.get(actor)!;
    const oldest = seen % REMEMBERED_MESSAGES;
    return [...recent.slice(oldest), ...recent.slice(0, oldest)];
  }

  /**
   * Inserts a mailbox into `#filled` in actor order. Few actors have mail in a round, and calling
   * `sort` on them would cost more than their turns.
   */
  #insertFilled(mailbox: Mailbox): void {
    const filled = this.#filled;
    let at = filled.length;
    for (; at > 0 && filled[at - 1]!.actor > mailbox.actor; at--) filled[at] = filled[at - 1]!;
    filled[at] = mailbox;
  }
}

function empty(mailbox: Mailbox): TurnRequest {
  const request = { actor: mailbox.actor, mail: mailbox.mail! };
  mailbox.mail = null;
  return request;
}

function remember(mailbox: Mailbox, envelope: Envelope): void {
  mailbox.recent[mailbox.seen++ % REMEMBERED_MESSAGES] = envelope;
}
