/** Follows cause and effect, so that a failure can show the chain of messages that led to it. */
import type { Message } from '../../proto/message.ts';
import { isFaulty, isFirstSending, isHandedOver, PLANT, type Envelope } from './envelope.ts';

/** A chain that reaches `MAX_LINKS` is cut back to `KEPT_LINKS`, which bounds the memory. */
const [KEPT_LINKS, MAX_LINKS] = [16, 64];
const KEPT_FAULTS = 6;

interface CauseLink {
  readonly envelope: Envelope;
  readonly serial: number;
  readonly cause: CauseLink | undefined;
  readonly depth: number;
}

export class Tracer {
  /** The last entries that show a fault at work. */
  readonly faults: Envelope[] = [];
  /** The cause of whatever is happening now. */
  #cause: CauseLink | undefined;
  #serial = 0;
  /** The cause of each pending plant event, timer and message in transit, keyed by that object. */
  readonly #causes = new WeakMap<object, CauseLink | undefined>();
  /**
   * The last message delivered to each actor, by name. `#lastMessage` has the last one to or from
   * each actor, not counting timers.
   */
  readonly #lastMail = new Map<string, CauseLink>();
  readonly #lastMessage = new Map<string, CauseLink>();
  /** The cause of each turn of the current round, by actor name. */
  #turns = new Map<string, CauseLink | undefined>();
  /** The messages to and from the plant in the latest instant that had any. */
  #atPlant: CauseLink[] = [];

  scheduled(pending: object): void {
    this.#causes.set(pending, this.#cause);
  }

  firing(pending: object): void {
    this.#cause = this.#causes.get(pending);
  }

  beginRound(actors: readonly string[]): void {
    this.#turns = new Map(actors.map((actor) => [actor, this.#lastMail.get(actor)]));
  }

  /**
   * Call before applying each output of a turn. Its cause is the last message of the turn's mail.
   */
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

    this.#lastMessage.set(sender, link).set(recipient, link);
    if (sender !== PLANT && recipient !== PLANT) return;
    if (this.#atPlant[0]?.envelope.timeMicros !== timeMicros) this.#atPlant = [];
    if (this.#atPlant.push(link) > KEPT_LINKS) this.#atPlant.shift();
  }

  /**
   * Returns the messages that led to these actors' last messages, oldest first. If they have none,
   * returns those that led to the plant's last messages.
   */
  chainTo(actors: readonly string[]): Envelope[] {
    const heads = actors.flatMap((actor) => this.#lastMessage.get(actor) ?? []);
    const links = new Map<number, Envelope>();
    for (const head of heads.length > 0 ? heads : this.#atPlant) {
      for (let link: CauseLink | undefined = head; link; link = link.cause) {
        links.set(link.serial, link.envelope);
      }
    }
    return [...links]
      .sort(([a], [b]) => a - b)
      .slice(-KEPT_LINKS)
      .map(([, envelope]) => envelope);
  }

  #causeOf(envelope: Envelope, message: Message): CauseLink | undefined {
    if (envelope.channel === 'fault') return undefined;
    if (envelope.channel === 'restart') return this.#lastMessage.get(envelope.recipient);
    if (!isFirstSending(envelope)) return this.#causes.get(message);
    // A timer that was set by a timer replaces it in the chain, so polling takes only one link.
    const isPolling = envelope.channel === 'timer' && this.#cause?.envelope.channel === 'timer';
    return isPolling ? this.#cause!.cause : this.#cause;
  }

  #link(envelope: Envelope, whole: CauseLink | undefined): CauseLink {
    const cause = whole && whole.depth >= MAX_LINKS ? shortened(whole, KEPT_LINKS) : whole;
    return { envelope, serial: this.#serial++, cause, depth: (cause?.depth ?? 0) + 1 };
  }
}

function shortened(link: CauseLink, depth: number): CauseLink {
  return { ...link, depth, cause: depth > 1 ? shortened(link.cause!, depth - 1) : undefined };
}
