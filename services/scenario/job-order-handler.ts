/** The contract between ISA-95 job orders and the plant that carries them out. */
import type { PlantTypes, Task } from '../../plant/kernel/define-plant.ts';
import type { Message } from '../../proto/message.ts';
import type { Job, JobMaterial, JobOrder, JobStep } from '../../proto/twinyard/v1/job_order.ts';

/** Why a job order is turned down, with the reason that OPC 10031-4's `ReturnStatus` has for it. */
export interface JobRefusal {
  readonly reason: 'UnknownJobOrder' | 'InvalidStatus' | 'UnableToAccept' | 'InvalidRequest';
  /** A sentence for the MES's operator. */
  readonly cause: string;
}

/** What a plant can report of a job. */
export type JobProgress = 'began' | 'finished' | 'failed';

/** A command, observation or note of the run, and when it was sent. */
export interface SentMessage {
  readonly message: Message;
  readonly timeMicros: number;
}

/**
 * Turns job orders into events of the plant, and what the plant does into progress of the jobs. A
 * request of the MES is refused if the method that it needs is absent.
 */
export interface JobOrderHandler {
  /** Says why the plant could not carry an order out. A sentence alone is `UnableToAccept`. */
  check?(order: JobOrder): JobRefusal | string | undefined;
  /** Hands the plant a job that is allowed to start. Its order may say `startMillis`: not before then. */
  release(job: Job): void;
  /** Takes back a job that was released and has not begun. */
  recall?(job: Job): void;
  /** Interrupts a running job, and lets it go on. */
  pause?(job: Job): void;
  resume?(job: Job): void;
  /** Ends a running job before it is done. */
  halt?(job: Job): void;
  /** The sentence with which a pause or a halt is refused, where those methods are absent. */
  readonly whyUnstoppable?: string;
  /** Says what a job has made so far, for its response. */
  actualsOf?(job: Job): JobMaterial[];
  /**
   * Is called once, with the jobs that were released or running when the twin last stopped. A twin
   * with a `census` must release again those that its census lacks.
   */
  recover?(jobs: readonly Job[]): void;
  /** The names that orders may use, which the OPC UA server lists. */
  readonly catalogue?: Readonly<
    Record<'materials' | 'equipment' | 'workMasters', readonly string[]>
  >;

  /** Hears of each message of the run, and of each task that the plant completes. */
  onMessage?(sent: SentMessage): void;
  onTask?(task: Task, endMicros: number): void;
  /** Is called after each instant of the run. */
  afterInstant?(): void;
  /** Is called whenever the run has caught up with its clock, even if nothing has happened. */
  afterTick?(): void;
}

/** The job orders as their handler sees them. A report that does not fit a job's state is ignored. */
export interface JobLog {
  /** Every job, by the id of its order. */
  readonly jobs: ReadonlyMap<string, Job>;
  /** Reports a job's progress, at this date or else now. A job that finishes has begun. */
  report(id: string, progress: JobProgress, atMillis?: number): void;
  /** Adds a completed step to a running job's response. */
  addStep(id: string, step: JobStep): void;
}

/** Converts between the run's time and dates, which are milliseconds since 1970. */
export interface TwinDates {
  toMillis(micros: number): number;
  toMicros(millis: number): number;
}

export interface JobOrderContext<T extends PlantTypes = PlantTypes> {
  readonly receiver: JobLog;
  readonly dates: TwinDates;
  /** The run as it stands. Read its fields when they are needed, as they change. */
  readonly run: {
    /** The plant's state, to be read only. It shows an `input` from the next instant on. */
    readonly plant: T['state'];
    readonly nowMicros: number;
  };
  /** Fires an event of the plant in the next instant. The event must be JSON, as it is journalled. */
  input(this: void, event: T['event']): void;
}
