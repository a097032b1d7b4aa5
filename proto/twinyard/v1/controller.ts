// Generated from the .proto file of the same name by `npm run generate`.

/** A host does the starts, then the turns, then the inspections. */
export interface SessionRequest {
  /** 1. A host that has another refuses. */
  readonly protocolVersion: number;
  /** Counted from 1 within the session. */
  readonly sequence: number;
  readonly starts: readonly Start[];
  /** At most one for each actor. They cannot affect each other. */
  readonly turns: readonly Turn[];
  /** The actors to tell of. */
  readonly inspect: readonly string[];
  /** For a round that is traced: the context, such as "traceparent". */
  readonly trace: readonly TraceHeader[];
}

export interface SessionResponse {
  readonly protocolVersion: number;
  /** That of the request. */
  readonly sequence: number;
  /** Names the program, such as "twinyard". Only that can go on from its checkpoints. */
  readonly implementation: string;
  /** One for each turn, in their order. */
  readonly results: readonly TurnResult[];
  readonly inspections: readonly Inspection[];
  /** In place of results: a controller has thrown, which fails the run. */
  readonly error?: ActorError;
  /** In place of results: why the host cannot do this at all, which ends the run. */
  readonly refusal: string;
  /** Optional: how long it worked on the request, by the wall clock. */
  readonly busyMicros: number;
}

/** Makes an actor, in place of any of that name. */
export interface Start {
  readonly actor: string;
  /** Such as "factory" and "dispatcher". */
  readonly kind: string;
  readonly role: string;
  readonly solver: string;
  /** The files that the scenario names for the twin and for the role. None for a bundled controller. */
  readonly modules: readonly Module[];
  /**
   * What the actor is told before its first turn, such as a DispatcherSetup, with field names in
   * camel case.
   */
  readonly setupJson: string;
  /** For its random numbers. */
  readonly seed: number;
  readonly replication: number;
  readonly strict: boolean;
  /** The values of the settings that the controller declares. Empty if it declares none. */
  readonly settingsJson: string;
  /** The implementation that it has been on. */
  readonly wasOn: string;
  /** What to begin from. Empty to begin from the setup. */
  readonly checkpoint: Uint8Array;
  /** Turns to take again, in order. What comes of them has been applied, and must not be returned. */
  readonly history: readonly Turn[];
}

/** Code is never sent. A host must have been given the same file. */
export interface Module {
  readonly name: string;
  readonly sha256: string;
}

/** An actor's first turn may have no mail. */
export interface Turn {
  readonly actor: string;
  /** Simulated time. */
  readonly nowMicros: number;
  /** Take in all of it before deciding anything. */
  readonly mail: readonly Mail[];
  /** A checkpoint after this turn would be welcome. */
  readonly save: boolean;
}

/** The bytes here and below are the plant kind's unions, such as a FactoryObservation. */
export interface Mail {
  readonly observation?: Uint8Array;
  readonly note?: Uint8Array;
  readonly refused?: RefusedCommand;
  /** The serial number of a timer that has run out. */
  readonly timer?: number;
  /** The actor starts in mid-run, and knows nothing of the plant. */
  readonly restarted?: boolean;
}

export interface RefusedCommand {
  readonly command: Uint8Array;
  readonly reason: string;
}

export interface TurnResult {
  readonly commands: readonly Uint8Array[];
  readonly notes: readonly AddressedNote[];
  readonly timers: readonly TimerOrder[];
  /**
   * Optional: all that the actor is now, in any form. Without checkpoints, it is restored from its
   * whole history.
   */
  readonly checkpoint: Uint8Array;
}

export interface AddressedNote {
  readonly to: string;
  readonly note: Uint8Array;
}

/** Starts a timer, or cancels it if there is no delay. The run keeps the timers, in simulated time. */
export interface TimerOrder {
  /** It replaces a pending timer of the same number. */
  readonly serial: number;
  readonly delayMicros?: number;
  /** For transcripts. */
  readonly name: string;
}

/** All but the actor are optional. */
export interface Inspection {
  readonly actor: string;
  readonly state: string;
  /** Completes "waits for …" in the report of a stalled run. */
  readonly waitsFor: string;
  readonly checkpoint: Uint8Array;
}

export interface ActorError {
  readonly actor: string;
  readonly state: string;
  readonly message: string;
  /** Lines such as "at pick (solver.ts:3:9)". */
  readonly frames: readonly string[];
}

export interface TraceHeader {
  readonly name: string;
  readonly value: string;
}

/** Over NATS: a host's answer to a run that looks for one. */
export interface Offer {
  readonly protocolVersion: number;
  readonly host: string;
}
