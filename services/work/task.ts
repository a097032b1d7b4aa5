/** The work that is handed to threads or to a fleet. */
import { hashOf } from '../system/hashes.ts';

/** How often a task that throws, hangs or loses its thread is tried. */
export const TRIES = 3;

/** A piece of work, as JSON, that gives a `Result`. Equal tasks have equal results. */
export interface PoolTask<Result = unknown> {
  readonly type: string;
  /** The hash of the packed scenario that the task runs. */
  readonly inputs: string;
  /** Carries the result's type for the compiler. No task has this property at run time. */
  readonly '~result'?: Result;
}

type ResultOf<T extends PoolTask> = NonNullable<T['~result']>;

/**
 * What came of a task. A run that fails its checks still has a `result`: `error` means that the
 * task could not be carried out at all.
 */
export type TaskOutcome<T extends PoolTask = PoolTask> =
  | { readonly result: ResultOf<T>; readonly error?: undefined }
  | { readonly result?: undefined; readonly error: string };

export interface WorkerPool {
  /**
   * Performs tasks, and calls `onOutcome` once for each, in any order. If `signal` aborts, it
   * resolves with the rest undone.
   */
  run<T extends PoolTask>(
    tasks: readonly T[],
    onOutcome: (task: T, outcome: TaskOutcome<T>) => void,
    signal: AbortSignal,
  ): Promise<void>;
  close(): Promise<void>;
}

export function idOf(task: PoolTask): string {
  return hashOf(JSON.stringify(task)).slice(0, 32);
}

export function afterTries(error: string, tries: number): TaskOutcome<never> {
  return { error: `Given up after ${tries} tries. ${error}` };
}
