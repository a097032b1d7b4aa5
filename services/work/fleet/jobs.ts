/** The experiments and fuzzing that a broker knows of, and their inputs. */
import { EnvironmentError } from '../../system/environment-error.ts';
import { InputError } from '../../text/errors.ts';
import { quote } from '../../text/format.ts';
import { inTime, type Broker, type TaskLane } from './broker.ts';
import { Queue } from './queue.ts';

/** The timeout of a transfer: this long, and a second more for each megabyte. */
const TRANSFER_MILLIS = 10_000;
const BYTES_PER_MILLI = 1000;

export interface FleetJob {
  /** The version of this format. */
  readonly twinyard: 1;
  readonly id: string;
  readonly type: 'experiment' | 'fuzz';
  readonly name: string;
  readonly lane: TaskLane;
  readonly submitted: string;
  readonly isCancelled: boolean;
  /** The hash of the job's plan, which is its name in the object store. */
  readonly plan: string;
  /** The hash of the job's manifest, which lists all that the job has in the object store. */
  readonly manifest: string;
}

export class FleetJobs {
  readonly #broker: Broker;

  constructor(broker: Broker) {
    this.#broker = broker;
  }

  async save(job: FleetJob): Promise<void> {
    const broker = this.#broker;
    await broker.retry('save the experiment', () => broker.jobs.put(job.id, JSON.stringify(job)));
  }

  async find(id: string): Promise<FleetJob | undefined> {
    const broker = this.#broker;
    if (!/^\w+$/.test(id)) return undefined;
    const entry = await broker.retry('read the experiment', () => broker.jobs.get(id));
    const job = entry?.operation === 'PUT' ? entry.json<FleetJob>() : undefined;
    if (!job || job.twinyard === 1) return job;
    throw new InputError(
      `${id} is of format version ${String(job.twinyard)}, and this release reads 1.`,
    );
  }

  async get(id: string): Promise<FleetJob> {
    const job = await this.find(id);
    if (job) return job;
    const hint = '`twinyard experiments` lists them.';
    throw new InputError(`${this.#broker.name} has no experiment ${quote(id)}. ${hint}`);
  }

  async isWanted(id: string): Promise<boolean> {
    return (await this.find(id))?.isCancelled === false;
  }

  /** Returns all jobs on the broker, the oldest first. */
  async list(): Promise<FleetJob[]> {
    const broker = this.#broker;
    const listIds = async (): Promise<string[]> => {
      const ids = [];
      for await (const id of await broker.jobs.keys()) ids.push(id);
      return ids;
    };
    const ids = await broker.retry('list experiments', () => inTime(TRANSFER_MILLIS, listIds()));
    const jobs = await Promise.all(ids.map((id) => this.find(id)));
    return jobs
      .filter((job) => job !== undefined)
      .sort((a, b) => a.submitted.localeCompare(b.submitted));
  }

  /** Cancels a job. Workers drop its tasks within seconds, and its results stay. */
  async cancel(job: FleetJob): Promise<void> {
    await this.save({ ...job, isCancelled: true });
    await new Queue(this.#broker).dropTasks(job.id);
  }

  /** Deletes a job, its results, and the inputs that no other job uses. */
  async delete(job: FleetJob): Promise<void> {
    const broker = this.#broker;
    await this.cancel(job);
    await new Queue(broker).dropOutcomes(job.id);
    const unwanted = new Set(await this.#hashesOf(job));
    for (const other of await this.list()) {
      if (other.id !== job.id) {
        for (const hash of await this.#hashesOf(other)) unwanted.delete(hash);
      }
    }
    await broker.retry('delete the experiment', () => broker.jobs.purge(job.id));
    for (const hash of unwanted) {
      await broker.retry('delete inputs', () => broker.inputs.delete(hash));
    }
  }

  /** Stores an input under its hash, unless the broker already has it. */
  async upload(hash: string, bytes: Uint8Array): Promise<void> {
    const broker = this.#broker;
    await broker.retry('store inputs', async () => {
      if ((await broker.inputs.info(hash))?.deleted === false) return;
      await inTime(millisFor(bytes.length), broker.inputs.putBlob({ name: hash }, bytes));
    });
  }

  async download(hash: string): Promise<Buffer> {
    const bytes = await this.#downloadIfThere(hash);
    if (bytes) return bytes;
    throw new EnvironmentError(`The input ${hash} is gone from ${this.#broker.name}.`);
  }

  #downloadIfThere(hash: string): Promise<Buffer | undefined> {
    const broker = this.#broker;
    return broker.retry('fetch inputs', async () => {
      const info = await broker.inputs.info(hash);
      if (!info || info.deleted) return undefined;
      return Buffer.from((await inTime(millisFor(info.size), broker.inputs.getBlob(hash)))!);
    });
  }

  async #hashesOf({ manifest }: FleetJob): Promise<string[]> {
    const list = await this.#downloadIfThere(manifest);
    return list ? [manifest, ...(JSON.parse(list.toString()) as string[])] : [];
  }
}

function millisFor(bytes: number): number {
  return TRANSFER_MILLIS + bytes / BYTES_PER_MILLI;
}
