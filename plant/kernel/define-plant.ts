import type { Message, OfType } from '../../proto/message.ts';
import type { Floor, Pending } from './floor.ts';
import type { Invariants } from './invariants.ts';
import type { Stream } from './random.ts';

/** The types that make up one kind of plant. All of them are plain data. */
export interface PlantTypes {
  /** What the plant is built from. */
  config: unknown;
  state: unknown;
  command: Message;
  observation: Message;
  /** What the plant puts on its own calendar. */
  event: Message;
}

/** A finished piece of work: a row of `tasks.csv`. */
export interface Task {
  readonly resource: string;
  readonly kind: string;
  readonly subject: string;
  readonly startMicros: number;
}

/** An event that is addressed to a part of a plant, as `eventFor` makes it. */
export interface PartEvent {
  /** Names the field of the plant's state that holds the part. */
  readonly type: `parts.${string}`;
  /** The part's state. */
  readonly part: object;
  readonly event: Message;
}

/** What the kernel offers a plant. */
export interface Simulation<T extends PlantTypes> {
  readonly nowMicros: number;
  /** Puts an event on the calendar, whole microseconds from now. Returns a handle for `cancel`. */
  schedule(delayMicros: number, event: T['event'] | PartEvent): number;
  cancel(handle: number): void;
  /** The observation must share nothing with the state that either side will change. */
  emit(actor: string, observation: T['observation']): void;
  /** The next number in [0, 1) of the stream that belongs to this entity and purpose. */
  random(entity: string, purpose: string): number;
  /** A stream for an entity that comes and goes, to keep in its state and draw from with `uniform`. */
  newStream(entity: string, purpose: string): Stream;
  /** Records a task that ends now. */
  completeTask(task: Task): void;
  /** Stops one of the plant's `resources` for a time, as the fault `breakdown` does. Its tasks wait. */
  takeDown(resource: string, forMicros: number): void;
}

/** A fault as it strikes. */
export interface PlantFault {
  readonly type: string;
  readonly target: string;
  /** How long the fault lasts, or 0 if the scenario does not say. */
  readonly forMicros: number;
  /** How many times as long work takes under the fault, or 1 if the scenario does not say. */
  readonly factor: number;
}

interface FaultDefinition<T extends PlantTypes> {
  /** The names of everything that the fault can strike. */
  targets(config: T['config']): readonly string[];
  /** The targets that are worth striking now, for a fault whose target is drawn at random. */
  likelyTargets?(state: T['state']): readonly string[];
  /** Whether the fault is over at once, so that a scenario gives it no `for` and no `factor`. */
  readonly isInstant?: boolean;
  /** Returns false if the fault comes too late to have any effect. */
  strike(state: T['state'], fault: PlantFault, simulation: Simulation<T>): boolean | void;
}

/** What a plant's `migrate` is told, and what it may change beside the state. */
export interface PlantMigration<T extends PlantTypes> {
  /** The `stateVersion` that the plant had when the snapshot was taken. */
  readonly fromVersion: number;
  /** The configuration as the present code builds it from the scenario. */
  readonly config: T['config'];
  /** The time of the snapshot. */
  readonly nowMicros: number;
  /** Replaces each pending event by what `replace` returns. Its due time and its handle stay. */
  replaceEvents<Saved = T['event']>(
    this: void,
    replace: (event: Saved, handle: number) => T['event'] | PartEvent,
  ): void;
}

type Handlers<T extends PlantTypes, Union extends Message> = {
  readonly [Type in Union['type']]: (
    state: T['state'],
    message: OfType<Union, Type>,
    simulation: Simulation<T>,
  ) => void;
};

export interface PlantDefinition<T extends PlantTypes> {
  /** Builds the state at time zero and schedules the first events. */
  start(config: T['config'], simulation: Simulation<T>): T['state'];
  /** A handler checks its interlocks first, and calls `refuse` before it has changed anything. */
  readonly commands: Handlers<T, T['command']>;
  readonly events: Handlers<T, T['event']>;
  /** The work that is left, in any unit. The run is complete when this reaches zero. */
  workLeft(state: T['state']): number;
  /**
   * For a plant whose calendar never empties, as with shifts: true when nothing that is pending can
   * get work done without a command. A run that stays so has stalled.
   */
  isAtRest?(state: T['state']): boolean;
  /** Sentences about jobs that can never move again, whatever else goes on. With any, the run has stalled. */
  deadlock?(state: T['state']): readonly string[] | undefined;
  /** Sentences about the work that is left, for the report of a stalled run. */
  describeWorkLeft?(state: T['state']): string[];
  kpis?(state: T['state'], nowMicros: number): Record<string, number>;
  /** Draws the plant as it is now, for `twinyard ui`. It must not change the state. */
  floor?(state: T['state'], nowMicros: number, pending: readonly Pending<T['event']>[]): Floor;

  /** Gives the plant the faults `breakdown` and `slow`, which put off a resource's events. */
  readonly resources?: {
    names(config: T['config']): readonly string[];
    /** The resource whose task the event ends, if any. */
    of(event: T['event']): string | undefined;
  };
  /** The plant's own kinds of fault, by type. */
  readonly faults?: Readonly<Record<string, FaultDefinition<T>>>;
  readonly invariants?: Invariants<T['state']>;
  /** In a fork with another seed: draws anew what the plant drew ahead. `config` is the new seed's. */
  reseed?(state: T['state'], config: T['config'], simulation: Simulation<T>): void;

  /** The version of the layout of the state and the events, from 1. Raise it when either changes. */
  readonly stateVersion?: number;
  /** Turns the state of a snapshot of any earlier `stateVersion` into a state of the present one. */
  migrate?(saved: unknown, migration: PlantMigration<T>): T['state'];
  /** Brings the parts of a saved state up to date, after any `migrate`. `assemblePlant` supplies it. */
  migrateParts?(state: T['state'], migration: PlantMigration<T>): void;
}

/** Declares what physically happens in a kind of plant. A plant decides nothing and does no I/O. */
export function definePlant<T extends PlantTypes>(plant: PlantDefinition<T>): PlantDefinition<T> {
  return plant;
}

export class Refusal extends Error {
  override readonly name = 'Refusal';
}

/** Turns down the command being handled. Its sender gets a `Refused` message with this reason. */
export function refuse(reason: string): never {
  throw new Refusal(reason);
}
