/**
 * The delay that stands for a part. A job is through it after a fixed time, but no sooner than a
 * random gap after the job before, which keeps the bottleneck's rate and makes a queue before it.
 */
import { mean, pairs, range, sum } from 'd3-array';
import { createStreams, newStream, uniform } from '../../../../plant/kernel/random.ts';
import { tryAlone, type Model } from './trials.ts';

const JOBS = { saturated: 12_000, loaded: 4000 };
/** The span of the saturated trial's jobs that is measured. The rest fill the part and drain it. */
const STEADY = { from: 0.05, to: 0.95 };
/**
 * The sizes of the slices into which the sorted gaps are cut, in thousandths. The long gaps get
 * thin slices, as it is the breakdowns that make queues.
 */
const SLICES = [100, 100, 100, 100, 100, 100, 100, 100, 100, 50, 25, 12, 6, 3, 2, 1, 1];
/** The highest load of a trial. Above it, a queue's mean would not settle within the trial. */
const MAX_LOAD = 0.9;

export interface Delay {
  readonly timeMicros: number;
  /** The least gaps between two jobs that leave, from which one is drawn with equal chance. */
  readonly gapsMicros: readonly number[];
  /** The mean time from one job to the next when the part never lacks work. */
  readonly paceMicros: number;
  /**
   * The jobs that the part holds when it never lacks work. That may be below its capacity, as the
   * components behind its bottleneck have room to spare.
   */
  readonly workLimit: number;
}

interface Facts {
  readonly capacity: number;
  /** A job's time when it waits for no other. */
  readonly freeMicros: number;
  /** The mean time between two jobs that enter the part, as the whole network runs. */
  readonly interarrivalMicros: number;
}

export function fitDelay(
  model: Model,
  originals: readonly string[],
  facts: Facts,
): Delay & { passed(this: void, name: string): number } {
  const { capacity, freeMicros, interarrivalMicros } = facts;
  const full = tryAlone(model, originals, { kind: 'fixed', value: 0 }, JOBS.saturated);
  const steady = (values: readonly number[]): number[] =>
    values.slice(STEADY.from * values.length, STEADY.to * values.length);
  const measured = condensed(pairs(steady(full.exits), (earlier, later) => later - earlier));
  const paceMicros = mean(measured) ?? 0;

  const stays = steady(full.exits.map((micros, index) => micros - full.entries[index]!));
  const isLimited = capacity < JOBS.saturated && paceMicros > 0;
  const workLimit = isLimited
    ? Math.min(capacity, Math.max(1, Math.ceil(mean(stays)! / paceMicros - 1e-6)))
    : capacity;

  // The delay's time is fitted so that a job stays as long as in the part, at its usual load.
  const meanGap = Math.max(
    1,
    Number.isFinite(interarrivalMicros) ? interarrivalMicros : 10 * paceMicros,
    paceMicros / MAX_LOAD,
  );
  const usual = tryAlone(model, originals, { kind: 'exponential', mean: meanGap }, JOBS.loaded);
  const queueMicros = mean(
    throughTimes(usual.entries, 0, measured, Infinity),
    (micros, index) => micros - usual.entries[index]!,
  )!;
  const longestMicros = isLimited ? workLimit * paceMicros : Infinity;
  const timeMicros = Math.round(
    Math.min(Math.max(usual.meanStayMicros - queueMicros, freeMicros), longestMicros),
  );

  // The work limit holds jobs back too, so the gaps shrink until both give the part's pace.
  const scaled = (factor: number): number[] => measured.map((gap) => Math.round(factor * gap));
  const paceWith = (gaps: readonly number[]): number => {
    const times = throughTimes(range(JOBS.saturated).fill(0), timeMicros, gaps, workLimit);
    return (times.at(-1)! - times[0]!) / (times.length - 1);
  };
  let [low, high] = [0, 1];
  const unhindered = Math.max(paceMicros, mean(range(JOBS.saturated).map(gapDrawer(measured)))!);
  for (let round = 0; round < 12 && paceWith(scaled(high)) > 1.001 * unhindered; round++) {
    const middle = (low + high) / 2;
    if (paceWith(scaled(middle)) > unhindered) high = middle;
    else low = middle;
  }
  return {
    timeMicros,
    gapsMicros: scaled(high),
    paceMicros: Math.round(paceMicros),
    workLimit,
    passed: (name) => usual.passed(name),
  };
}

/** Condenses values to a thousand, each the mean of its slice in `SLICES`. That keeps the mean. */
function condensed(values: number[]): number[] {
  values.sort((a, b) => a - b);
  let thousandths = 0;
  const edge = (): number => Math.round((thousandths * values.length) / 1000);
  return SLICES.flatMap((size) => {
    const from = edge();
    thousandths += size;
    return range(size).fill((sum(values.slice(from, edge())) * 1000) / (size * values.length || 1));
  });
}

/** Returns the times at which jobs with these arrivals would leave such a delay. */
function throughTimes(
  arrivals: readonly number[],
  timeMicros: number,
  gaps: readonly number[],
  capacity: number,
): number[] {
  const drawGap = gapDrawer(gaps);
  const times: number[] = [];
  for (const arrival of arrivals) {
    const entry = Math.max(arrival, times.length >= capacity ? times.at(-capacity)! : 0);
    times.push(Math.max(entry + timeMicros, (times.at(-1) ?? -Infinity) + drawGap()));
  }
  return times;
}

function gapDrawer(gaps: readonly number[]): () => number {
  const stream = newStream(createStreams(0, 0), 'gaps', '');
  return () => gaps[Math.floor(uniform(stream) * gaps.length)]!;
}
