import type { Message } from '../../proto/message.ts';
import { cancel, createCalendar, peek, schedule, takeDue, type Calendar } from './calendar.ts';
import {
  Refusal,
  type PlantDefinition,
  type PlantTypes,
  type Simulation,
  type Task,
} from './define-plant.ts';
import { newStream, streamOf, uniform, type RandomStreams, type Stream } from './random.ts';

/** Where a plant's outputs go. */
export interface PlantOutputs {
  emit(actor: string, observation: Message): void;
  completeTask(task: Task, endMicros: number): void;
}

/** Everything that a running plant is, as plain data. */
export interface KernelState<T extends PlantTypes> {
  nowMicros: number;
  firedEvents: number;
  readonly calendar: Calendar<T['event']>;
  readonly streams: RandomStreams;
  plant: T['state'];
}

type Handler<T extends PlantTypes> = (
  state: T['state'],
  message: Message,
  simulation: Simulation<T>,
) => void;

/** Runs one plant: keeps its clock and calendar, fires its events and hands it commands. */
export class Kernel<T extends PlantTypes> implements Simulation<T> {
  /** May be swapped for a copy between instants. */
  state: KernelState<T>;
  readonly #commands: Map<string, Handler<T>>;
  readonly #events: Map<string, Handler<T>>;
  readonly #outputs: PlantOutputs;
  /** Counts calls that cannot be taken back, to catch a handler that refuses after one. */
  #effects = 0;

  constructor(
    plant: PlantDefinition<T>,
    config: T['config'],
    streams: RandomStreams,
    outputs: PlantOutputs,
  ) {
    this.#commands = new Map(Object.entries<Handler<T>>(plant.commands as never));
    this.#events = new Map(Object.entries<Handler<T>>(plant.events as never));
    this.#outputs = outputs;
    this.state = { nowMicros: 0, firedEvents: 0, calendar: createCalendar(), streams, plant: null };
    this.state.plant = plant.start(config, this);
  }

  get nowMicros(): number {
    return this.state.nowMicros;
  }

  /** When the next event is due, or `Infinity`. */
  peek(): number {
    return peek(this.state.calendar);
  }

  /** The caller must not pass over a pending event. */
  advanceTo(nowMicros: number): void {
    this.state.nowMicros = nowMicros;
  }

  /** Fires the next event if it is due now, and says whether there was one. */
  step(): boolean {
    const event = takeDue(this.state.calendar, this.state.nowMicros);
    if (!event) return false;
    const handler = this.#events.get(event.type);
    if (!handler) throw new Error(`The plant has no handler for its event ${event.type}.`);
    this.state.firedEvents++;
    handler(this.state.plant, event, this);
    return true;
  }

  /** Returns the reason if the plant refuses. */
  command(command: Message): string | undefined {
    const handler = this.#commands.get(command.type);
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

  schedule(delayMicros: number, event: T['event']): number {
    const dueMicros = this.state.nowMicros + delayMicros;
    if (!Number.isSafeInteger(dueMicros) || delayMicros < 0) {
      throw new RangeError(
        `The delay of ${event.type} must be whole microseconds, zero or more, not ${delayMicros}.`,
      );
    }
    this.#effects++;
    return schedule(this.state.calendar, dueMicros, event);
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
    this.#effects++;
    this.#outputs.completeTask(task, this.state.nowMicros);
  }
}
