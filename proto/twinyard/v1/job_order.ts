// Generated from the .proto file of the same name by `npm run generate`.

export interface CallRequest {
  /** Store, StoreAndStart, Update, Start, RevokeStart, Pause, Resume, Stop, Abort, Cancel or Clear. */
  readonly method: string;
  /** The first three take all of it, and the others only its id. */
  readonly order: JobOrder;
  /** Optional. A call that repeats the id of one that has had its effect has no other. */
  readonly requestId: string;
}

export interface CallResponse {
  /**
   * 1 is success. Else a bit: 1 unknown job order, 3 invalid status, 4 unable to accept, 32 invalid
   * request.
   */
  readonly returnStatus: number;
  /** Why it was refused. */
  readonly cause: string;
  /** As it stands. Absent if there is none, as after Cancel. */
  readonly job?: Job;
}

/** What is left empty does not narrow the list. */
export interface ListJobsRequest {
  readonly id: string;
  readonly state: string;
}

export interface ListJobsResponse {
  readonly jobs: readonly Job[];
}

export interface WatchJobsRequest {
  /** Without this, every job comes first as it stands. */
  readonly onlyChanges: boolean;
}

export interface WatchJobsResponse {
  readonly job: Job;
}

/** Times here and below are milliseconds since 1970 in UTC, by the twin's clock. */
export interface JobOrder {
  readonly id: string;
  readonly description: string;
  /** What kind of work it is. A hub takes "inbound" and "departure". */
  readonly workMaster: string;
  /** Not before, and due by. */
  readonly startMillis?: number;
  readonly endMillis?: number;
  /** Higher wins. */
  readonly priority: number;
  readonly materials: readonly JobMaterial[];
  readonly parameters: readonly JobParameter[];
}

export interface JobMaterial {
  readonly definition: string;
  readonly lot: string;
  /** "Produced", "Consumed" or another. Empty where it is not said. */
  readonly use: string;
  readonly quantity?: number;
  readonly unit: string;
}

export interface JobParameter {
  readonly id: string;
  readonly value: string;
}

/** A job order, with its job response. */
export interface Job {
  readonly order: JobOrder;
  /** NotAllowedToStart, AllowedToStart, Running, Interrupted, Ended or Aborted. In a watch, Removed. */
  readonly state: string;
  readonly startedMillis?: number;
  readonly endedMillis?: number;
  readonly steps: readonly JobStep[];
  /** What it has made or moved. */
  readonly actuals: readonly JobMaterial[];
}

/** An operation that is done. */
export interface JobStep {
  readonly id: string;
  readonly equipment: string;
  readonly startMillis: number;
  readonly endMillis: number;
}
