/**
 * A submitter's side of the fleet. All that matters is on the broker, so it may leave at any time.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { EnvironmentError } from '../../system/environment-error.ts';
import { hashOf } from '../../system/hashes.ts';
import { InputError } from '../../text/errors.ts';
import type { Packer } from '../packer.ts';
import { idOf, type TaskOutcome, type WorkerPool, type PoolTask } from '../task.ts';
import type { Broker } from './broker.ts';
import { FleetJobs, type FleetJob } from './jobs.ts';
import { Queue } from './queue.ts';

const POLL_MILLIS = 50;
/** While no result comes, the job and the queue are checked this often. */
const REVIEW_MILLIS = 2000;

export interface Submission {
  readonly type: FleetJob['type'];
  readonly name: string;
  /** The job's plan. Its hash gives the job's id, so the same command finds the same job. */
  readonly plan: object;
  readonly packer: Packer;
  /** Whether to drop the job's earlier results. */
  readonly isFresh?: boolean | undefined;
}

/**
 * Stores a job and its inputs on the broker, and returns it. A cancelled job becomes active again.
 */
export async function submit(
  broker: Broker,
  { type, name, plan, packer, isFresh }: Submission,
): Promise<FleetJob> {
  if (packer.hasVia) {
    throw new InputError('Workers do not follow `via`. Remove it, or run without --nats.');
  }
  const blobs = new Map(packer.blobs);
  const add = (document: object): string => {
    const bytes = Buffer.from(JSON.stringify(document));
    blobs.set(hashOf(bytes), bytes);
    return hashOf(bytes);
  };
  const [jobs, planHash] = [new FleetJobs(broker), add(plan)];
  const id = planHash.slice(0, 12);
  const job: FleetJob = {
    twinyard: 1,
    id,
    type,
    name,
    lane: packer.hasModules ? 'modules' : 'bundled',
    submitted: (await jobs.find(id))?.submitted ?? new Date().toISOString(),
    isCancelled: false,
    plan: planHash,
    manifest: add([...blobs.keys()]),
  };
  // The manifest goes first, so that no job that is being deleted takes a shared input with it.
  await jobs.upload(job.manifest, blobs.get(job.manifest)!);
  if (isFresh) await new Queue(broker).dropOutcomes(id);
  await jobs.save(job);
  for (const [hash, bytes] of blobs) await jobs.upload(hash, bytes);
  return job;
}

export interface FleetSettings {
  readonly timeoutSeconds: number;
  /** Whether tasks that had an error earlier are tried anew. */
  readonly forgives: boolean;
  /** Whether `run` waits for the outcomes. If not, it only queues the tasks. */
  readonly waits: boolean;
}

export class FleetPool implements WorkerPool {
  readonly #broker: Broker;
  readonly #queue: Queue;
  readonly #job: FleetJob;
  readonly #settings: FleetSettings;

  constructor(broker: Broker, job: FleetJob, settings: FleetSettings) {
    this.#broker = broker;
    this.#queue = new Queue(broker);
    this.#job = job;
    this.#settings = settings;
  }

  async run<T extends PoolTask>(
    tasks: readonly T[],
    onOutcome: (task: T, outcome: TaskOutcome<T>) => void,
    signal: AbortSignal,
  ): Promise<void> {
    const { id, lane } = this.#job;
    const open = new Map(tasks.map((task) => [idOf(task), task]));
    const enqueue = (): Promise<void> =>
      this.#queue.add(lane, id, [...open.values()], this.#settings.timeoutSeconds);
    let sequence = 1;
    const collect = async (forgives: boolean): Promise<void> => {
      while (open.size > 0 && !signal.aborted) {
        const stored = await this.#queue.outcomeFrom(id, sequence);
        if (!stored) return;
        sequence = stored.sequence + 1;
        const task = open.get(stored.task);
        if (task && forgives && stored.outcome.error !== undefined) {
          await this.#queue.dropOutcomes(id, stored.task);
        } else if (task) {
          open.delete(stored.task);
          onOutcome(task, stored.outcome);
        }
      }
    };

    await collect(this.#settings.forgives);
    if (open.size === 0 || signal.aborted) return;
    await this.#checkIsWanted();
    await enqueue();
    let [heardMillis, unserved] = [performance.now(), 0];
    while (this.#settings.waits && open.size > 0 && !signal.aborted) {
      await sleep(POLL_MILLIS);
      const before = open.size;
      await collect(false);
      if (open.size < before) [heardMillis, unserved] = [performance.now(), 0];
      if (performance.now() - heardMillis < REVIEW_MILLIS) continue;

      await this.#checkIsWanted();
      await this.#queue.dropUndeliverable(lane, id);
      if (await this.#queue.isEmpty(id)) {
        // A result is stored before its task leaves the queue, so what is open after this is lost.
        await collect(false);
        await enqueue();
      }
      unserved = (await this.#queue.isServed(lane)) ? 0 : unserved + 1;
      if (unserved === 3) this.#broker.notify(this.#noWorker());
      heardMillis = performance.now();
    }
  }

  /** Does nothing: the broker's connection is closed by the code that opened it. */
  close(): Promise<void> {
    return Promise.resolve();
  }

  async #checkIsWanted(): Promise<void> {
    const { id } = this.#job;
    if (await new FleetJobs(this.#broker).isWanted(id)) return;
    throw new EnvironmentError(`Experiment ${id} was cancelled.`);
  }

  #noWorker(): string {
    const flag = this.#job.lane === 'modules' ? ' --allow-modules' : '';
    return `No worker is free for this. Start one with: twinyard worker --nats ${this.#broker.name}${flag}`;
  }
}
