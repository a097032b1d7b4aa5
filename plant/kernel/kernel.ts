import type { Message } from '../../proto/message.ts';
import {
  cancel,
  createCalendar,
  peek,
  schedule,
  takeAnyDue,
  takeDue,
  type Calendar,
} from './calendar.ts';
import {
  Refusal,
  type PartEvent,
  type PlantDefinition,
  type PlantFault,
  type PlantTypes,
  type Simulation,
  type Task,
} from './define-plant.ts';
import { delayedMicros, strikeResource, type Downtime } from './faults.ts';
import { newStream, streamOf, uniform, type RandomStreams, type Stream } from './random.ts';

/** The event on which a plant begins its statistics anew. */
export const WARMUP_ENDED = 'warmupEnded';

/** Where a plant's outputs go. */
export interface PlantOutputs {
  emit(actor: string, observation: Message): void;
  completeTask(task: Task, endMicros: number): void;
  /** Is told when each event is scheduled and when it fires, so that it can trace causes. */
  readonly events?: { scheduled(event: Message): void; firing(event: Message): void } | undefined;
}

/** Everything that a running plant is, as plain data. */
export interface KernelState<T extends PlantTypes> {
  nowMicros: number;
  firedEvents: number;
  readonly calendar: Calendar<T['event']>;
  streams: RandomStreams;
  /** The downtime of each resource that a fault has struck, by the resource's name. */
  readonly hindrances: Map<string, Downtime>;
  plant: T['state'];
}

type Handler<T extends PlantTypes> = (
  state: T['state'],
  message: Message,
  simulation: Simulation<T>,
) => void;

type Handlers<T extends PlantTypes> = Readonly<Partial<Record<string, Handler<T>>>>;

/** An object is quicker to look into than a `Map`. It has no prototype, so `toString` is no handler. */
function handlersOf<T extends PlantTypes>(byType: object): Handlers<T> {
  return Object.setPrototypeOf({ ...byType }, null) as Handlers<T>;
}

/** Runs one plant: keeps its clock and calendar, fires its events and hands it commands. */
export class Kernel<T extends PlantTypes> implements Simulation<T> {
  /** The live state. The runtime may swap it for a copy between instants. */
  state: KernelState<T>;
  readonly #plant: PlantDefinition<T>;
  readonly #commands: Handlers<T>;
  readonly #events: Handlers<T>;
  readonly #outputs: PlantOutputs;
  #config: T['config'];
  /** The names of the plant's `resources`, listed when they are first needed. */
  #resources: ReadonlySet<string> | undefined;
  /** Counts calls that cannot be taken back, to catch a handler that refuses after one. */
  #effects = 0;

  /** After constructing a kernel, call `start` or give it `config` and the `state` of a started plant. */
  constructor(
    plant: PlantDefinition<T>,
    streams: RandomStreams,
    outputs: PlantOutputs,
    config?: T['config'],
  ) {
    this.#plant = plant;
    this.#config = config;
    this.#commands = handlersOf(plant.commands);
    this.#events = handlersOf(plant.events);
    this.#outputs = outputs;
    this.state = {
      nowMicros: 0,
      firedEvents: 0,
      calendar: createCalendar(),
      streams,
      hindrances: new Map(),
      plant: null,
    };
  }

  start(config: T['config'], warmupMicros = 0): void {
    this.#config = config;
    const leftMicros = warmupMicros - this.nowMicros;
    const warmupEnded: T['event'] = { type: WARMUP_ENDED };
    if (leftMicros > 0) this.schedule(leftMicros, warmupEnded);
    this.state.plant = this.#plant.start(config, this);
  }

  /** Replaces the random streams in a fork, and has the plant draw anew what it drew ahead. */
  reseed(streams: RandomStreams, config: T['config']): void {
    this.state.streams = streams;
    this.#plant.reseed?.(this.state.plant, config, this);
  }

  strike(fault: PlantFault): boolean | void {
    const own = this.#plant.faults?.[fault.type];
    return own
      ? own.strike(this.state.plant, fault, this)
      : strikeResource(this.state, this.#plant, fault);
  }

  get nowMicros(): number {
    return this.state.nowMicros;
  }

  /** When the next event is due, or `Infinity`. */
  peek(): number {
    return peek(this.state.calendar);
  }

  /** Moves the clock. The caller must not move it past a pending event. */
  advanceTo(nowMicros: number): void {
    this.state.nowMicros = nowMicros;
  }

  /** Fires the next event that is due now, or with `shuffle` any of them. Returns false if none is due. */
  step(shuffle?: () => number): boolean {
    const { calendar, nowMicros } = this.state;
    const event = shuffle ? takeAnyDue(calendar, nowMicros, shuffle) : takeDue(calendar, nowMicros);
    if (event) this.fire(event);
    return event !== undefined;
  }

  /** Hands the plant an event, which comes from the calendar or from outside, as a job order does. */
  fire(event: Message): void {
    const handler = this.#events[event.type];
    if (!handler) throw new Error(`The plant has no handler for its event ${event.type}.`);
    this.state.firedEvents++;
    this.#outputs.events?.firing(event);
    handler(this.state.plant, event, this);
  }

  /** Hands the plant a command. Returns the reason if the plant refuses it. */
  command(command: Message): string | undefined {
    const handler = this.#commands[command.type];
    if (!handler) return `the plant has no command ${command.type}`;
    const effectsBefore = this.#effects;
    try {
      handler(this.state.plant, command, this);
      return undefined;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (this.#effects === effectsBefore) return error.message;
      throw new Error(`The plant refused ${command.type} after it had acted on it.`, {
        cause: error,
      });
    }
  }

  schedule(delayMicros: number, event: T['event'] | PartEvent): number {
    const { calendar, nowMicros, hindrances } = this.state;
    if (!Number.isSafeInteger(nowMicros + delayMicros) || delayMicros < 0) {
      throw new RangeError(
        `The delay of ${event.type} must be whole microseconds, zero or more, not ${delayMicros}.`,
      );
    }
    this.#effects++;
    this.#outputs.events?.scheduled(event);
    const downtime = hindrances.size > 0 && hindrances.get(this.#plant.resources!.of(event) ?? '');
    const micros = downtime ? delayedMicros(downtime, nowMicros, delayMicros) : delayMicros;
    return schedule(calendar, nowMicros + micros, event);
  }

  takeDown(resource: string, forMicros: number): void {
    if (!this.#plant.resources) throw new Error('takeDown needs a plant that has `resources`.');
    this.#resources ??= new Set(this.#plant.resources.names(this.#config));
    if (!this.#resources.has(resource)) {
      throw new Error(`takeDown names "${resource}", which is none of the plant's \`resources\`.`);
    }
    if (!Number.isSafeInteger(forMicros) || forMicros < 0) {
      throw new RangeError(`takeDown needs whole microseconds, zero or more, not ${forMicros}.`);
    }
    this.#effects++;
    const fault = { type: 'breakdown', target: resource, forMicros, factor: 1 };
    strikeResource(this.state, this.#plant, fault);
  }

  cancel(handle: number): void {
    this.#effects++;
    cancel(this.state.calendar, handle);
  }

  emit(actor: string, observation: T['observation']): void {
    this.#effects++;
    this.#outputs.emit(actor, observation);
  }

  random(entity: string, purpose: string): number {
    this.#effects++;
    return uniform(streamOf(this.state.streams, entity, purpose));
  }

  newStream(entity: string, purpose: string): Stream {
    return newStream(this.state.streams, entity, purpose);
  }

  completeTask(task: Task): void {
    if (!Number.isFinite(task.startMicros)) {
      throw new TypeError(`A task's startMicros must be a number, not ${task.startMicros}.`);
    }
    this.#effects++;
    this.#outputs.completeTask(task, this.state.nowMicros);
  }
}
