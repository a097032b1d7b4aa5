import { SECOND } from '../proto/time.ts';
import { formatClock, formatCount, formatNumber } from './format.ts';
import type { Failure } from './runtime/failure.ts';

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
  /** Plant events and timers that fired. */
  readonly events: number;
  readonly messages: number;
  readonly refusedCommands: number;
  readonly simulatedSeconds: number;
  /** From reading the scenario to the last event. */
  readonly wallSeconds: number;
  readonly kpis: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
  readonly failure?: Failure;
}

export function describeEnding(result: RunResult): string {
  const ending = { completed: 'Completed', stopped: 'Stopped', failed: 'Failed' }[result.status];
  const { refusedCommands: refused } = result;
  return (
    `${ending} at ${formatClock(result.simulatedSeconds * SECOND)}, ` +
    `after ${formatCount(result.events, 'event')} in ${formatNumber(result.wallSeconds, 2)} s.` +
    (refused > 0 ? ` The plant refused ${formatCount(refused, 'command')}.` : '')
  );
}
