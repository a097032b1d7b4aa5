// Generated from the .proto file of the same name by `npm run generate`.

/** The first has only the hello. */
export interface ControlRequest {
  readonly hello?: Hello;
  /** To be carried out in order, at once. One that is impossible is refused and changes nothing. */
  readonly commands: readonly PlantCommand[];
}

export interface Hello {
  /** 1. */
  readonly protocolVersion: number;
  /** Such as "hub". */
  readonly kind: string;
  /** The same on each stream of one run. Its new stream takes the place of its old one. */
  readonly run: string;
}

/** The bytes here and below are the plant kind's unions, such as a HubCommand. */
export interface PlantCommand {
  readonly actor: string;
  readonly command: Uint8Array;
}

/** The first has the welcome. One comes at least every second, even with nothing to say. */
export interface ControlResponse {
  readonly welcome?: Welcome;
  /** It never goes back. A welcome at 0 says that the plant stands as the scenario has it. */
  readonly nowMicros: number;
  /** In order. Those of one response are handed over in one instant. */
  readonly messages: readonly PlantMessage[];
  readonly tasks: readonly FinishedTask[];
  /** In any unit. The run is complete at 0. Absent for a plant whose work never ends. */
  readonly workLeft?: number;
}

export interface Welcome {
  readonly protocolVersion: number;
  readonly kind: string;
  /** Of the plant's clock against the wall's. 1 for real equipment. */
  readonly speed: number;
}

export interface PlantMessage {
  readonly actor: string;
  readonly observation?: Uint8Array;
  /** A command of this actor's. */
  readonly refused?: Uint8Array;
  /** Why that was refused. */
  readonly reason: string;
}

/** A row of tasks.csv that ends now. */
export interface FinishedTask {
  readonly resource: string;
  readonly kind: string;
  readonly subject: string;
  readonly startMicros: number;
}

export interface GetStateRequest {
  /** Without this, the census and the snapshot may be left out. */
  readonly inFull: boolean;
}

export interface GetStateResponse {
  readonly kind: string;
  readonly nowMicros: number;
  readonly kpis: readonly Kpi[];
  /** Such as a FactoryCensus. A forecast starts from it. */
  readonly census: Uint8Array;
  /** Only from a twin that runs its controllers itself: a snapshot file, which has their memory too. */
  readonly snapshot: Uint8Array;
}

export interface Kpi {
  readonly name: string;
  readonly value: number;
}
