/** Takes tasks from the queue, one for each thread. */
import type { JsMsg } from '@nats-io/jetstream';
import { messageOf } from '../../system/environment-error.ts';
import { findPackage } from '../imports.ts';
import { afterTries, TRIES, type TaskOutcome } from '../task.ts';
import { Threads } from '../threads.ts';
import { ACK_WAIT_MILLIS, LANES, type Broker } from './broker.ts';
import { FleetJobs } from './jobs.ts';
import { Queue, type QueuedTask } from './queue.ts';

/**
 * How often a task may be delivered. This is more than `TRIES`, because a worker that is stopped or
 * killed is seldom the task's fault.
 */
const MAX_DELIVERIES = 6;
const RETRY_MILLIS = 500;

export interface WorkerSettings {
  readonly threads: number;
  /** The path of the module that performs a task on a thread. */
  readonly performer: string;
  readonly allowsModules: boolean;
  readonly log: (line: string) => void;
}

export class Worker {
  readonly #broker: Broker;
  readonly #settings: WorkerSettings;
  readonly #queue: Queue;
  readonly #jobs: FleetJobs;
  readonly #threads: Threads;
  /** An abort controller for each task that is running. */
  readonly #stops = new Set<AbortController>();
  readonly #leaving = new AbortController();

  constructor(broker: Broker, settings: WorkerSettings) {
    this.#broker = broker;
    this.#settings = settings;
    this.#queue = new Queue(broker);
    this.#jobs = new FleetJobs(broker);
    this.#threads = new Threads(settings.threads, settings.performer, {
      blob: (hash) => this.#jobs.download(hash),
      findPackage: (name) => findPackage(name, process.cwd()),
      allowsModules: settings.allowsModules,
      allowsVia: false,
    });
  }

  /**
   * Performs tasks until `leave` or `handBack` is called. Rejects if the broker turns the worker
   * away.
   */
  async work(): Promise<void> {
    try {
      await Promise.all(Array.from({ length: this.#threads.count }, () => this.#keepThreadBusy()));
    } finally {
      this.handBack();
      await this.#threads.close();
    }
  }

  /** Stops taking tasks. Those that are running are finished. */
  leave(): void {
    this.#leaving.abort();
  }

  /** Stops taking tasks, and returns those that are running to the queue at once. */
  handBack(): void {
    this.leave();
    for (const stop of this.#stops) stop.abort();
  }

  /** Takes and performs one task after another, staying with a lane for as long as it has work. */
  async #keepThreadBusy(): Promise<void> {
    const lanes = this.#settings.allowsModules ? LANES : LANES.slice(0, 1);
    const { signal } = this.#leaving;
    try {
      for (let turn = 0; !signal.aborted;) {
        const message = await this.#queue.take(lanes[turn % lanes.length]!, signal);
        if (!message) turn++;
        else if (signal.aborted) message.nak();
        else await this.#handle(message);
      }
    } catch (error) {
      if (!signal.aborted) throw error;
    }
  }

  async #handle(message: JsMsg): Promise<void> {
    const [job, task] = message.subject.split('.').slice(-2) as [string, string];
    if (message.redelivered && (await this.#queue.outcomeFrom(job, 1, task))) return message.ack();

    const stop = new AbortController();
    let isWanted = true;
    const report = async (): Promise<void> => {
      if (!this.#broker.isConnected) return;
      message.working();
      isWanted &&= await this.#jobs.isWanted(job);
      if (!isWanted) stop.abort();
    };
    const reporter = setInterval(() => void report().catch(() => {}), ACK_WAIT_MILLIS / 5);
    const log = (news: string): void => this.#settings.log(`${job} ${task.slice(0, 8)}: ${news}`);
    const startedMillis = performance.now();
    this.#stops.add(stop);
    log('taken');
    try {
      const outcome = await this.#outcomeOf(message, stop.signal);
      const { error } = outcome;
      if (stop.signal.aborted) {
        log(isWanted ? 'handed back' : 'cancelled');
        return isWanted ? message.nak() : message.ack();
      }
      if (error !== undefined && message.info.deliveryCount < TRIES) {
        log(error);
        return message.nak(RETRY_MILLIS);
      }
      const tries = Math.min(message.info.deliveryCount, MAX_DELIVERIES);
      const final = error === undefined ? outcome : afterTries(error, tries);
      await this.#queue.finish(job, task, final, stop.signal).catch((thrown: unknown) => {
        if (isWanted) throw thrown;
      });
      message.ack();
      log(error ?? `done in ${((performance.now() - startedMillis) / 1000).toFixed(2)} s`);
    } finally {
      clearInterval(reporter);
      this.#stops.delete(stop);
    }
  }

  async #outcomeOf(message: JsMsg, signal: AbortSignal): Promise<TaskOutcome> {
    if (message.info.deliveryCount > MAX_DELIVERIES) {
      return { error: 'Its workers died or left.' };
    }
    try {
      const { twinyard, task, timeoutSeconds } = message.json<QueuedTask>();
      if (twinyard !== 1) throw new Error(`It is of format version ${String(twinyard)}, not 1.`);
      const outcome = await this.#threads.attempt(task, timeoutSeconds, signal);
      const room = (this.#broker.connection.info?.max_payload ?? Infinity) - 100;
      if (Buffer.byteLength(JSON.stringify(outcome)) < room) return outcome;
      throw new Error("Its result is over the broker's payload limit.");
    } catch (error) {
      return { error: messageOf(error) };
    }
  }
}
