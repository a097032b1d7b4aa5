/** Between job orders and whatever carries them out. */
import type { Message } from '../../proto/message.ts';
import type { JobMaterial, JobStep } from '../../proto/twinyard/v1/job_order.ts';
import type { Follower } from '../live/live-run.ts';
import type { Job, JobOrder, Refusal } from './job.ts';
import type { Effect, Happening } from './statechart.ts';

export interface Floor extends Follower, Record<Effect, (job: Job) => void> {
  /** Why it could not carry the order out. */
  objectTo(order: JobOrder): Refusal | undefined;
  /** Why a job that runs cannot be paused or halted, if so. */
  readonly whyUnstoppable?: string;
  /** What a job has made so far. */
  actualsOf(job: Job): JobMaterial[];
  /** Once, with the jobs that were allowed to start or running when the twin last stopped. */
  recover(jobs: readonly Job[]): void;
  /** What orders may name. */
  readonly catalogue: Readonly<
    Record<'materials' | 'equipment' | 'workMasters', readonly string[]>
  >;
}

/** A floor tells of its work through this. What does not fit a job's state is ignored. */
export interface Hearer {
  readonly jobs: ReadonlyMap<string, Job>;
  hear(id: string, happening: Happening, atMillis: number): void;
  addStep(id: string, step: JobStep): void;
}

/** Between the run's time and dates, in milliseconds since 1970. */
export class Dates {
  readonly startMillis: number;

  constructor(startMillis: number) {
    this.startMillis = startMillis;
  }

  toMillis(micros: number): number {
    return this.startMillis + Math.floor(micros / 1000);
  }

  toMicros(millis: number): number {
    return (millis - this.startMillis) * 1000;
  }
}

export interface FloorContext<State = unknown> {
  readonly receiver: Hearer;
  readonly dates: Dates;
  /** It does not yet show the inputs of the errands at hand. */
  readonly plant: State;
  readonly nowMicros: number;
  input(event: Message): void;
}
