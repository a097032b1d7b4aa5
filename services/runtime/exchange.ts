/**
 * All of a run but its actors: the plant, the timers, and the messages between them and the actors.
 */
import type { TimerFired, TurnOutput } from '../../controllers/core/actor.ts';
import type { PlantTypes } from '../../plant/kernel/define-plant.ts';
import { faultTargets } from '../../plant/kernel/faults.ts';
import { Kernel } from '../../plant/kernel/kernel.ts';
import { createStreams } from '../../plant/kernel/random.ts';
import type { Message, Refused } from '../../proto/message.ts';
import { MalformedMessage } from '../codec/encoder.ts';
import {
  isHandedOver,
  PLANT,
  restartOf,
  type Envelope,
  type Letter,
  type Passage,
} from './envelope.ts';
import { Disturbances, type DisturbancesState } from './faults/disturbances.ts';
import { Journal } from './journal.ts';
import { TurnError, type TurnRequest } from './link.ts';
import { PostOffice } from './post-office.ts';
import { Timers } from './timers.ts';
import { Tracer } from './tracer.ts';
import type { Resumption, RunSettings, Twin } from './twin.ts';

export interface MessageCounts {
  /** The number of rounds that have begun in the current instant. */
  round: number;
  turns: number;
  messages: number;
  refusals: number;
  lastRefusal: Envelope | undefined;
  /** The reason for the first refusal, if that came before any fault. */
  unprovokedRefusal: string | undefined;
}

export class Exchange {
  readonly kernel: Kernel<PlantTypes>;
  readonly timers: Timers;
  readonly journal: Journal;
  readonly post: PostOffice;
  readonly tracer: Tracer | undefined;
  readonly tally: MessageCounts;
  /** The actors' names, in actor order. */
  readonly names: readonly string[];
  /** The fault machinery. It is created only when a run has faults, so other runs pay nothing. */
  disturbances: Disturbances | undefined;
  readonly #twin: Twin;
  readonly #settings: RunSettings;
  readonly #onCrash: (actor: number) => void;

  constructor(twin: Twin, settings: RunSettings, onCrash: (actor: number) => void) {
    const { seed, replication, strict, from, journal, onTask = (): void => {} } = settings;
    const { plant, protocol, actors } = twin;
    this.#twin = twin;
    this.#settings = settings;
    this.#onCrash = onCrash;
    this.names = actors.map(({ name }) => name);
    this.tally = from?.state.tally ?? {
      round: 0,
      turns: 0,
      messages: 0,
      refusals: 0,
      lastRefusal: undefined,
      unprovokedRefusal: undefined,
    };
    this.tracer = twin.checks && new Tracer();
    this.timers = new Timers(from?.state.timers);
    this.journal = new Journal(protocol, from?.state.journal);
    if (journal) this.journal.open({ ...journal.title, seed, replication, actors }, journal.sink);
    this.post = new PostOffice(this.names, this.journal, strict ? protocol : undefined);
    this.kernel = new Kernel(
      plant,
      createStreams(seed, replication),
      {
        emit: (recipient, message) =>
          this.#send({ channel: 'observation', sender: PLANT, recipient, message }),
        completeTask: onTask,
        events: this.tracer,
      },
      twin.config,
    );
  }

  start(): void {
    const { faults, startMicros = 0, config, warmupMicros, savedKernel } = this.#twin;
    if (savedKernel) this.kernel.state = savedKernel();
    this.advanceTo(startMicros);
    if (faults?.length) this.disturb();
    if (startMicros === 0) this.post.wakeAll();
    else for (const actor of this.names) this.#pass(restartOf(actor));
    if (!savedKernel) this.kernel.start(config, warmupMicros);
  }

  resume({ state, newActors, hasNewSeed }: Resumption): void {
    const { streams } = this.kernel.state;
    this.kernel.state = state.kernel;
    if (state.disturbances || this.#twin.faults?.length) this.disturb(state.disturbances);
    if (hasNewSeed) {
      this.kernel.reseed(streams, this.#twin.config);
      this.disturbances?.injector.reseed();
    }
    for (const actor of newActors) this.disturb().crash(actor, 0);
  }

  disturb(from?: DisturbancesState): Disturbances {
    const { plant, config, actors, faults = [] } = this.#twin;
    const { seed, replication, onTransmission } = this.#settings;
    const { kernel } = this;
    return (this.disturbances ??= new Disturbances(
      {
        get nowMicros(): number {
          return kernel.nowMicros;
        },
        actors: this.names,
        reliableActors: new Set(
          actors.flatMap(({ name, controller }) => (controller.reliable ? name : [])),
        ),
        plantTargets: (type) =>
          plant.faults?.[type]?.likelyTargets?.(kernel.state.plant) ??
          faultTargets(plant, config).get(type)!(),
        strikePlant: (fault) => kernel.strike(fault),
        crash: (actor) => this.#crash(actor),
        pass: (letter, passage) => this.#pass(letter, passage),
        onTransmission,
      },
      faults,
      createStreams(seed, replication),
      from,
    ));
  }

  /** Returns the time of the next mail, event, timer, fault or outside message, or `Infinity`. */
  peek(): number {
    if (this.post.hasMail) return this.kernel.nowMicros;
    const outsideMicros = this.#settings.inbox?.peek() ?? Infinity;
    const micros = Math.min(this.kernel.peek(), this.timers.peek(), outsideMicros);
    return this.disturbances ? Math.min(micros, this.disturbances.peek()) : micros;
  }

  advanceTo(timeMicros: number): void {
    if (timeMicros <= this.kernel.nowMicros) return;
    this.kernel.advanceTo(timeMicros);
    this.tally.round = 0;
  }

  /**
   * Fires all that is due now: outside messages, then faults and plant events, then timers. Faults
   * go before events, so that a fault affects an event of its own instant. Returns false if more
   * than `limit` faults and events fire, which means a livelock.
   */
  fireDue(limit: number): boolean {
    const { nowMicros } = this.kernel;
    for (let letter; (letter = this.#settings.inbox?.takeDue(nowMicros));) this.admit(letter);
    const shuffle = this.disturbances?.injector.shuffleAt(nowMicros);
    for (let fired = 0; this.disturbances?.step() || this.kernel.step(shuffle); fired++) {
      if (fired > limit) return false;
    }
    for (let timer; (timer = this.timers.takeDue(nowMicros));) {
      const { actor, serial, name } = timer;
      const message: TimerFired = { type: 'TimerFired', serial, name };
      this.tracer?.firing(timer);
      this.#pass({ channel: 'timer', sender: actor, recipient: actor, message });
    }
    return true;
  }

  /**
   * Starts a round and returns its turns, emptying the mailboxes. Call it only if there is mail.
   */
  beginRound(): TurnRequest[] {
    const requests = this.post.collect(
      this.disturbances?.injector.shuffleAt(this.kernel.nowMicros),
    );
    this.tally.round++;
    this.tally.turns += requests.length;
    this.tracer?.beginRound(requests.map(({ actor }) => this.names[actor]!));
    return requests;
  }

  apply(actor: number, { commands, notes, timers }: TurnOutput): void {
    const name = this.names[actor]!;
    for (const command of commands) this.#sendFor(actor, 'command', PLANT, command);
    for (const { to, note } of notes) this.#sendFor(actor, 'note', to, note);
    for (const change of timers) {
      const timer = this.timers.change(name, change, this.kernel.nowMicros);
      this.tracer?.actingFor(name);
      if (timer) this.tracer?.scheduled(timer);
    }
  }

  /**
   * Takes in a message from outside the run. It comes before the plant's events of its instant, and
   * so finds the plant as its sender saw it.
   */
  admit(letter: Letter): void {
    if (letter.channel === 'fault') this.#crash(letter.recipient);
    this.tracer?.firing(letter.message);
    this.#pass(letter);
    if (letter.channel === 'input') this.kernel.fire(letter.message);
  }

  #crash(actor: string): void {
    this.#onCrash(this.names.indexOf(actor));
    this.timers.cancelAll(actor);
    this.post.discard(actor);
  }

  /** Sends an actor's command or note. A malformed one throws a `TurnError` of that actor. */
  #sendFor(actor: number, channel: 'command' | 'note', recipient: string, message: Message): void {
    const sender = this.names[actor]!;
    this.tracer?.actingFor(sender);
    try {
      this.#send({ channel, sender, recipient, message });
    } catch (error) {
      const isOwn = error instanceof MalformedMessage && error.sender === sender;
      throw isOwn ? new TurnError(actor, error) : error;
    }
  }

  #send(letter: Letter): void {
    if (this.disturbances) this.disturbances.send(letter);
    else this.#pass(letter);
  }

  #pass(letter: Letter, passage?: Passage): void {
    const { channel, sender, recipient, message, isFromOutside } = letter;
    const { tally } = this;
    const envelope = {
      timeMicros: this.kernel.nowMicros,
      round: tally.round,
      channel,
      sender,
      recipient,
      message,
      passage,
      isFromOutside,
    };
    const received = this.post.post(envelope);
    tally.messages++;
    if (channel === 'refusal') tally.lastRefusal = envelope;
    if (channel === 'refusal' && isFromOutside) tally.refusals++;
    this.tracer?.passed(envelope);
    this.#settings.onMessage?.(envelope);
    if (channel === 'command' && isHandedOver(envelope)) this.#command(sender, received);
  }

  #command(sender: string, command: Message): void {
    const reason = this.kernel.command(command);
    if (reason === undefined) return;
    const message: Refused = { type: 'Refused', command, reason };
    this.tally.refusals++;
    if (!this.disturbances?.injector.strikes) this.tally.unprovokedRefusal ??= reason;
    this.#send({ channel: 'refusal', sender: PLANT, recipient: sender, message });
  }
}
