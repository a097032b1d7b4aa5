/** The work that experiments and fuzzing hand to threads or to a fleet. */
import type { FuzzReport, FuzzSettings } from '../fuzz/fuzz.ts';
import type { RunResult } from '../result.ts';
import { hashOf } from './hashes.ts';

/** How often a task that throws, hangs or loses its thread is tried. */
export const TRIES = 3;

/** `inputs` is the hash of a packed scenario, so equal tasks have equal results. */
export type Task = RunTask | FuzzTask;

export interface RunTask {
  readonly type: 'run';
  readonly inputs: string;
  readonly replication: number;
}

export interface FuzzTask {
  readonly type: 'fuzz';
  readonly inputs: string;
  readonly settings: FuzzSettings;
  readonly firstSeed: number;
}

export type RunRecord = Pick<
  RunResult,
  'status' | 'digest' | 'events' | 'simulatedSeconds' | 'kpis' | 'warnings' | 'failure'
>;

export type ResultOf<T extends Task> = T extends RunTask ? RunRecord : FuzzReport;

/** A run that fails its checks has a result. An error is for one that could not be had at all. */
export type Outcome<T extends Task = Task> =
  | { readonly result: ResultOf<T>; readonly error?: undefined }
  | { readonly result?: undefined; readonly error: string };

export interface Pool {
  /** Tells of each task once, in any order. Once `signal` aborts, it resolves with the rest undone. */
  run<T extends Task>(
    tasks: readonly T[],
    onOutcome: (task: T, outcome: Outcome<T>) => void,
    signal: AbortSignal,
  ): Promise<void>;
  close(): Promise<void>;
}

export function idOf(task: Task): string {
  return hashOf(JSON.stringify(task)).slice(0, 32);
}

export function afterTries(error: string, tries: number): Outcome<never> {
  return { error: `Given up after ${tries} tries. ${error}` };
}
