import type { Job } from './job.ts';
import type { Receiver } from './receiver.ts';

/** What an adapter talks to: a receiver, and a way to call it at the right moment. */
export interface ReceiverAccess {
  /** The receiver, for reading only. Make changes through `transact`. */
  readonly receiver: Receiver;
  /** Runs `work` on the receiver. Resolves once any durable store has saved the changes. */
  transact<Result>(work: (receiver: Receiver) => Result): Promise<Result>;
  /**
   * Calls `watcher` with each job that changes state, after the change has been saved. Returns a
   * function that unsubscribes.
   */
  watch(watcher: (job: Job) => void): () => void;
}
