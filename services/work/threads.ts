import { Piscina } from 'piscina';
import { messageOf } from '../system/environment-error.ts';
import { formatDuration } from '../text/format.ts';
import type { Packer } from './packer.ts';
import { afterTries, TRIES, type TaskOutcome, type WorkerPool, type PoolTask } from './task.ts';
import { Unpacker, type InputStore, type UnpackedInputs } from './unpacker.ts';

/** A pool of worker threads, which start when there is work. One that hangs or dies is replaced. */
export class Threads {
  readonly count: number;
  readonly #unpacker: Unpacker;
  readonly #piscina: Piscina<[PoolTask, UnpackedInputs], string>;

  /**
   * `performer` is the path of a module whose default export takes a task and gives its outcome as
   * JSON.
   */
  constructor(count: number, performer: string, store: InputStore) {
    this.count = count;
    this.#unpacker = new Unpacker(store);
    this.#piscina = new Piscina({
      filename: performer,
      minThreads: 0,
      maxThreads: count,
      idleTimeout: 60_000,
      atomics: 'disabled',
      recordTiming: false,
    });
    // An error in a thread that has no task would otherwise end the process.
    this.#piscina.on('error', () => {});
  }

  /**
   * Tries a task once. Keep at most `count` attempts under way, or the wait for a free thread would
   * count against the timeout.
   */
  async attempt<T extends PoolTask>(
    task: T,
    timeoutSeconds: number,
    signal: AbortSignal,
  ): Promise<TaskOutcome<T>> {
    const stop = new AbortController();
    const abort = (): void => stop.abort();
    let timer: NodeJS.Timeout | undefined;
    signal.addEventListener('abort', abort);
    try {
      const json = await this.#unpacker.with(task.inputs, (unpacked) => {
        timer = setTimeout(abort, timeoutSeconds * 1000);
        signal.throwIfAborted();
        return this.#piscina.run([task, unpacked], { signal: stop.signal });
      });
      return JSON.parse(json) as TaskOutcome<T>;
    } catch (error) {
      const overdue = `It had not ended after ${formatDuration(timeoutSeconds)}. --timeout allows more.`;
      const cause = timer ? `Its thread ended: ${messageOf(error)}` : messageOf(error);
      return { error: stop.signal.aborted ? overdue : cause };
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', abort);
    }
  }

  async close(): Promise<void> {
    await this.#piscina.destroy();
    this.#unpacker.close();
  }
}

export function threadPool(
  count: number,
  performer: string,
  packer: Packer,
  timeoutSeconds: number,
): WorkerPool {
  const threads = new Threads(count, performer, {
    blob: (hash) => Promise.resolve(packer.blobs.get(hash)!),
    findPackage: (name) => packer.packages.get(name),
    allowsModules: true,
    allowsVia: true,
  });
  return {
    async run(tasks, onOutcome, signal) {
      const left = tasks.values();
      const work = async (): Promise<void> => {
        for (const task of left) {
          for (let tries = 1; !signal.aborted; tries++) {
            const outcome = await threads.attempt(task, timeoutSeconds, signal);
            if (signal.aborted || (outcome.error !== undefined && tries < TRIES)) continue;
            onOutcome(
              task,
              outcome.error === undefined ? outcome : afterTries(outcome.error, tries),
            );
            break;
          }
        }
      };
      await Promise.all(Array.from({ length: count }, work));
    },
    close: () => threads.close(),
  };
}
