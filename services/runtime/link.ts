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

/** An actor's complete state between two turns. */
export interface Checkpoint {
  readonly memory: ActorMemory;
  /** The actor's random stream, or null to start it afresh from the run's seed. */
  stream: Stream | null;
}

/** An actor that has started, as a snapshot keeps it. */
export interface SavedActor {
  /** The actor's last saved state, or null to start from a newly created actor. */
  readonly checkpoint: Checkpoint | null;
  /** Set if the actor ran in another program: that program's name, and the state that it saved. */
  readonly foreign?: { readonly implementation: string; readonly base64: string };
  /** The turns that the actor has taken since the checkpoint, which a restore takes again. */
  readonly turns: readonly { readonly nowMicros: number; readonly mail: readonly Message[] }[];
}

/** Carries turns to the actors, wherever those run. */
export interface Link {
  /**
   * Takes the turns of one round, and returns their outputs in the order of the requests. Throws
   * `TurnError` if a controller throws.
   */
  takeTurns(
    nowMicros: number,
    requests: readonly TurnRequest[],
  ): readonly TurnOutput[] | Promise<readonly TurnOutput[]>;
  /** Fetches what it can from remote actors, to bring `status` and `persist` up to date. */
  settle?(): Promise<void>;
  status(actor: number): ActorStatus;
  /** Returns an actor's state, solver and model, or `undefined` if it is remote or yet to start. */
  inspect(
    actor: number,
  ): { readonly state: string; readonly solver: string; readonly model: unknown } | undefined;
  /** Discards an actor's state, so that its next turn starts it afresh. */
  crash(actor: number): void;
  /** Returns each actor's saved state in actor order, with null for one that has yet to start. */
  persist(): (SavedActor | null)[];
  restore(saved: readonly (SavedActor | null)[]): void;
}

/** No host has taken an actor's turn in time. The run's state is intact, and can be saved. */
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
