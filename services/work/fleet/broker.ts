/** A connection to JetStream, with the streams and buckets that a fleet needs. */
import { setTimeout as sleep } from 'node:timers/promises';
import {
  AckPolicy,
  DiscardPolicy,
  jetstreamManager,
  JetStreamApiCodes,
  JetStreamApiError,
  RetentionPolicy,
  type JetStreamClient,
  type JetStreamManager,
} from '@nats-io/jetstream';
import { Kvm, type KV } from '@nats-io/kv';
import { Objm, type ObjectStore } from '@nats-io/obj';
import { nanos, type NatsConnection } from '@nats-io/transport-node';
import type { Endpoint } from '../../access/endpoint.ts';
import { connectTo } from '../../links/nats/connection.ts';
import { EnvironmentError, messageOf } from '../../system/environment-error.ts';

export const QUEUE = 'TWINYARD_QUEUE';
export const RESULTS = 'TWINYARD_RESULTS';
const JOBS = 'twinyard-jobs';
const INPUTS = 'twinyard-inputs';

/**
 * The queue's lanes, each a JetStream consumer. Only workers that allow modules take from
 * `modules`.
 */
export const LANES = ['bundled', 'modules'] as const;
export type TaskLane = (typeof LANES)[number];

/** A task whose worker has been silent this long goes to another. */
export const ACK_WAIT_MILLIS = 10_000;
/**
 * How long an operation is retried: enough for a broker to restart, or a cluster to elect a leader.
 */
const PATIENCE_MILLIS = 120_000;
const NOTICE_MILLIS = 3000;
const PAUSE_MILLIS = 250;

export const queueSubject = (lane: string, job: string, task: string): string =>
  `twinyard.queue.${lane}.${job}.${task}`;
export const resultSubject = (job: string, task: string): string =>
  `twinyard.results.${job}.${task}`;

export class Broker {
  readonly name: string;
  isConnected = true;
  connection!: NatsConnection;
  manager!: JetStreamManager;
  client!: JetStreamClient;
  jobs!: KV;
  inputs!: ObjectStore;
  readonly notify: (notice: string) => void;
  #denial: Error | undefined;
  #isInTrouble = false;

  static async connect(endpoint: Endpoint, notify: Broker['notify']): Promise<Broker> {
    const broker = new Broker(endpoint.name, notify);
    const connection = await connectTo(endpoint, {
      onChange: (isConnected) => (broker.isConnected = isConnected),
      onDenied: (error) => (broker.#denial = error),
    });
    try {
      if (!connection.info?.jetstream) {
        throw new EnvironmentError(`${endpoint.name} has no JetStream. Start it with -js.`);
      }
      broker.connection = connection;
      broker.manager = await jetstreamManager(connection, { checkAPI: false });
      broker.client = broker.manager.jetstream();
      await broker.retry('set up the queue', () => broker.#setUp());
      return broker;
    } catch (error) {
      await connection.close();
      throw error;
    }
  }

  private constructor(name: string, notify: Broker['notify']) {
    this.name = name;
    this.notify = notify;
  }

  /**
   * Runs an operation, and retries it for up to two minutes. With a `signal`, it retries until that
   * aborts, however long the broker is away. The operation must be safe to repeat, as one that
   * timed out may have been done.
   */
  async retry<Result>(
    purpose: string,
    operation: () => Promise<Result>,
    signal?: AbortSignal,
  ): Promise<Result> {
    const startedMillis = performance.now();
    for (; ; await sleep(PAUSE_MILLIS)) {
      try {
        if (!this.isConnected) throw new Error('the connection is lost');
        const result = await operation();
        this.#isInTrouble = false;
        return result;
      } catch (error) {
        const trouble = `Cannot ${purpose} at ${this.name}: ${messageOf(error)}.`;
        const waitedMillis = performance.now() - startedMillis;
        if (this.#denial) throw this.#denial;
        signal?.throwIfAborted();
        const isOverdue = !signal && waitedMillis > PATIENCE_MILLIS;
        if (isOverdue || this.connection.isClosed() || isFinal(error)) {
          throw new EnvironmentError(trouble);
        }
        if (waitedMillis > NOTICE_MILLIS && !this.#isInTrouble) {
          this.#isInTrouble = true;
          this.notify(`${trouble} Trying again.`);
        }
        // The broker may have come back without its storage.
        if (isMissing(error)) await this.#setUp().catch(() => {});
      }
    }
  }

  /** Closes the connection, after flushing any acknowledgements that are still in the buffer. */
  async close(): Promise<void> {
    if (this.isConnected) await inTime(PAUSE_MILLIS * 4, this.connection.flush()).catch(() => {});
    await this.connection.close();
  }

  /**
   * Creates the streams, consumers and buckets that are missing. Existing ones are left as they
   * are, so that an operator may give them other limits or replicas.
   */
  async #setUp(): Promise<void> {
    const { streams, consumers } = this.manager;
    const replicas = this.connection.info?.cluster ? 3 : 1;
    // A subject is one task, so nothing can be queued twice or have two results.
    const once = {
      num_replicas: replicas,
      max_msgs_per_subject: 1,
      discard: DiscardPolicy.New,
      discard_new_per_subject: true,
    };
    await ensure(streams.info(RESULTS), () =>
      streams.add({ name: RESULTS, subjects: [resultSubject('*', '*')], ...once }),
    );
    await ensure(streams.info(QUEUE), () => {
      const subjects = [queueSubject('*', '*', '*')];
      return streams.add({ name: QUEUE, subjects, retention: RetentionPolicy.Workqueue, ...once });
    });
    for (const lane of LANES) {
      await ensure(consumers.info(QUEUE, lane), () =>
        consumers.add(QUEUE, {
          durable_name: lane,
          filter_subject: queueSubject(lane, '*', '*'),
          ack_policy: AckPolicy.Explicit,
          ack_wait: nanos(ACK_WAIT_MILLIS),
          max_ack_pending: -1,
          max_waiting: 100_000,
        }),
      );
    }
    // A direct read may be answered by a replica that is behind.
    this.jobs = await new Kvm(this.client).create(JOBS, { replicas, allow_direct: false });
    this.inputs = await new Objm(this.client).create(INPUTS, { replicas });
  }
}

/**
 * Rejects if a promise has not settled within `millis`. Some of the NATS client's calls never end
 * if the broker goes away in the middle.
 */
export async function inTime<Result>(millis: number, promise: Promise<Result>): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const overdue = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error('timeout')), millis).unref();
  });
  return Promise.race([promise, overdue]).finally(() => clearTimeout(timer));
}

async function ensure(found: Promise<unknown>, create: () => Promise<unknown>): Promise<void> {
  await found.catch((error: unknown) =>
    isMissing(error) ? create() : Promise.reject(error as Error),
  );
}

function isMissing(error: unknown): boolean {
  const codes: number[] = [JetStreamApiCodes.StreamNotFound, JetStreamApiCodes.ConsumerNotFound];
  return error instanceof JetStreamApiError && codes.includes(error.code);
}

function isFinal(error: unknown): boolean {
  return /insufficient (storage )?resources|limits exceeded|not enabled for account|max_payload/.test(
    messageOf(error),
  );
}
