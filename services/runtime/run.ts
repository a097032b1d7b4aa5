import type { TimerFired, TurnOutput } from '../../controllers/core/actor.ts';
import type { PlantTypes } from '../../plant/kernel/define-plant.ts';
import { faultTargets } from '../../plant/kernel/faults.ts';
import { Kernel, type KernelState } from '../../plant/kernel/kernel.ts';
import { createStreams } from '../../plant/kernel/random.ts';
import type { Message, Refused } from '../../proto/message.ts';
import { InProcessLink } from '../links/in-process.ts';
import { TurnError, type Link, type TurnRequest } from '../links/link.ts';
import { firstViolation } from './checker.ts';
import { MalformedMessage } from './encoder.ts';
import { isHandedOver, PLANT, type Letter, type Passage } from './envelope.ts';
import { Inquest, type Failure } from './failure.ts';
import { Disturbances, type DisturbancesState } from './faults/disturbances.ts';
import type { FaultRule } from './faults/injector.ts';
import { Journal } from './journal.ts';
import { copyPlainData } from './plain-data.ts';
import { PostOffice } from './post-office.ts';
import { isCheckpoint } from './strict.ts';
import { Timers } from './timers.ts';
import { Tracer } from './tracer.ts';
import type { Ending, Progress, Resumption, RunSettings, RunState, Twin } from './twin.ts';
import { createWatchdog, findStall, noteInstant } from './watchdog.ts';

const MAX_ROUNDS = 10_000;
const MAX_MESSAGES_PER_INSTANT = 20_000_000;
const PATIENCE_INSTANTS = 200_000;

/** One run in virtual time: as fast as it can go, with plant and actors in lockstep. */
export class Run<T extends PlantTypes = PlantTypes> {
  readonly journal: Journal;
  readonly link: Link;
  readonly #twin: Twin<T>;
  readonly #settings: RunSettings;
  readonly #names: readonly string[];
  readonly #progress: Progress;
  readonly #post: PostOffice;
  readonly #timers: Timers;
  readonly #kernel: Kernel<T>;
  readonly #tracer: Tracer | undefined;
  readonly #inquest: Inquest;
  /** Only a run with faults has these, and pays for them. */
  #disturbances: Disturbances | undefined;
  #failure: Failure | undefined;

  constructor(twin: Twin<T>, settings: RunSettings) {
    const { seed, replication, strict = false, from, onTask = (): void => {} } = settings;
    const { plant, protocol, actors } = twin;
    this.#twin = twin;
    this.#settings = settings;
    this.#names = actors.map(({ name }) => name);
    this.#progress = from?.state.progress ?? createProgress();
    this.#tracer = twin.checks && new Tracer();
    this.#timers = new Timers(from?.state.timers);
    this.journal = new Journal(protocol, from?.state.journal);
    if (settings.journal) {
      this.journal.open({ ...settings, ...settings.journal.title, actors }, settings.journal.sink);
    }
    this.#post = new PostOffice(this.#names, this.journal, strict ? protocol : undefined);
    this.link = new InProcessLink(actors, createStreams(seed, replication), strict);
    this.#inquest = new Inquest(this.#names, this.link, this.#post, this.#tracer);
    this.#kernel = new Kernel(plant, createStreams(seed, replication), {
      emit: (actor, message) =>
        this.#send({ channel: 'observation', sender: PLANT, recipient: actor, message }),
      completeTask: onTask,
      events: this.#tracer,
    });

    if (from) this.#resume(from);
    else this.#start();
  }

  get nowMicros(): number {
    return this.#kernel.nowMicros;
  }

  get plantState(): T['state'] {
    return this.#kernel.state.plant;
  }

  get workLeft(): number {
    return this.#twin.plant.workLeft(this.plantState);
  }

  /** Plant events and timers that have fired. */
  get events(): number {
    return this.#kernel.state.firedEvents + this.#timers.state.fired;
  }

  /** Those that have struck. */
  get faults(): number {
    return this.#disturbances?.injector.strikes ?? 0;
  }

  get progress(): Readonly<Progress> {
    return this.#progress;
  }

  /** It is no copy. The run must have taken a step, and not have failed. */
  persist(): RunState {
    return {
      progress: this.#progress,
      kernel: this.#kernel.state,
      timers: this.#timers.state,
      link: this.link.persist(),
      journal: this.journal.persist(),
      disturbances: this.#disturbances?.persist(),
    };
  }

  inject(rule: FaultRule): void {
    this.#disturb().injector.add(rule, this.nowMicros);
  }

  /** Runs the next instant, unless that is after the time to stop. A stopped run can go on. */
  step(untilMicros = Infinity): Ending | undefined {
    if (!this.#failure && !this.#progress.isComplete) {
      const nextMicros = this.#post.hasMail ? this.nowMicros : this.#peek();
      const timeMicros = Math.min(nextMicros, untilMicros);
      if (timeMicros > this.nowMicros) {
        this.#kernel.advanceTo(timeMicros);
        this.#progress.round = 0;
      }
      if (nextMicros > untilMicros) return { status: 'stopped', timeMicros };
      try {
        this.#failure = this.#runInstant() ?? this.#review();
      } catch (error) {
        this.#failure = this.#inquest.ofError(this.nowMicros, error);
      }
    }
    const failure = this.#failure;
    if (failure) {
      return { status: 'failed', timeMicros: Math.round(failure.timeSeconds * 1e6), failure };
    }
    return this.#progress.isComplete
      ? { status: 'completed', timeMicros: this.nowMicros }
      : undefined;
  }

  #start(): void {
    if (this.#twin.faults?.length) this.#disturb();
    this.#post.wakeAll();
    try {
      this.#kernel.start(this.#twin.config);
    } catch (error) {
      this.#failure = this.#inquest.ofError(0, error);
    }
  }

  #resume({ state, newActors, hasNewSeed }: Resumption): void {
    const { streams } = this.#kernel.state;
    this.#kernel.state = state.kernel as KernelState<T>;
    this.link.restore(state.link, hasNewSeed);
    if (state.disturbances || this.#twin.faults?.length) this.#disturb(state.disturbances);
    if (hasNewSeed) {
      this.#kernel.reseed(streams, this.#twin.config);
      this.#disturbances?.injector.reseed();
    }
    for (const actor of newActors) this.#disturb().crash(actor, 0);
  }

  #disturb(from?: DisturbancesState): Disturbances {
    if (this.#disturbances) return this.#disturbances;
    const { plant, config, actors, faults = [] } = this.#twin;
    const { seed, replication, onTransmission } = this.#settings;
    const kernel = this.#kernel;
    return (this.#disturbances = new Disturbances(
      {
        get nowMicros(): number {
          return kernel.nowMicros;
        },
        actors: this.#names,
        reliableActors: new Set(
          actors.flatMap(({ name, controller }) => (controller.reliable ? name : [])),
        ),
        plantTargets: (type) =>
          plant.faults?.[type]?.likelyTargets?.(this.plantState) ??
          faultTargets(plant, config).get(type)!(),
        strikePlant: (fault) => kernel.strike(fault),
        crash: (actor) => {
          this.link.crash(this.#names.indexOf(actor));
          this.#timers.cancelAll(actor);
          this.#post.discard(actor);
        },
        pass: (letter, passage) => this.#pass(letter, passage),
        onTransmission,
      },
      faults,
      createStreams(seed, replication),
      from,
    ));
  }

  #peek(): number {
    const micros = Math.min(this.#kernel.peek(), this.#timers.peek());
    return this.#disturbances ? Math.min(micros, this.#disturbances.peek()) : micros;
  }

  #runInstant(): Failure | undefined {
    const progress = this.#progress;
    const messageLimit = progress.messages + MAX_MESSAGES_PER_INSTANT;
    const shuffle = this.#disturbances?.injector.shuffleAt(this.nowMicros);
    let lateTalkers: Set<number> | undefined;
    while (progress.round < MAX_ROUNDS && this.#fireDue(shuffle)) {
      if (!this.#post.hasMail) return undefined;
      const requests = this.#post.collect(shuffle);
      progress.round++;
      this.#takeTurns(requests);

      const flooded = progress.messages > messageLimit;
      if (flooded || progress.round > MAX_ROUNDS / 2) {
        lateTalkers ??= new Set();
        for (const { actor } of requests) lateTalkers.add(actor);
      }
      if (flooded) break;
    }
    return this.#inquest.ofLivelock(this.nowMicros, progress.round, [...(lateTalkers ?? [])]);
  }

  /** Faults go first, so that one strikes an event of its own instant. False if there is no end. */
  #fireDue(shuffle: (() => number) | undefined): boolean {
    for (let fired = 0; this.#disturbances?.step() || this.#kernel.step(shuffle); fired++) {
      if (fired > MAX_MESSAGES_PER_INSTANT) return false;
    }
    for (let timer; (timer = this.#timers.takeDue(this.nowMicros));) {
      const { actor, serial, name } = timer;
      const message: TimerFired = { type: 'TimerFired', serial, name };
      this.#tracer?.firing(timer);
      this.#pass({ channel: 'timer', sender: actor, recipient: actor, message });
    }
    return true;
  }

  /** All turns are taken before any output applies, so where an actor runs cannot matter. */
  #takeTurns(requests: readonly TurnRequest[]): void {
    this.#tracer?.beginRound(requests.map(({ actor }) => this.#names[actor]!));
    const outputs = this.link.takeTurns(this.nowMicros, requests);
    requests.forEach(({ actor }, index) => this.#apply(actor, outputs[index]!));
  }

  #apply(actor: number, { commands, notes, timers }: TurnOutput): void {
    const name = this.#names[actor]!;
    for (const command of commands) this.#sendFor(actor, 'command', PLANT, command);
    for (const { to, note } of notes) this.#sendFor(actor, 'note', to, note);
    for (const change of timers) {
      const timer = this.#timers.change(name, change, this.nowMicros);
      this.#tracer?.actingFor(name);
      if (timer) this.#tracer?.scheduled(timer);
    }
  }

  /** A malformed message from an actor is that actor's error. */
  #sendFor(actor: number, channel: 'command' | 'note', recipient: string, message: Message): void {
    const sender = this.#names[actor]!;
    this.#tracer?.actingFor(sender);
    try {
      this.#send({ channel, sender, recipient, message });
    } catch (error) {
      const isOwn = error instanceof MalformedMessage && error.sender === sender;
      throw isOwn ? new TurnError(actor, error) : error;
    }
  }

  #send(letter: Letter): void {
    if (this.#disturbances) this.#disturbances.send(letter);
    else this.#pass(letter);
  }

  #pass({ channel, sender, recipient, message }: Letter, passage?: Passage): void {
    const progress = this.#progress;
    const { round } = progress;
    const envelope = {
      timeMicros: this.nowMicros,
      round,
      channel,
      sender,
      recipient,
      message,
      passage,
    };
    const received = this.#post.post(envelope);
    progress.messages++;
    if (channel === 'refusal') progress.lastRefusal = envelope;
    this.#tracer?.passed(envelope);
    this.#settings.onMessage?.(envelope);
    if (channel === 'command' && isHandedOver(envelope)) this.#command(sender, received);
  }

  #command(sender: string, command: Message): void {
    const reason = this.#kernel.command(command);
    if (reason === undefined) return;
    const message: Refused = { type: 'Refused', command, reason };
    this.#progress.refusals++;
    if (this.faults === 0) this.#progress.unprovokedRefusal ??= reason;
    this.#send({ channel: 'refusal', sender: PLANT, recipient: sender, message });
  }

  /** After each instant: does all hold that must, and is the run done or stuck? */
  #review(): Failure | undefined {
    const { plant, checks } = this.#twin;
    const { strict, patience = checks ? PATIENCE_INSTANTS : Infinity } = this.#settings;
    const { watchdog, lastRefusal } = this.#progress;
    const { nowMicros, workLeft } = this;
    const isAtRest = this.#kernel.peek() === Infinity || plant.isAtRest?.(this.plantState) === true;
    noteInstant(watchdog, nowMicros, workLeft, isAtRest);
    this.#progress.isComplete = workLeft <= 0;
    if (strict && isCheckpoint(watchdog.instants)) {
      this.#kernel.state = copyPlainData(this.#kernel.state, 'kernel');
    }

    const violation = checks && this.#check();
    if (violation || this.#progress.isComplete) return violation;
    const pending = !isAtRest
      ? 'events'
      : this.#timers.peek() < Infinity
        ? 'timers'
        : this.#peek() < Infinity
          ? 'events'
          : 'nothing';
    const stall = findStall(watchdog, nowMicros, pending, patience);
    if (!stall) return undefined;
    const work = plant.describeWorkLeft?.(this.plantState) ?? [
      `${workLeft}, as the plant counts it`,
    ];
    return this.#inquest.ofStall(stall, work, lastRefusal);
  }

  #check(): Failure | undefined {
    const { checker, watchdog, isComplete, unprovokedRefusal } = this.#progress;
    const { nowMicros } = this;
    const context = {
      nowMicros,
      unprovokedRefusal,
      actor: (name: string) => this.link.inspect(this.#names.indexOf(name)),
    };
    const instant = isComplete ? 0 : watchdog.instants;
    const violation = firstViolation(
      this.#twin.checks!,
      checker,
      this.plantState,
      context,
      instant,
    );
    return violation && this.#inquest.ofViolation(nowMicros, violation);
  }
}

function createProgress(): Progress {
  return {
    round: 0,
    messages: 0,
    refusals: 0,
    isComplete: false,
    lastRefusal: undefined,
    unprovokedRefusal: undefined,
    watchdog: createWatchdog(),
    checker: new Map(),
  };
}
