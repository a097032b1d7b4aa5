/** Tells a run that will never finish from one that waits. */
import { DAY } from '../../proto/time.ts';

/**
 * The most instants that may pass with the plant at rest. Without this limit, a chart that polls
 * would keep a stalled run going for ever.
 */
const MAX_INSTANTS_AT_REST = 100_000;
/**
 * The longest time that the plant may be at rest, since its shifts too would keep a stalled run
 * going for ever. Work that waits for a shift has begun within this time.
 */
const MAX_IDLE_MICROS = 400 * DAY;

interface Moment {
  timeMicros: number;
  instant: number;
}

export interface Watchdog {
  instants: number;
  /** Whether, after the last instant, nothing pending could get work done without a command. */
  isAtRest: boolean;
  readonly lastBusy: Moment;
  /** The last moment at which the work left reached a new low. */
  readonly lastProgress: Moment;
  leastWork: number;
}

export interface Stall {
  readonly sinceMicros: number;
  /** Whether the plant is still active, although the work left does not go down. */
  readonly isBusy: boolean;
}

export function createWatchdog(): Watchdog {
  return {
    instants: 0,
    isAtRest: false,
    lastBusy: { timeMicros: 0, instant: 0 },
    lastProgress: { timeMicros: 0, instant: 0 },
    leastWork: Infinity,
  };
}

export function noteInstant(
  watchdog: Watchdog,
  timeMicros: number,
  work: number,
  isAtRest: boolean,
): void {
  const { lastBusy, lastProgress } = watchdog;
  const instant = ++watchdog.instants;
  if (!watchdog.isAtRest || !isAtRest) {
    lastBusy.timeMicros = timeMicros;
    lastBusy.instant = instant;
  }
  if (work < watchdog.leastWork || work === Infinity) {
    watchdog.leastWork = work;
    lastProgress.timeMicros = timeMicros;
    lastProgress.instant = instant;
  }
  watchdog.isAtRest = isAtRest;
}

/**
 * Returns the stall that the run is in, or `undefined` if it may yet finish. `patience` is how many
 * instants may pass without progress.
 */
export function findStall(
  { instants, isAtRest, lastBusy, lastProgress }: Watchdog,
  nowMicros: number,
  pending: 'nothing' | 'timers' | 'events',
  patience: number,
): Stall | undefined {
  const isIdling = pending !== 'timers' && nowMicros - lastBusy.timeMicros > MAX_IDLE_MICROS;
  const restedInstants = instants - lastBusy.instant;
  if (
    pending === 'nothing' ||
    isIdling ||
    restedInstants > Math.min(patience / 2, MAX_INSTANTS_AT_REST)
  ) {
    return isAtRest ? { sinceMicros: lastBusy.timeMicros, isBusy: false } : undefined;
  }
  const isInVain = instants - lastProgress.instant > patience;
  return isInVain ? { sinceMicros: lastProgress.timeMicros, isBusy: true } : undefined;
}
