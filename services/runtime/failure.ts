/** Why a run failed, put so that an engineer can act on it. */
import { toSeconds } from '../../proto/time.ts';
import { messageOf } from '../system/environment-error.ts';
import { formatClock } from '../text/format.ts';
import { userFrames } from '../text/user-frames.ts';
import type { Violation } from './checker.ts';
import type { Envelope } from './envelope.ts';
import type { Exchange } from './exchange.ts';
import { TurnError, type ActorStatus, type Link } from './link.ts';
import type { PostOffice } from './post-office.ts';
import type { Tracer } from './tracer.ts';
import { describeEnvelope } from './transcript.ts';
import type { Stall } from './watchdog.ts';

const MAX_LINES = 16;

export interface Failure {
  readonly kind:
    'stall' | 'livelock' | 'controller-error' | 'plant-error' | 'invariant' | 'expectation';
  readonly timeSeconds: number;
  /** The names of the actors that threw, kept each other busy, or are waiting. */
  readonly actors: readonly string[];
  /** The name of the invariant that does not hold, if `kind` is `invariant`. */
  readonly invariant?: string;
  /** The explanation of the failure, in several lines, for a person to read. */
  readonly message: string;
}

/** An actor's name and status at the moment the run fails. */
interface NamedStatus extends ActorStatus {
  readonly name: string;
}

/** Gathers the evidence of a run that has failed. */
export class FailureAnalyzer {
  readonly #names: readonly string[];
  readonly #link: Link;
  readonly #post: PostOffice;
  readonly #tracer: Tracer | undefined;

  constructor({ names, post, tracer }: Exchange, link: Link) {
    this.#names = names;
    this.#link = link;
    this.#post = post;
    this.#tracer = tracer;
  }

  /**
   * Explains an error thrown in an instant. A `TurnError` is a controller's, any other the plant's.
   */
  ofError(timeMicros: number, error: unknown): Failure {
    const clock = formatClock(timeMicros);
    if (!(error instanceof TurnError)) {
      const lines = [
        `The plant failed at ${clock}: ${messageOf(error)}`,
        ...indent(userFrames(error)),
      ];
      return this.#failure('plant-error', timeMicros, [], lines);
    }
    const actor = this.#statusOf(error.actor);
    return this.#failure(
      'controller-error',
      timeMicros,
      [actor],
      [
        `Controller ${actor.name} failed at ${clock} in state ${actor.state}: ${messageOf(error.cause)}`,
        ...indent(userFrames(error.cause)),
        ...this.#lastMessagesOf(actor),
      ],
    );
  }

  ofLivelock(timeMicros: number, rounds: number, busy: readonly number[]): Failure {
    const actors = busy.toSorted((a, b) => a - b).map((actor) => this.#statusOf(actor));
    const names = actors.map(({ name, state }) => `${name} (${state})`).join(', ') || 'the plant';
    return this.#failure('livelock', timeMicros, actors, [
      `Livelock at ${formatClock(timeMicros)}: the clock has not moved in ${rounds} rounds. ` +
        `Still busy: ${names}.`,
      ...actors.slice(0, 2).flatMap((actor) => this.#lastMessagesOf(actor)),
    ]);
  }

  ofStall(
    { sinceMicros, isBusy }: Stall,
    work: readonly string[],
    lastRefusal: Envelope | undefined,
  ): Failure {
    // If no actor says what it waits for, all are shown: their states are the best clue there is.
    const actors = this.#names.map((_, actor) => this.#statusOf(actor));
    const waiting = actors.filter((actor) => actor.waitsFor !== undefined);
    const shown = waiting.length > 0 ? waiting : actors;
    const symptom = isBusy
      ? 'none of it gets done, though the plant is busy'
      : 'the plant does nothing more';
    return this.#failure('stall', sinceMicros, shown, [
      `The run stalled at ${formatClock(sinceMicros)}: work is left, and ${symptom}.`,
      'Who waits for what:',
      ...indent(
        shown.map(
          ({ name, state, waitsFor }) => `${name} (${state}) waits for ${waitsFor ?? 'a message'}`,
        ),
      ),
      'Work left:',
      ...indent(work),
      ...section('The last refused command:', lastRefusal ? [lastRefusal] : []),
    ]);
  }

  ofDeadlock(timeMicros: number, sentences: readonly string[]): Failure {
    return this.#failure(
      'stall',
      timeMicros,
      [],
      [`Deadlock at ${formatClock(timeMicros)}:`, ...indent(sentences)],
    );
  }

  ofViolation(timeMicros: number, { invariant, lines: [reason, ...frames] }: Violation): Failure {
    const headline = `The invariant "${invariant}" fails at ${formatClock(timeMicros)}: ${reason}`;
    return {
      ...this.#failure('invariant', timeMicros, [], [headline, ...indent(frames)]),
      invariant,
    };
  }

  #failure(
    kind: Failure['kind'],
    timeMicros: number,
    statuses: readonly NamedStatus[],
    lines: readonly string[],
  ): Failure {
    const actors = statuses.map(({ name }) => name);
    const message = [
      ...lines,
      ...section('The chain of messages that led to it:', this.#tracer?.chainTo(actors)),
      ...section('The last faults:', this.#tracer?.faults),
    ].join('\n');
    return { kind, timeSeconds: toSeconds(timeMicros), actors, message };
  }

  #statusOf(actor: number): NamedStatus {
    return { name: this.#names[actor]!, ...this.#link.status(actor) };
  }

  #lastMessagesOf({ name }: NamedStatus): string[] {
    const envelopes = this.#post.lastMessages(name);
    if (envelopes.length === 0) return [`${name} has had no messages.`];
    return section(`The last messages of ${name}:`, envelopes);
  }
}

function section(title: string, envelopes: readonly Envelope[] = []): string[] {
  return envelopes.length > 0 ? [title, ...indent(envelopes.map(describeEnvelope))] : [];
}

function indent(lines: readonly string[]): string[] {
  const more = lines.length > MAX_LINES ? [`… and ${lines.length - MAX_LINES} more`] : [];
  return [...lines.slice(0, MAX_LINES), ...more].map((line) => `  ${line}`);
}
