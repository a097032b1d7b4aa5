import { SECOND } from '../../proto/time.ts';
import type { Failure } from '../runtime/failure.ts';
import type { Verdict } from '../scenario/expectations.ts';
import { formatClock, formatCount, formatNumber } from '../text/format.ts';

/** What `run --json` prints and `result.json` holds. */
export interface RunResult {
  /** The version of this format. */
  readonly twinyard: 1;
  /** The name of the kind of plant. */
  readonly kind: string;
  readonly status: 'completed' | 'stopped' | 'failed';
  /**
   * A hash of every message in order. Two runs with the same digest exchanged the same messages.
   */
  readonly digest: string;
  readonly seed: number;
  readonly replication: number;
  /** The number of plant events and timers that fired. */
  readonly events: number;
  /** The number of turns that all actors took together. */
  readonly turns: number;
  readonly messages: number;
  readonly refusedCommands: number;
  /** The number of injected faults that struck. */
  readonly faults: number;
  readonly simulatedSeconds: number;
  /** The wall-clock time from reading the scenario to the last event. */
  readonly wallSeconds: number;
  /**
   * Simulated seconds per wall-clock second. Only a paced run has this and `maxLagSeconds`, which
   * is the furthest that it fell behind, in wall-clock seconds.
   */
  readonly speed?: number;
  readonly maxLagSeconds?: number;
  readonly kpis: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
  /** The verdicts on the scenario's `expect`. Absent if nothing was judged. */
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
