import type { ActorOptions, TimerFired, TurnOutput } from '../../controllers/core/actor.ts';
import type { ControllerTypes } from '../../controllers/core/define-controller.ts';
import type { PlantDefinition, PlantTypes, Task } from '../../plant/kernel/define-plant.ts';
import { Kernel } from '../../plant/kernel/kernel.ts';
import { createStreams } from '../../plant/kernel/random.ts';
import type { Message, Refused } from '../../proto/message.ts';
import { DAY } from '../../proto/time.ts';
import { InProcessLink } from '../links/in-process.ts';
import { TurnError, type Link, type TurnRequest } from '../links/link.ts';
import { MalformedMessage } from './encoder.ts';
import { PLANT, type Envelope } from './envelope.ts';
import { controllerError, livelock, stall, type Failure, type Witness } from './failure.ts';
import { Journal, type JournalSink } from './journal.ts';
import { PostOffice } from './post-office.ts';
import type { Protocol } from './protocol.ts';
import { copyPlainData, isCheckpoint } from './strict.ts';
import { Timers } from './timers.ts';

const MAX_ROUNDS = 10_000;
const MAX_MESSAGES_PER_INSTANT = 20_000_000;
/** A chart that polls would keep a stalled run going for ever. */
const MAX_INSTANTS_WITH_PLANT_AT_REST = 100_000;
/** So would a plant's shifts. Work that waits for one has begun within this time. */
const MAX_IDLE_MICROS = 400 * DAY;

export interface ActorSpec extends ActorOptions<ControllerTypes> {
  readonly role: string;
}

/** A plant, its actors and the messages between them. */
export interface Twin<T extends PlantTypes = PlantTypes> {
  readonly plant: PlantDefinition<T>;
  readonly config: T['config'];
  readonly protocol: Protocol;
  /** In actor order. */
  readonly actors: readonly ActorSpec[];
}

export interface RunSettings {
  readonly seed: number;
  readonly replication: number;
  /** These two are only written in the journal's header. */
  readonly kind: string;
  readonly scenario: unknown;
  readonly strict?: boolean | undefined;
  readonly untilMicros?: number | undefined;
  readonly journal?: JournalSink | undefined;
  readonly onTask?: ((task: Task, endMicros: number) => void) | undefined;
}

export interface Ending {
  readonly status: 'completed' | 'stopped' | 'failed';
  readonly timeMicros: number;
  readonly digest: string;
  readonly failure?: Failure;
}

/** One run in virtual time: as fast as it can go, with plant and actors in lockstep. */
export class Run<T extends PlantTypes> {
  refusals = 0;
  readonly #twin: Twin<T>;
  readonly #settings: RunSettings;
  readonly #journal: Journal;
  readonly #post: PostOffice;
  readonly #link: Link;
  readonly #timers = new Timers();
  readonly #kernel: Kernel<T>;
  #nowMicros = 0;
  #round = 0;
  #instants = 0;
  /** When the plant was last at work. */
  #lastBusy = { timeMicros: 0, instant: 0 };
  #lastRefusal: Envelope | undefined;

  constructor(twin: Twin<T>, settings: RunSettings) {
    const { seed, replication, strict = false, onTask = (): void => {} } = settings;
    const { plant, config, protocol, actors } = twin;
    const names = actors.map(({ name }) => name);
    this.#twin = twin;
    this.#settings = settings;
    this.#journal = new Journal(protocol, { ...settings, actors }, settings.journal);
    this.#post = new PostOffice(names, this.#journal, strict ? protocol : undefined);
    this.#link = new InProcessLink(actors, createStreams(seed, replication), strict);
    this.#kernel = new Kernel(plant, config, createStreams(seed, replication), {
      emit: (actor, observation) => this.#send('observation', PLANT, actor, observation),
      completeTask: onTask,
    });
  }

  get nowMicros(): number {
    return this.#nowMicros;
  }

  get plantState(): T['state'] {
    return this.#kernel.state.plant;
  }

  get workLeft(): number {
    return this.#twin.plant.workLeft(this.plantState);
  }

  /** Plant events and timers that have fired. */
  get events(): number {
    return this.#kernel.state.firedEvents + this.#timers.fired;
  }

  get messages(): number {
    return this.#post.messages;
  }

  /** Runs the present instant and moves the clock to the next, unless the run ends with it. */
  step(): Ending | undefined {
    const failure = this.#runInstant();
    if (failure) return this.#end('failed', this.#nowMicros, failure);
    if (this.workLeft === 0) return this.#end('completed', this.#nowMicros);

    this.#instants++;
    if (this.#settings.strict && isCheckpoint(this.#instants)) {
      this.#kernel.state = copyPlainData(this.#kernel.state, 'kernel');
    }

    const plantMicros = this.#kernel.peek();
    const nextMicros = Math.min(plantMicros, this.#timers.peek());
    const atRest = plantMicros === Infinity || this.#twin.plant.isAtRest?.(this.plantState);
    if (nextMicros === Infinity || (atRest && this.#hasRestedTooLong())) {
      return this.#end('failed', this.#lastBusy.timeMicros, this.#stall());
    }
    const { untilMicros = Infinity } = this.#settings;
    if (nextMicros > untilMicros) return this.#end('stopped', untilMicros);

    if (!atRest) this.#lastBusy = { timeMicros: nextMicros, instant: this.#instants };
    this.#nowMicros = nextMicros;
    this.#kernel.advanceTo(nextMicros);
    return undefined;
  }

  #hasRestedTooLong(): boolean {
    const { instant, timeMicros } = this.#lastBusy;
    const isIdling =
      this.#timers.peek() === Infinity && this.#nowMicros - timeMicros > MAX_IDLE_MICROS;
    return isIdling || this.#instants - instant > MAX_INSTANTS_WITH_PLANT_AT_REST;
  }

  #runInstant(): Failure | undefined {
    const messageLimit = this.messages + MAX_MESSAGES_PER_INSTANT;
    let lateTalkers: Set<number> | undefined;
    for (this.#round = 0; this.#round < MAX_ROUNDS; this.#round++) {
      if (!this.#fireDue()) break;
      if (!this.#post.hasMail) return undefined;

      const requests = this.#post.collect();
      const failure = this.#takeTurns(requests);
      if (failure) return failure;

      const flooded = this.messages > messageLimit;
      if (flooded || this.#round >= MAX_ROUNDS / 2) {
        lateTalkers ??= new Set();
        for (const { actor } of requests) lateTalkers.add(actor);
      }
      if (flooded) break;
    }
    const actors = [...(lateTalkers ?? [])]
      .sort((a, b) => a - b)
      .map((actor) => this.#witness(actor));
    return livelock(this.#nowMicros, this.#round, actors);
  }

  /** False if the plant keeps scheduling events without delay. */
  #fireDue(): boolean {
    for (let fired = 0; this.#kernel.step(); fired++) {
      if (fired > MAX_MESSAGES_PER_INSTANT) return false;
    }
    for (let timer; (timer = this.#timers.takeDue(this.#nowMicros));) {
      const message: TimerFired = { type: 'TimerFired', serial: timer.serial };
      this.#send('timer', timer.actor, timer.actor, message);
    }
    return true;
  }

  /** All turns are taken before any output applies, so where an actor runs cannot matter. */
  #takeTurns(requests: readonly TurnRequest[]): Failure | undefined {
    try {
      const outputs = this.#link.takeTurns(this.#nowMicros, requests);
      requests.forEach(({ actor }, index) => this.#apply(actor, outputs[index]!));
      return undefined;
    } catch (error) {
      if (!(error instanceof TurnError)) throw error;
      return controllerError(this.#nowMicros, this.#witness(error.actor), error.cause);
    }
  }

  #apply(actor: number, { commands, notes, timers }: TurnOutput): void {
    const { name } = this.#twin.actors[actor]!;
    for (const sent of commands) {
      const command = this.#sendFor(actor, 'command', PLANT, sent);
      const reason = this.#kernel.command(command);
      if (reason === undefined) continue;
      const refused: Refused = { type: 'Refused', command, reason };
      this.#send('refusal', PLANT, name, refused);
      this.refusals++;
    }
    for (const { to, note } of notes) this.#sendFor(actor, 'note', to, note);
    for (const change of timers) this.#timers.change(name, change, this.#nowMicros);
  }

  /** A malformed message from an actor is that actor's error. */
  #sendFor(actor: number, channel: 'command' | 'note', to: string, message: Message): Message {
    try {
      return this.#send(channel, this.#twin.actors[actor]!.name, to, message);
    } catch (error) {
      throw error instanceof MalformedMessage ? new TurnError(actor, error) : error;
    }
  }

  #send(
    channel: Envelope['channel'],
    sender: string,
    recipient: string,
    message: Message,
  ): Message {
    const timeMicros = this.#nowMicros;
    const envelope = { timeMicros, round: this.#round, channel, sender, recipient, message };
    if (channel === 'refusal') this.#lastRefusal = envelope;
    return this.#post.post(envelope);
  }

  #stall(): Failure {
    const actors = this.#twin.actors.map((_, actor) => this.#witness(actor));
    const workLeft = this.#twin.plant.describeWorkLeft(this.plantState);
    return stall(this.#lastBusy.timeMicros, actors, workLeft, this.#lastRefusal);
  }

  #witness(actor: number): Witness {
    const { name } = this.#twin.actors[actor]!;
    return { name, ...this.#link.status(actor), lastMessages: this.#post.lastMessages(name) };
  }

  #end(status: Ending['status'], timeMicros: number, failure?: Failure): Ending {
    const digest = this.#journal.end(status, timeMicros);
    return { status, timeMicros, digest, ...(failure && { failure }) };
  }
}
