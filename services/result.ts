import { SECOND } from '../proto/time.ts';
import { InputError } from './errors.ts';
import { formatClock, formatCount, formatNumber } from './format.ts';
import type { Failure } from './runtime/failure.ts';
import { Run } from './runtime/run.ts';
import type { Twin } from './runtime/twin.ts';
import type { Verdict } from './scenario/expectations.ts';
import { withUserFrames } from './user-frames.ts';

/** What `run --json` prints and `result.json` holds. */
export interface RunResult {
  /** The version of this format. */
  readonly twinyard: 1;
  /** Of the plant. */
  readonly kind: string;
  readonly status: 'completed' | 'stopped' | 'failed';
  /** A hash of every message in order. Two runs with one digest did the same. */
  readonly digest: string;
  readonly seed: number;
  readonly replication: number;
  /** Plant events and timers that fired. */
  readonly events: number;
  /** Of all actors together. */
  readonly turns: number;
  readonly messages: number;
  readonly refusedCommands: number;
  /** Those that struck. */
  readonly faults: number;
  readonly simulatedSeconds: number;
  /** From reading the scenario to the last event. */
  readonly wallSeconds: number;
  /** Of a paced run: its clock against the wall's, and the furthest that it was behind, by the wall's. */
  readonly speed?: number;
  readonly maxLagSeconds?: number;
  readonly kpis: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
  /** Those of the scenario's `expect` that were judged. */
  readonly expectations?: readonly Verdict[];
  readonly failure?: Failure;
}

/** None of a plant that failed to start. */
export function kpisOf({ plant }: Twin, state: unknown, nowMicros: number): Record<string, number> {
  try {
    const kpis = state === null ? {} : (plant.kpis?.(state, nowMicros) ?? {});
    for (const [name, value] of Object.entries<unknown>(kpis)) {
      if (typeof value !== 'number') throw new Error(`${name} is ${String(value)}, not a number.`);
    }
    return kpis;
  } catch (error) {
    throw new InputError(`The plant's \`kpis\` failed: ${withUserFrames(error)}`, { cause: error });
  }
}

/** Nothing for a plant that fails to start. */
export function kpiNamesOf(twin: Twin): string[] | undefined {
  const state = initialStateOf(twin);
  return state === null ? undefined : Object.keys(kpisOf(twin, state, 0));
}

/** The plant's state at time zero, or `null` if it fails to start. */
export function initialStateOf(twin: Twin): unknown {
  return new Run({ ...twin, faults: [] }, { seed: 0, replication: 0 }).plantState;
}

export function describeEnding(result: RunResult): string {
  const ending = { completed: 'Completed', stopped: 'Stopped', failed: 'Failed' }[result.status];
  const { refusedCommands: refused, faults, maxLagSeconds } = result;
  return (
    `${ending} at ${formatClock(result.simulatedSeconds * SECOND)}, ` +
    `after ${formatCount(result.events, 'event')} in ${formatNumber(result.wallSeconds, 2)} s.` +
    (maxLagSeconds === undefined
      ? ''
      : ` It lagged by ${formatNumber(maxLagSeconds, 3)} s at most.`) +
    (faults > 0 ? ` ${formatCount(faults, 'fault')} struck.` : '') +
    (refused > 0 ? ` The plant refused ${formatCount(refused, 'command')}.` : '')
  );
}
