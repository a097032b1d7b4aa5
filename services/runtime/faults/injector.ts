/** Decides when each of a scenario's faults strikes, and what. */
import type { PlantFault } from '../../../plant/kernel/define-plant.ts';
import { drawMicros, type Distribution } from '../../../plant/kernel/distributions.ts';
import {
  newStream,
  uniform,
  type RandomStreams,
  type Stream,
} from '../../../plant/kernel/random.ts';
import type { Letter } from '../envelope.ts';

export const MESSAGE_FAULTS = ['drop', 'delay', 'duplicate', 'reorder'];
export const CRASH = 'crash';
export const SHUFFLE = 'shuffle';

/** One line of a scenario's `faults`. docs/faults.md says what each key means. */
export interface FaultRule {
  readonly type: string;
  readonly atMicros: number;
  readonly untilMicros: number;
  readonly seed?: number | undefined;
  /** How long the fault lasts or, for a message fault, how long the message is held back. */
  readonly length?: Distribution | undefined;

  readonly target?: string | undefined;
  readonly everyMicros?: number | undefined;
  readonly factor?: number | undefined;

  readonly message?: string | undefined;
  readonly from?: string | undefined;
  readonly to?: string | undefined;
  readonly rate?: number | undefined;
  readonly skip?: number | undefined;
  readonly count?: number | undefined;
}

export interface MessageFault {
  readonly type: string;
  readonly byMicros: number;
}

interface Armed {
  readonly rule: FaultRule;
  /** Identifies the rule, even among identical ones: its JSON, with a `+` for each repeat. */
  readonly key: string;
  stream: Stream;
  /** When the rule next strikes. `Infinity` if never again, or if it is not driven by the clock. */
  nextMicros: number;
  /** The number of messages that have matched the rule so far. */
  matches: number;
  hasStruck: boolean;
}

export interface InjectorState {
  readonly armed: readonly Armed[];
  readonly strikes: number;
}

export class Injector {
  /**
   * The number of faults that have struck so far. Shuffles do not count, as they hide nothing from
   * any actor.
   */
  strikes = 0;
  /** When the next clock-driven fault is due, or `Infinity`. */
  nextMicros = Infinity;
  readonly #streams: RandomStreams;
  readonly #armed: Armed[] = [];
  readonly #forMessages: Armed[] = [];
  readonly #shuffles: Armed[] = [];

  constructor(streams: RandomStreams) {
    this.#streams = streams;
  }

  get touchesMessages(): boolean {
    return this.#forMessages.length > 0;
  }

  persist(): InjectorState {
    return { armed: this.#armed, strikes: this.strikes };
  }

  /**
   * Arms a rule. If it is among `earlier`, the rules of a saved run, it carries on from its saved
   * state. A rule whose time has already passed strikes now.
   */
  add(rule: FaultRule, nowMicros: number, earlier: readonly Armed[] = []): void {
    let key = JSON.stringify(rule);
    while (this.#armed.some((other) => other.key === key)) key += '+';
    const armed = earlier.find((other) => other.key === key) ?? this.#arm(rule, key, nowMicros);
    this.#armed.push(armed);
    if (MESSAGE_FAULTS.includes(rule.type)) this.#forMessages.push(armed);
    if (rule.type === SHUFFLE) this.#shuffles.push(armed);
    this.nextMicros = Math.min(this.nextMicros, armed.nextMicros);
  }

  /**
   * The indexes of the rules that have never taken effect. Shuffles are left out, and so is a rule
   * with a `rate` that has matched a message.
   */
  get idleRules(): number[] {
    return this.#armed.flatMap(({ rule, hasStruck, matches }, index) => {
      const hadItsChance = rule.type === SHUFFLE || (rule.rate !== undefined && matches > 0);
      return hasStruck || hadItsChance ? [] : index;
    });
  }

  reseed(): void {
    for (const armed of this.#armed) {
      if (armed.rule.seed === undefined) armed.stream = this.#streamFor(armed.rule, armed.key);
    }
  }

  /**
   * Calls `strike` with the next fault that is due. Returns false if none with a target was due.
   */
  strikeDue(
    nowMicros: number,
    targetsOf: (type: string) => readonly string[],
    strike: (fault: PlantFault) => boolean | void,
  ): boolean {
    while (this.nextMicros <= nowMicros) {
      const armed = this.#armed.find(({ nextMicros }) => nextMicros <= nowMicros)!;
      const { type, everyMicros, factor = 1 } = armed.rule;
      armed.nextMicros = everyMicros === undefined ? Infinity : drawNext(armed, nowMicros);
      this.nextMicros = this.#armed.reduce((min, each) => Math.min(min, each.nextMicros), Infinity);

      const targets = armed.rule.target === undefined ? targetsOf(type) : [armed.rule.target];
      const target = targets[Math.floor(uniform(armed.stream) * targets.length)];
      const forMicros = drawLength(armed);
      if (target === undefined) continue;
      this.strikes++;
      if (strike({ type, target, forMicros, factor }) !== false) armed.hasStruck = true;
      return true;
    }
    return false;
  }

  /**
   * Returns the fault that strikes a message, if any. Every rule sees every message, so that no
   * rule depends on another. If several strike, the first wins.
   */
  faultFor(letter: Letter, nowMicros: number): MessageFault | undefined {
    let fault: MessageFault | undefined;
    for (const armed of this.#forMessages) {
      const { type, rate, skip = 0, count = Infinity } = armed.rule;
      if (!isActive(armed.rule, nowMicros) || !isFor(armed.rule, letter)) continue;
      const place = armed.matches++ - skip;
      if (place < 0 || place >= count) continue;
      if (rate === undefined || uniform(armed.stream) < rate) {
        armed.hasStruck = true;
        fault ??= { type, byMicros: drawLength(armed) };
      }
    }
    if (fault) this.strikes++;
    return fault;
  }

  /**
   * Returns the random source for ordering simultaneous events and turns, or `undefined` if no
   * `shuffle` rule is active.
   */
  shuffleAt(nowMicros: number): (() => number) | undefined {
    if (this.#shuffles.length === 0) return undefined;
    const armed = this.#shuffles.find(({ rule }) => isActive(rule, nowMicros));
    return armed && ((): number => uniform(armed.stream));
  }

  #arm(rule: FaultRule, key: string, nowMicros: number): Armed {
    const armed = {
      rule,
      key,
      stream: this.#streamFor(rule, key),
      nextMicros: Infinity,
      matches: 0,
      hasStruck: false,
    };
    if (rule.type === SHUFFLE || MESSAGE_FAULTS.includes(rule.type)) return armed;
    const fromMicros = Math.max(rule.atMicros, nowMicros);
    armed.nextMicros = rule.everyMicros === undefined ? fromMicros : drawNext(armed, fromMicros);
    return armed;
  }

  #streamFor({ seed, type }: FaultRule, key: string): Stream {
    if (seed === undefined) return newStream(this.#streams, key, 'fault');
    return newStream({ ...this.#streams, seed, replication: 0 }, type, 'fault');
  }
}

function isActive({ atMicros, untilMicros }: FaultRule, nowMicros: number): boolean {
  return atMicros <= nowMicros && nowMicros < untilMicros;
}

/**
 * Whether a rule matches a letter. A rule with a `count` skips acknowledgements, unless its
 * `message` names them.
 */
function isFor({ message, from, to, count }: FaultRule, letter: Letter): boolean {
  const isAny = message === undefined && (letter.channel !== 'ack' || count === undefined);
  return (
    (isAny || message === letter.message?.type) &&
    (from ?? letter.sender) === letter.sender &&
    (to ?? letter.recipient) === letter.recipient
  );
}

function drawNext({ rule, stream }: Armed, fromMicros: number): number {
  const gap: Distribution = { kind: 'exponential', mean: rule.everyMicros! };
  const micros =
    fromMicros +
    Math.max(
      1,
      drawMicros(gap, () => uniform(stream)),
    );
  return micros < rule.untilMicros ? micros : Infinity;
}

function drawLength({ rule, stream }: Armed): number {
  return rule.length ? drawMicros(rule.length, () => uniform(stream)) : 0;
}
