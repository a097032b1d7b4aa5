import type { ActorMemory, TurnOutput } from '../../controllers/core/actor.ts';
import type { Stream } from '../../plant/kernel/random.ts';
import type { Message } from '../../proto/message.ts';
import { EnvironmentError } from '../system/environment-error.ts';

/** One actor's mail in one round. */
export interface TurnRequest {
  /** The actor's place in actor order. */
  readonly actor: number;
  readonly mail: readonly Message[];
}

export interface ActorStatus {
  readonly state: string;
  readonly waitsFor: string | undefined;
}

/** All that an actor is between two turns. */
export interface Checkpoint {
  readonly memory: ActorMemory;
  /** Null to begin it anew, from the run's seed. */
  stream: Stream | null;
}

/** An actor that has started, as a snapshot keeps it. */
export interface SavedActor {
  /** Null for the actor as it was made. */
  readonly checkpoint: Checkpoint | null;
  /** For one that ran in another program: which, and what that has saved. */
  readonly foreign?: { readonly implementation: string; readonly base64: string };
  /** Those that it has taken since, and must take again. */
  readonly turns: readonly { readonly nowMicros: number; readonly mail: readonly Message[] }[];
}

/** Carries turns to the actors, wherever those run. */
export interface Link {
  /** Takes a whole round, and answers in the order of the requests. Throws `TurnError`. */
  takeTurns(
    nowMicros: number,
    requests: readonly TurnRequest[],
  ): readonly TurnOutput[] | Promise<readonly TurnOutput[]>;
  /** Brings `status` and `persist` up to date as far as it can, where the actors are elsewhere. */
  settle?(): Promise<void>;
  status(actor: number): ActorStatus;
  /** Nothing for an actor that has yet to start, or is elsewhere. */
  inspect(
    actor: number,
  ): { readonly state: string; readonly solver: string; readonly model: unknown } | undefined;
  /** Its next turn is its first. */
  crash(actor: number): void;
  /** In actor order. */
  persist(): (SavedActor | null)[];
  restore(saved: readonly (SavedActor | null)[]): void;
}

/** No host has taken an actor's turn in time. The run is whole, and can be saved. */
export class NoHost extends EnvironmentError {}

/** A controller threw. `cause` is what it threw. */
export class TurnError extends Error {
  override readonly name = 'TurnError';
  readonly actor: number;

  constructor(actor: number, cause: unknown) {
    super('A controller threw.', { cause });
    this.actor = actor;
  }
}
