/** When a resource could not work: off shift, or broken by a fault. */
import { bisector } from 'd3-array';
import type { Tape } from './tape.ts';

type Breaks = readonly (readonly [from: number, to: number])[];

const BY_END = bisector(([, to]: Breaks[number]) => to);

/**
 * Returns the intervals in which each resource could not work, keyed by its name. They are sorted,
 * and do not overlap.
 */
export function pausesOf(
  { scenario, head, faults }: Tape,
  untilMicros: number,
): Map<string, Breaks> {
  const pauses = new Map<string, Breaks>(scenario.kind.breaks?.(head.plantState, untilMicros));
  for (const { type, target, atMicros, forMicros } of faults) {
    if (type !== 'breakdown') continue;
    const [earlier, endMicros] = [pauses.get(target) ?? [], atMicros + forMicros];
    const met = earlier.filter(([from, to]) => from <= endMicros && to >= atMicros);
    const joined = [
      Math.min(atMicros, met[0]?.[0] ?? Infinity),
      Math.max(endMicros, met.at(-1)?.[1] ?? 0),
    ] as const;
    pauses.set(
      target,
      [...earlier.filter((each) => !met.includes(each)), joined].sort(([a], [b]) => a - b),
    );
  }
  return pauses;
}

/** Returns the microseconds from `from` to `to` that lie outside the breaks, which are sorted. */
export function workedWithin(from: number, to: number, breaks: Breaks): number {
  let micros = to - from;
  for (let index = BY_END.right(breaks, from); (breaks[index]?.[0] ?? to) < to; index++) {
    micros -= Math.min(breaks[index]![1], to) - Math.max(breaks[index]![0], from);
  }
  return micros;
}
