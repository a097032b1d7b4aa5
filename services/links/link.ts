import type { ActorMemory, TurnOutput } from '../../controllers/core/actor.ts';
import type { RandomStreams } from '../../plant/kernel/random.ts';
import type { Message } from '../../proto/message.ts';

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

export interface LinkState {
  /** In actor order. Null for one that has yet to start. */
  readonly memories: (ActorMemory | null)[];
  readonly streams: RandomStreams;
}

/** Carries turns to the actors, wherever those run. */
export interface Link {
  /** Takes a whole round, and answers in the order of the requests. Throws `TurnError`. */
  takeTurns(nowMicros: number, requests: readonly TurnRequest[]): TurnOutput[];
  status(actor: number): ActorStatus;
  /** Nothing for an actor that has yet to start. */
  inspect(actor: number): { readonly state: string; readonly model: unknown } | undefined;
  /** Its next turn is its first. */
  crash(actor: number): void;
  persist(): LinkState;
  restore(state: LinkState, keepsOwnSeed: boolean): void;
}

/** A controller threw. `cause` is what it threw. */
export class TurnError extends Error {
  override readonly name = 'TurnError';
  readonly actor: number;

  constructor(actor: number, cause: unknown) {
    super('A controller threw.', { cause });
    this.actor = actor;
  }
}
