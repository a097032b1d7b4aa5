/** Follows cause and effect, so that a failure can show the chain of messages that led to it. */
import type { Message } from '../../proto/message.ts';
import { isFaulty, isFirstSending, isHandedOver, PLANT, type Envelope } from './envelope.ts';

/** A chain is cut back to the shorter length on reaching the longer, which bounds the memory. */
const [KEPT_LINKS, MAX_LINKS] = [16, 64];
const KEPT_FAULTS = 6;

interface Link {
  readonly envelope: Envelope;
  readonly serial: number;
  readonly cause: Link | undefined;
  readonly depth: number;
}

export class Tracer {
  /** The last entries that show a fault at work. */
  readonly faults: Envelope[] = [];
  /** Of whatever happens now. */
  #cause: Link | undefined;
  #serial = 0;
  /** Of pending plant events and timers, and of messages on their way. */
  readonly #causes = new WeakMap<object, Link | undefined>();
  /** By actor: its last mail, and the last message to or from it but for timers. */
  readonly #lastMail = new Map<string, Link>();
  readonly #lastWord = new Map<string, Link>();
  /** The causes of the turns of this round. */
  #turns = new Map<string, Link | undefined>();
  /** What the plant was told and said in the latest instant at which it did either. */
  #atPlant: Link[] = [];

  scheduled(pending: object): void {
    this.#causes.set(pending, this.#cause);
  }

  firing(pending: object): void {
    this.#cause = this.#causes.get(pending);
  }

  beginRound(actors: readonly string[]): void {
    this.#turns = new Map(actors.map((actor) => [actor, this.#lastMail.get(actor)]));
  }

  /** Before each output of a turn. It is put down to the last message of the turn's mail. */
  actingFor(actor: string): void {
    this.#cause = this.#turns.get(actor);
  }

  passed(envelope: Envelope): void {
    const { channel, sender, recipient, message, timeMicros } = envelope;
    if (isFaulty(envelope) && this.faults.push(envelope) > KEPT_FAULTS) this.faults.shift();
    if (channel === 'ack') return;

    const link = this.#link(envelope, this.#causeOf(envelope, message));
    if (isFirstSending(envelope) && envelope.passage) this.#causes.set(message, link);
    if (channel === 'fault' || (channel === 'command' && isHandedOver(envelope))) {
      this.#cause = link;
    }
    if (isHandedOver(envelope)) this.#lastMail.set(recipient, link);
    if (channel === 'timer') return;

    this.#lastWord.set(sender, link).set(recipient, link);
    if (sender !== PLANT && recipient !== PLANT) return;
    if (this.#atPlant[0]?.envelope.timeMicros !== timeMicros) this.#atPlant = [];
    if (this.#atPlant.push(link) > KEPT_LINKS) this.#atPlant.shift();
  }

  /** Oldest first: what led to these actors' last messages, or else to the plant's last change. */
  chainTo(actors: readonly string[]): Envelope[] {
    const heads = actors.flatMap((actor) => this.#lastWord.get(actor) ?? []);
    const links = new Map<number, Envelope>();
    for (const head of heads.length > 0 ? heads : this.#atPlant) {
      for (let link: Link | undefined = head; link; link = link.cause) {
        links.set(link.serial, link.envelope);
      }
    }
    return [...links]
      .sort(([a], [b]) => a - b)
      .slice(-KEPT_LINKS)
      .map(([, envelope]) => envelope);
  }

  #causeOf(envelope: Envelope, message: Message): Link | undefined {
    if (envelope.channel === 'fault') return undefined;
    if (envelope.channel === 'restart') return this.#lastWord.get(envelope.recipient);
    if (!isFirstSending(envelope)) return this.#causes.get(message);
    // One turn of a polling timer says as much as a thousand.
    const isPolling = envelope.channel === 'timer' && this.#cause?.envelope.channel === 'timer';
    return isPolling ? this.#cause!.cause : this.#cause;
  }

  #link(envelope: Envelope, whole: Link | undefined): Link {
    const cause = whole && whole.depth >= MAX_LINKS ? shortened(whole, KEPT_LINKS) : whole;
    return { envelope, serial: this.#serial++, cause, depth: (cause?.depth ?? 0) + 1 };
  }
}

function shortened(link: Link, depth: number): Link {
  return { ...link, depth, cause: depth > 1 ? shortened(link.cause!, depth - 1) : undefined };
}
