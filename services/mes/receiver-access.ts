import type { Job } from './job.ts';
import type { Receiver } from './receiver.ts';

/** What an adapter talks to: a receiver, and a way to call it at the right moment. */
export interface ReceiverAccess {
  /** Only to be read. */
  readonly receiver: Receiver;
  /** Resolves once what the work has changed is safe. */
  transact<Result>(work: (receiver: Receiver) => Result): Promise<Result>;
  /** Hears of each change of state, once that is safe. Returns what ends that. */
  watch(watcher: (job: Job) => void): () => void;
}
