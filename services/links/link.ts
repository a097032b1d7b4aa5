import type { TurnOutput } from '../../controllers/core/actor.ts';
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

/** Carries turns to the actors, wherever those run. */
export interface Link {
  /** Takes a whole round, and answers in the order of the requests. Throws `TurnError`. */
  takeTurns(nowMicros: number, requests: readonly TurnRequest[]): TurnOutput[];
  status(actor: number): ActorStatus;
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
