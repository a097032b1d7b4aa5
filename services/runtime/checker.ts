import type { Always, Eventually, InvariantContext } from '../../plant/kernel/invariants.ts';
import { toSeconds } from '../../proto/time.ts';
import { messageOf } from '../system/environment-error.ts';
import { formatClock, formatDuration } from '../text/format.ts';
import { userFrames } from '../text/user-frames.ts';

/** A sampled invariant is checked after each of the first 2,048 instants, then every 512th. */
const [SAMPLED_FROM, SAMPLED_EVERY] = [2048, 512];

export interface CheckContext extends InvariantContext {
  /** The reason for the plant's first refusal of a command, if it came before any fault struck. */
  readonly unprovokedRefusal: string | undefined;
}

export interface Check {
  readonly name: string;
  readonly rule: Always<unknown> | Eventually<unknown>;
  /**
   * Whether to check only at some instants. This suits an invariant that scans all of a large plant
   * and, once broken, stays broken.
   */
  readonly isSampled: boolean;
}

export interface Violation {
  readonly invariant: string;
  readonly lines: readonly string[];
}

/** The time in microseconds since which each item has been pending, by invariant and item id. */
export type CheckerState = Map<string, Map<string, number>>;

/**
 * Returns the first invariant that does not hold after this instant, or `undefined` if all do.
 * `instant` is the instant's number. Pass 0 for a run's last one, so that sampled checks run too.
 */
export function firstViolation(
  checks: readonly Check[],
  state: CheckerState,
  plant: unknown,
  context: CheckContext,
  instant: number,
): Violation | undefined {
  const isSample = instant < SAMPLED_FROM || instant % SAMPLED_EVERY === 0;
  for (const { name, rule, isSampled } of checks) {
    if (isSampled && !isSample) continue;
    try {
      const verdict =
        typeof rule === 'function'
          ? rule(plant, context)
          : overdue(name, rule, state, plant, context);
      if (verdict === true || verdict === undefined) continue;
      return { invariant: name, lines: [reasonOf(verdict)] };
    } catch (error) {
      return { invariant: name, lines: [messageOf(error), ...userFrames(error)] };
    }
  }
  return undefined;
}

function overdue(
  name: string,
  { withinMicros, pending }: Eventually<unknown>,
  state: CheckerState,
  plant: unknown,
  context: CheckContext,
): string | undefined {
  const before = state.get(name) ?? new Map<string, number>();
  // An item that ended in this instant was pending until now, so it can be overdue too.
  for (const [id, sinceMicros] of before) {
    if (context.nowMicros - sinceMicros <= withinMicros) continue;
    const limit = formatDuration(toSeconds(withinMicros));
    return `${id} has been pending since ${formatClock(sinceMicros)}, which is more than ${limit}`;
  }
  const ids = [...pending(plant, context)];
  state.set(name, new Map(ids.map((id) => [id, before.get(id) ?? context.nowMicros])));
  return undefined;
}

function reasonOf(verdict: unknown): string {
  if (typeof verdict === 'string') return verdict;
  if (verdict === false) return 'it returned false';
  const what = verdict instanceof Promise ? 'a promise' : `a value of type ${typeof verdict}`;
  return `it returned ${what}, and must return true, false, a reason or nothing`;
}
