import type { TurnOutput } from '../../controllers/core/actor.ts';
import { pendingIn } from '../../plant/kernel/calendar.ts';
import type { PlantTypes } from '../../plant/kernel/define-plant.ts';
import type { Downtime } from '../../plant/kernel/faults.ts';
import type { Pending } from '../../plant/kernel/floor.ts';
import type { KernelState } from '../../plant/kernel/kernel.ts';
import type { Message } from '../../proto/message.ts';
import { toMicros } from '../../proto/time.ts';
import { copyPlainData } from '../codec/plain-data.ts';
import { EnvironmentError } from '../system/environment-error.ts';
import { quote } from '../text/format.ts';
import { suggest } from '../text/suggest.ts';
import { firstViolation, type CheckContext } from './checker.ts';
import { PLANT } from './envelope.ts';
import { Exchange, type MessageCounts } from './exchange.ts';
import { FailureAnalyzer, type Failure } from './failure.ts';
import type { FaultRule } from './faults/injector.ts';
import { InProcessLink } from './in-process.ts';
import type { Journal } from './journal.ts';
import type { Link, TurnRequest } from './link.ts';
import { isCheckpoint } from './strict.ts';
import type { Ending, RunLoopState, RunSettings, RunState, Twin } from './twin.ts';
import { createWatchdog, findStall, noteInstant } from './watchdog.ts';

const MAX_ROUNDS = 10_000;
const MAX_MESSAGES_PER_INSTANT = 20_000_000;
const PATIENCE_INSTANTS = 200_000;

/** One run in virtual time: as fast as it can go, with plant and actors in lockstep. */
export class Run {
  readonly link: Link;
  readonly #twin: Twin;
  readonly #settings: RunSettings;
  readonly #exchange: Exchange;
  readonly #progress: RunLoopState;
  readonly #analyzer: FailureAnalyzer;
  /**
   * Builds the failure, once the run has failed. It is lazy because the status of remote actors
   * must be fetched first.
   */
  #failure: (() => Failure) | undefined;
  #messageLimit = 0;
  /** The actors that take turns late in a very long instant. A livelock report names them. */
  readonly #lateActors = new Set<number>();

  constructor(twin: Twin, settings: RunSettings) {
    const { from } = settings;
    this.#twin = twin;
    this.#settings = settings;
    this.#progress = from?.state.progress ?? {
      isComplete: false,
      round: null,
      watchdog: createWatchdog(),
      checker: new Map(),
    };
    this.link = settings.link ?? new InProcessLink(twin.actors, settings);
    this.#exchange = new Exchange(twin, settings, (actor) => {
      this.link.crash(actor);
      this.#progress.round &&= this.#progress.round.filter((request) => request.actor !== actor);
    });
    this.#analyzer = new FailureAnalyzer(this.#exchange, this.link);
    try {
      if (from) this.link.restore(from.state.actors);
      if (from) this.#exchange.resume(from);
      else this.#exchange.start();
    } catch (error) {
      this.#fail(error);
    }
  }

  get nowMicros(): number {
    return this.#exchange.kernel.nowMicros;
  }

  /** The time of the next instant, or `Infinity` if nothing is pending. */
  get nextMicros(): number {
    return this.#progress.round ? this.nowMicros : this.#exchange.peek();
  }

  get plantState(): unknown {
    return this.#exchange.kernel.state.plant;
  }

  /** The plant's live state with its calendar and random streams, not a copy. */
  get kernelState(): KernelState<PlantTypes> {
    return this.#exchange.kernel.state;
  }

  get pending(): Pending<Message>[] {
    return pendingIn(this.#exchange.kernel.state.calendar);
  }

  get downtimes(): ReadonlyMap<string, Downtime> {
    return this.#exchange.kernel.state.hindrances;
  }

  get workLeft(): number {
    return this.#twin.plant.workLeft(this.plantState);
  }

  get journal(): Journal {
    return this.#exchange.journal;
  }

  get tally(): Readonly<MessageCounts> {
    return this.#exchange.tally;
  }

  get progress(): Readonly<RunLoopState> {
    return this.#progress;
  }

  /** The number of plant events and timers that have fired so far. */
  get events(): number {
    return this.#exchange.kernel.state.firedEvents + this.#exchange.timers.state.fired;
  }

  /** The number of injected faults that have struck so far. */
  get faults(): number {
    return this.#exchange.disturbances?.injector.strikes ?? 0;
  }

  /** A warning for each fault that has not struck. */
  get idleFaults(): string[] {
    const idle = this.#exchange.disturbances?.injector.idleRules ?? [];
    return idle.map((index) => `faults.${index} never struck. Check its names and its time.`);
  }

  /**
   * Fires what is due now and collects the first round's mail, without taking its turns, so that a
   * run can be saved before its first step.
   */
  collectMail(): void {
    if (this.#beginInstant(this.nowMicros)) this.#nextRound();
  }

  /**
   * Returns the live state, not a copy. Serialise it before the run takes another step. The run
   * must have taken a step or called `collectMail`, and must not have failed.
   */
  persist(): RunState {
    const { tally, kernel, timers, journal, disturbances } = this.#exchange;
    return {
      progress: this.#progress,
      tally,
      kernel: kernel.state,
      timers: timers.state,
      actors: this.link.persist(),
      journal: journal.persist(),
      disturbances: disturbances?.persist(),
    };
  }

  /**
   * Fires an event of the plant now, between two instants. It is journalled, and its mail waits for
   * the next step.
   */
  input(sender: string, message: Message): void {
    this.#exchange.admit({
      channel: 'input',
      sender,
      recipient: PLANT,
      message,
      isFromOutside: true,
    });
  }

  inject(rule: FaultRule): void {
    this.#exchange.disturb().injector.add(rule, this.nowMicros);
  }

  /**
   * Runs the next instant, unless it is after `untilMicros`. Returns how the run ended, or
   * `undefined` if it goes on. A run that ends as `stopped` can be stepped further.
   */
  step(untilMicros = Infinity): Ending | undefined {
    if (!this.#beginInstant(untilMicros)) return this.#ending() ?? this.#stopped();
    try {
      for (let round; (round = this.#nextRound());) {
        this.#endRound(round, this.link.takeTurns(this.nowMicros, round) as TurnOutput[]);
      }
    } catch (error) {
      this.#fail(error);
    }
    return this.#ending();
  }

  /**
   * Like `step`, for an asynchronous link. If the link throws an `EnvironmentError`, the run can
   * still be saved as it stands.
   */
  async stepAsync(untilMicros = Infinity): Promise<Ending | undefined> {
    const hasBegun = this.#beginInstant(untilMicros);
    try {
      for (let round; hasBegun && (round = this.#nextRound());) {
        this.#endRound(round, await this.link.takeTurns(this.nowMicros, round));
      }
    } catch (error) {
      this.#fail(error);
    }
    if (this.#failure) await this.link.settle?.();
    return this.#ending() ?? (hasBegun ? undefined : this.#stopped());
  }

  #beginInstant(untilMicros: number): boolean {
    if (this.#failure || this.#progress.isComplete) return false;
    const { nextMicros } = this;
    this.#exchange.advanceTo(Math.min(nextMicros, untilMicros));
    this.#messageLimit = this.#exchange.tally.messages + MAX_MESSAGES_PER_INSTANT;
    if (this.#lateActors.size > 0) this.#lateActors.clear();
    return nextMicros <= untilMicros;
  }

  /** Returns the turns of the instant's next round, or `undefined` when the instant is over. */
  #nextRound(): readonly TurnRequest[] | undefined {
    const exchange = this.#exchange;
    if (this.#progress.round) return this.#progress.round;
    const { round, messages } = exchange.tally;
    if (
      round >= MAX_ROUNDS ||
      messages > this.#messageLimit ||
      !exchange.fireDue(MAX_MESSAGES_PER_INSTANT)
    ) {
      this.#failure = () => this.#analyzer.ofLivelock(this.nowMicros, round, [...this.#lateActors]);
    } else if (exchange.post.hasMail) {
      return (this.#progress.round = exchange.beginRound());
    } else {
      this.#review();
    }
    return undefined;
  }

  /**
   * Applies a round's outputs. All its turns are taken first, so where an actor runs cannot matter.
   */
  #endRound(round: readonly TurnRequest[], outputs: readonly TurnOutput[]): void {
    const { tally } = this.#exchange;
    this.#progress.round = null;
    for (let index = 0; index < round.length; index++) {
      this.#exchange.apply(round[index]!.actor, outputs[index]!);
    }
    if (tally.round <= MAX_ROUNDS / 2 && tally.messages <= this.#messageLimit) return;
    for (const { actor } of round) this.#lateActors.add(actor);
  }

  /**
   * Ends an instant: checks the invariants, and whether the run is complete, deadlocked or stalled.
   */
  #review(): void {
    const { plant, checks } = this.#twin;
    const {
      strict,
      inbox,
      isEndless,
      patience = checks ? PATIENCE_INSTANTS : Infinity,
    } = this.#settings;
    const { kernel, timers, tally } = this.#exchange;
    const { watchdog, checker } = this.#progress;
    const { nowMicros, workLeft } = this;
    // With an inbox, an empty calendar does not show rest: work outside the run is not on it.
    const isAtRest =
      (!inbox && kernel.peek() === Infinity) || plant.isAtRest?.(this.plantState) === true;
    const isComplete = (this.#progress.isComplete = workLeft <= 0 && !isEndless);
    noteInstant(watchdog, nowMicros, workLeft, isAtRest);
    if (strict && isCheckpoint(watchdog.instants)) {
      kernel.state = copyPlainData(kernel.state, 'kernel');
    }

    const violation =
      checks &&
      firstViolation(
        checks,
        checker,
        this.plantState,
        this.#context(),
        isComplete ? 0 : watchdog.instants,
      );
    if (violation) this.#failure = () => this.#analyzer.ofViolation(nowMicros, violation);
    const deadlock = violation ? undefined : plant.deadlock?.(this.plantState);
    if (deadlock) this.#failure = () => this.#analyzer.ofDeadlock(nowMicros, deadlock);
    if (violation || deadlock || isComplete || isEndless) return;

    const isEmpty = isAtRest && this.#exchange.peek() === Infinity;
    const pending = isEmpty
      ? 'nothing'
      : isAtRest && timers.peek() < Infinity
        ? 'timers'
        : 'events';
    const stall = findStall(watchdog, nowMicros, pending, patience);
    if (!stall) return;
    const work = plant.describeWorkLeft?.(this.plantState) ?? [
      `${workLeft}, as the plant counts it`,
    ];
    this.#failure = () => this.#analyzer.ofStall(stall, work, tally.lastRefusal);
  }

  #context(): CheckContext {
    const { names, tally } = this.#exchange;
    return {
      nowMicros: this.nowMicros,
      unprovokedRefusal: tally.unprovokedRefusal,
      actor: (name) => {
        if (names.includes(name)) return this.link.inspect(names.indexOf(name));
        throw new Error(`There is no actor ${quote(name)}. ${suggest(name, names)}`);
      },
    };
  }

  #fail(error: unknown): void {
    if (error instanceof EnvironmentError) throw error;
    this.#failure = () => this.#analyzer.ofError(this.nowMicros, error);
  }

  #ending(): Ending | undefined {
    const failure = this.#failure?.();
    if (failure) return { status: 'failed', timeMicros: toMicros(failure.timeSeconds), failure };
    return this.#progress.isComplete
      ? { status: 'completed', timeMicros: this.nowMicros }
      : undefined;
  }

  #stopped(): Ending {
    return { status: 'stopped', timeMicros: this.nowMicros };
  }
}
