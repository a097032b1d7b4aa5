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
  /** How long it lasts, or by how much a message is held back. */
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
  /** Tells it from other rules, even from one that reads the same. */
  readonly key: string;
  stream: Stream;
  /** When it next strikes by the clock. */
  nextMicros: number;
  /** The messages that it has been for. */
  matches: number;
  hasStruck: boolean;
}

export interface InjectorState {
  readonly armed: readonly Armed[];
  readonly strikes: number;
}

export class Injector {
  /** How many faults have struck. A shuffle does not count, as it hides nothing from anybody. */
  strikes = 0;
  /** When the next fault is due by the clock. */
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

  /** A rule that is among the `earlier` ones goes on where it was. One that is overdue strikes now. */
  add(rule: FaultRule, nowMicros: number, earlier: readonly Armed[] = []): void {
    let key = JSON.stringify(rule);
    while (this.#armed.some((other) => other.key === key)) key += '+';
    const armed = earlier.find((other) => other.key === key) ?? this.#arm(rule, key, nowMicros);
    this.#armed.push(armed);
    if (MESSAGE_FAULTS.includes(rule.type)) this.#forMessages.push(armed);
    if (rule.type === SHUFFLE) this.#shuffles.push(armed);
    this.nextMicros = Math.min(this.nextMicros, armed.nextMicros);
  }

  /** The places, among all rules, of those that have come to nothing. */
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

  /** Has the next fault that is due strike, and says whether there was one with a target. */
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

  /** Every rule sees every message, so that none depends on another. The first that strikes wins. */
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

  /** While simultaneous things are to be shuffled, the random numbers for that. */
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

/** A rule for so many messages counts no acknowledgement, unless it names them. */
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
