import { SECOND } from '../../proto/time.ts';
import type { Failure } from '../runtime/failure.ts';
import type { Verdict } from '../scenario/expectations.ts';
import { formatClock, formatCount, formatNumber } from '../text/format.ts';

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
