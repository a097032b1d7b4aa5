/** Tasks on their way to workers, and outcomes on their way back. */
import type { Consumer, ConsumerInfo, JsMsg, StoredMsg } from '@nats-io/jetstream';
import { messageOf } from '../../system/environment-error.ts';
import { idOf, type TaskOutcome, type PoolTask } from '../task.ts';
import {
  inTime,
  QUEUE,
  queueSubject,
  RESULTS,
  resultSubject,
  type Broker,
  type TaskLane,
} from './broker.ts';

const PULL_MILLIS = 1000;
/** The number of tasks that are published before their confirmations are awaited. */
const WINDOW = 200;

/** A task as it is stored in the queue. */
export interface QueuedTask {
  /** The version of this format. */
  readonly twinyard: 1;
  readonly task: PoolTask;
  readonly timeoutSeconds: number;
}

export interface StoredOutcome {
  readonly sequence: number;
  readonly task: string;
  readonly outcome: TaskOutcome;
}

export class Queue {
  readonly #broker: Broker;
  readonly #consumers = new Map<TaskLane, Consumer>();

  constructor(broker: Broker) {
    this.#broker = broker;
  }

  /** Queues tasks. A task that is in the queue already is not added again. */
  async add(
    lane: TaskLane,
    job: string,
    tasks: readonly PoolTask[],
    timeoutSeconds: number,
  ): Promise<void> {
    const send = (task: PoolTask): Promise<void> => {
      const queued: QueuedTask = { twinyard: 1, task, timeoutSeconds };
      return this.#publishOnce('queue a run', queueSubject(lane, job, idOf(task)), queued);
    };
    for (let start = 0; start < tasks.length; start += WINDOW) {
      await Promise.all(tasks.slice(start, start + WINDOW).map(send));
    }
  }

  /** Takes the next task of a lane, or returns null if none comes within a second. */
  take(lane: TaskLane, signal?: AbortSignal): Promise<JsMsg | null> {
    return this.#broker.retry(
      'take a run',
      async () => {
        const consumer =
          this.#consumers.get(lane) ?? (await this.#broker.client.consumers.get(QUEUE, lane));
        // The consumer stays uncached after a failure, so the retry finds out if it still exists.
        this.#consumers.delete(lane);
        const message = await inTime(3 * PULL_MILLIS, consumer.next({ expires: PULL_MILLIS }));
        this.#consumers.set(lane, consumer);
        return message;
      },
      signal,
    );
  }

  /** Stores a task's outcome. If the task has one already, that first one is kept. */
  finish(job: string, task: string, outcome: TaskOutcome, signal?: AbortSignal): Promise<void> {
    return this.#publishOnce(
      'store a result',
      resultSubject(job, task),
      {
        twinyard: 1,
        ...outcome,
      },
      signal,
    );
  }

  /**
   * Returns the job's first outcome at or after this sequence number, or `undefined` if there is
   * none yet. It reads the stream directly, and needs no consumer that a restart could lose.
   */
  async outcomeFrom(job: string, sequence: number, task = '*'): Promise<StoredOutcome | undefined> {
    const message = await this.#next(RESULTS, resultSubject(job, task), sequence);
    if (!message) return undefined;
    const { result, error } = message.json<TaskOutcome>();
    const outcome = (error === undefined ? { result } : { error }) as TaskOutcome;
    return { sequence: message.seq, task: taskIn(message.subject), outcome };
  }

  async isEmpty(job: string): Promise<boolean> {
    return !(await this.#next(QUEUE, queueSubject('*', job, '*'), 1));
  }

  /** Whether any worker waits for work in this lane, or has some. */
  async isServed(lane: TaskLane): Promise<boolean> {
    const { num_waiting, num_ack_pending } = await this.#consumerInfo(lane);
    return num_waiting + num_ack_pending > 0;
  }

  async count(job: string): Promise<{ queued: number; done: number }> {
    const broker = this.#broker;
    const tasksIn = async (stream: string, subjects_filter: string): Promise<string[]> => {
      const { state } = await broker.retry('count runs', () =>
        broker.manager.streams.info(stream, { subjects_filter }),
      );
      return Object.keys(state.subjects ?? {}).map(taskIn);
    };
    const queued = await tasksIn(QUEUE, queueSubject('*', job, '*'));
    const done = new Set(await tasksIn(RESULTS, resultSubject(job, '*')));
    return { queued: queued.filter((task) => !done.has(task)).length, done: done.size };
  }

  /**
   * Removes a job's queued tasks, up to the sequence number `upTo`. It deletes them one by one, as
   * a purge makes some servers forget what other jobs have under way.
   */
  async dropTasks(job: string, task = '*', upTo = Infinity): Promise<void> {
    const broker = this.#broker;
    for (let sequence = 1; ;) {
      const { seq = NaN } = (await this.#next(QUEUE, queueSubject('*', job, task), sequence)) ?? {};
      if (!(seq <= upTo)) return;
      sequence = seq + 1;
      await broker.retry('remove runs', () =>
        broker.manager.streams
          .deleteMessage(QUEUE, seq, false)
          .catch(ignore(/no message found|not found/)),
      );
    }
  }

  /**
   * Removes the outcomes of a job, or of one task, and its queued tasks, so they can be run anew.
   */
  async dropOutcomes(job: string, task = '*'): Promise<void> {
    const broker = this.#broker;
    const filter = resultSubject(job, task);
    await this.dropTasks(job, task);
    await broker.retry('remove results', () => broker.manager.streams.purge(RESULTS, { filter }));
  }

  /**
   * Removes the job's tasks that the broker counts as acknowledged. A broker that was killed may
   * come back with such tasks. It never delivers them, and they would keep the same task from being
   * queued again.
   */
  async dropUndeliverable(lane: TaskLane, job: string): Promise<void> {
    const { ack_floor, delivered, num_ack_pending } = await this.#consumerInfo(lane);
    await this.dropTasks(job, '*', (num_ack_pending === 0 ? delivered : ack_floor).stream_seq);
  }

  #consumerInfo(lane: TaskLane): Promise<ConsumerInfo> {
    const broker = this.#broker;
    return broker.retry('look at the queue', () => broker.manager.consumers.info(QUEUE, lane));
  }

  #next(stream: string, subject: string, seq: number): Promise<StoredMsg | null> {
    const broker = this.#broker;
    const query = { seq, next_by_subj: subject };
    return broker.retry('read results', () => broker.manager.streams.getMessage(stream, query));
  }

  #publishOnce(
    purpose: string,
    subject: string,
    document: object,
    signal?: AbortSignal,
  ): Promise<void> {
    return this.#broker.retry(
      purpose,
      async () => {
        await this.#broker.client
          .publish(subject, JSON.stringify(document))
          .catch(ignore(/maximum messages per subject/));
      },
      signal,
    );
  }
}

function taskIn(subject: string): string {
  return subject.slice(subject.lastIndexOf('.') + 1);
}

function ignore(harmless: RegExp): (error: unknown) => void {
  return (error) => {
    if (!harmless.test(messageOf(error))) throw error;
  };
}
