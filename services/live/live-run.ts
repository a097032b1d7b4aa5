/** Takes a run along the paced clock, and lets the outside in between two instants. */
import type { Task } from '../../plant/kernel/define-plant.ts';
import type { Message } from '../../proto/message.ts';
import type { Pacer, RunProgress } from '../run/drive.ts';
import { PLANT, type Envelope, type Letter } from '../runtime/envelope.ts';
import { Inbox } from '../runtime/inbox.ts';
import type { LiveConnection } from '../runtime/journal.ts';
import type { Run } from '../runtime/run.ts';
import type { Ending } from '../runtime/twin.ts';
import { EnvironmentError } from '../system/environment-error.ts';
import { formatDuration } from '../text/format.ts';
import type { PacedClock } from './paced-clock.ts';

/** A run that is behind its clock still handles outside requests this often. */
const SLICE_MILLIS = 20;
const MARK_MILLIS = 400;
const TOLERATED_LAG_SECONDS = 1;
const LAG_NOTICE_MILLIS = 30_000;

/**
 * Callbacks for something outside that follows a live run. A tick is the instants that were due,
 * and the outside requests that are handled after them.
 */
export interface RunListener {
  /** Called before the first instant. It may do what the work passed to `LiveRun.between` may. */
  atStart?(): void;
  onMessage?(envelope: Envelope): void;
  onTask?(task: Task, endMicros: number): void;
  afterInstant?(): void;
  /** Called at the end of each tick, before any outside request of that tick gets its result. */
  afterTick?(): void;
  atEnd?(ending: Ending): Promise<void> | void;
}

interface OutsideRequest {
  readonly work: () => unknown;
  readonly resolve: (result: never) => void;
  readonly reject: (error: unknown) => void;
}

export interface LiveSettings {
  readonly clock: PacedClock;
  /** How the run is joined to the outside. Absent for a run that is only paced. */
  readonly liaison?: LiveConnection | undefined;
  readonly signal: AbortSignal;
  readonly notify: (notice: string) => void;
}

export class LiveRun implements Pacer {
  readonly clock: PacedClock;
  readonly liaison: LiveConnection | undefined;
  readonly inbox: Inbox | undefined;
  readonly notify: (notice: string) => void;
  /**
   * The run being driven. It is set before any outside request is handled or `atStart` is called.
   */
  run!: Run;
  /** How late the last instant was taken, in wall-clock seconds. `maxLagSeconds` is the peak. */
  lagSeconds = 0;
  maxLagSeconds = 0;
  readonly #signal: AbortSignal;
  readonly #listeners: RunListener[] = [];
  readonly #requests: OutsideRequest[] = [];
  #error: Error | undefined;
  #noticedMillis = -Infinity;
  #markedMillis = -Infinity;

  constructor({ clock, liaison, signal, notify }: LiveSettings) {
    this.clock = clock;
    this.liaison = liaison;
    this.inbox = liaison && new Inbox();
    this.notify = notify;
    this.#signal = signal;
    signal.addEventListener('abort', () => clock.wake());
  }

  get speed(): number {
    return this.clock.speed;
  }

  follow(listener: RunListener): void {
    this.#listeners.push(listener);
  }

  readonly onMessage = (envelope: Envelope): void => {
    for (const listener of this.#listeners) listener.onMessage?.(envelope);
  };

  readonly onTask = (task: Task, endMicros: number): void => {
    for (const listener of this.#listeners) listener.onTask?.(task, endMicros);
  };

  /**
   * Calls `work` between two instants, once the run has caught up with the clock, and resolves with
   * its result.
   */
  between<Result>(work: () => Result): Promise<Awaited<Result>> {
    if (this.#error) return Promise.reject(this.#error);
    this.clock.wake();
    return new Promise((resolve, reject) => this.#requests.push({ work, resolve, reject }));
  }

  /**
   * Queues a message for the next microsecond of the run. Call it only from within `between` or
   * `post`, or from `atStart`.
   */
  admit(letter: Letter): void {
    this.inbox!.add(this.run.nowMicros + 1, letter);
  }

  /** Like `admit`, for an event that the plant is to fire. */
  input(sender: string, message: Message): void {
    this.admit({ channel: 'input', sender, recipient: PLANT, message });
  }

  /** Like `between`, for work whose result no caller awaits. If it throws, the run ends. */
  post(work: () => void): void {
    this.between(work).catch((error: unknown) => this.fail(error as Error));
  }

  /** Ends the run for an outside cause: `drive` rejects with this error. */
  fail(error: Error): void {
    this.#error ??= error;
    this.clock.wake();
  }

  async drive(
    run: Run,
    untilMicros = Infinity,
    onProgress?: (at: RunProgress) => void,
  ): Promise<Ending> {
    this.run = run;
    this.clock.set(run.nowMicros);
    try {
      for (const listener of this.#listeners) listener.atStart?.();
      for (;;) {
        const ending = await this.#tick(untilMicros);
        if (ending) {
          for (const listener of this.#listeners) await listener.atEnd?.(ending);
          return ending;
        }
        onProgress?.({ share: run.nowMicros / untilMicros, nowMicros: run.nowMicros });
        await this.clock.waitUntil(Math.min(run.nextMicros, untilMicros));
      }
    } finally {
      this.#error ??= new EnvironmentError('The twin has stopped.');
      for (const { reject } of this.#requests.splice(0)) reject(this.#error);
    }
  }

  async #tick(untilMicros: number): Promise<Ending | undefined> {
    if (this.#error) throw this.#error;
    const { run, clock } = this;
    const targetMicros = Math.min(untilMicros, Math.max(run.nowMicros, clock.nowMicros));
    this.#noteLag(run.nextMicros <= targetMicros ? clock.secondsSince(run.nextMicros) : 0);
    let ending = await this.#advance(targetMicros, performance.now() + SLICE_MILLIS);
    if (ending?.status === 'stopped' && targetMicros < untilMicros) ending = undefined;

    const requests = ending ? [] : this.#requests.splice(0);
    const outcomes: (() => void)[] = [];
    try {
      for (const request of requests) outcomes.push(await outcomeOf(request));
      if (
        requests.length > 0 &&
        this.inbox?.peek() === run.nowMicros + 1 &&
        run.nowMicros < untilMicros
      ) {
        ending = await this.#advance(run.nowMicros + 1, 0);
      }
      for (const listener of this.#listeners) listener.afterTick?.();
      this.#writeJournal();
    } catch (error) {
      for (const { reject } of requests) reject(error);
      throw error;
    }
    for (const handOut of outcomes) handOut();
    const stop = { status: 'stopped', timeMicros: run.nowMicros } as const;
    return ending ?? (this.#signal.aborted ? stop : undefined);
  }

  /**
   * Steps the run up to `targetMicros`. Returns `undefined` if the wall-clock deadline comes first.
   */
  async #advance(targetMicros: number, deadlineMillis: number): Promise<Ending | undefined> {
    for (;;) {
      const ending = await this.run.stepAsync(targetMicros);
      if (ending?.status === 'stopped') return ending;
      for (const listener of this.#listeners) listener.afterInstant?.();
      if (ending || performance.now() > deadlineMillis) return ending;
    }
  }

  #writeJournal(): void {
    const { journal, nowMicros } = this.run;
    if (performance.now() - this.#markedMillis < MARK_MILLIS) return journal.flush();
    this.#markedMillis = performance.now();
    journal.mark(nowMicros);
  }

  #noteLag(seconds: number): void {
    this.lagSeconds = Math.max(0, seconds);
    this.maxLagSeconds = Math.max(this.maxLagSeconds, seconds);
    const nowMillis = performance.now();
    if (seconds < TOLERATED_LAG_SECONDS || nowMillis - this.#noticedMillis < LAG_NOTICE_MILLIS) {
      return;
    }
    this.#noticedMillis = nowMillis;
    this.notify(`The run is ${formatDuration(seconds)} behind its clock, at speed ${this.speed}.`);
  }
}

async function outcomeOf({ work, resolve, reject }: OutsideRequest): Promise<() => void> {
  try {
    const result = await work();
    return () => resolve(result as never);
  } catch (error) {
    return () => reject(error);
  }
}
