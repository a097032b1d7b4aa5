/**
 * What each seed tries. It switches on only some types of fault, as all at once would hide the bugs
 * that need a quiet stretch. The faults end when the run would have, and then it must finish.
 */
import { uniform, uniformInteger, type Stream } from '../../plant/kernel/random.ts';
import { DAY, MINUTE, SECOND, toSeconds } from '../../proto/time.ts';
import type { Envelope } from '../runtime/envelope.ts';
import { MESSAGE_FAULTS, SHUFFLE } from '../runtime/faults/injector.ts';
import type { Twin } from '../runtime/twin.ts';
import { keysOf, type Fault } from '../scenario/faults.ts';

/**
 * The longest outage of a route. Each retry into an outage is a fault of its own, which the
 * shrinker has to get rid of.
 */
const MAX_OUTAGE_MICROS = 30 * MINUTE;
const MAX_SPAN_MICROS = 30 * DAY;

export function pick<Item>(stream: Stream, items: readonly Item[]): Item {
  return items[uniformInteger(stream, 0, items.length - 1)]!;
}

export function drawSeed(stream: Stream): number {
  return uniformInteger(stream, 1, 9999);
}

/**
 * Picks up to `size` ids from one stretch of the demand: all of that stretch, or a sample of it.
 */
export function chooseDemand(stream: Stream, ids: readonly string[], size: number): string[] {
  const most = Math.min(size, ids.length);
  const count = Math.ceil(most * pick(stream, [1, 1, uniform(stream), uniform(stream) / 4]));
  const span = Math.min(ids.length, count * pick(stream, [1, 1, 3, 10]));
  const first = uniformInteger(stream, 0, ids.length - span);
  return someOf(stream, ids.slice(first, first + span), count);
}

/** Picks `count` of the items at random, and returns them in their original order. */
export function someOf<Item>(stream: Stream, items: readonly Item[], count: number): Item[] {
  let wanted = count;
  return items.filter((_, index) => uniform(stream) * (items.length - index) < wanted && wanted--);
}

/** When things happen in a run without faults. */
interface Timing {
  readonly messages: readonly Envelope[];
  readonly times: readonly number[];
  /** The median gap between two successive `times`. */
  readonly paceMicros: number;
}

/**
 * Draws the faults of one trial from these types. `baseline` has the messages of the run without
 * faults, which show when a fault could strike.
 */
export function chooseFaults(
  stream: Stream,
  plant: Twin['plant'],
  types: readonly string[],
  baseline: readonly Envelope[],
): Fault[] {
  const share = pick(stream, [0, 0.25, 0.5, 1]);
  const chosen = types.filter(() => uniform(stream) < share);
  if (chosen.length === 0 && types.length > 0) chosen.push(pick(stream, types));

  const timing = timingOf(baseline);
  return chosen.flatMap((type) => {
    if (type === SHUFFLE) return { type, seed: drawSeed(stream) };
    return MESSAGE_FAULTS.includes(type)
      ? onMessages(stream, type, timing)
      : onTargets(stream, type, keysOf(type, plant), timing);
  });
}

function timingOf(baseline: readonly Envelope[]): Timing {
  const messages = baseline.filter(({ channel }) => channel !== 'timer');
  const times = [...new Set([0, ...messages.map(({ timeMicros }) => timeMicros)])];
  const gaps = times.slice(1).map((time, index) => time - times[index]!);
  return { messages, times, paceMicros: gaps.sort((a, b) => a - b)[gaps.length >> 1] ?? SECOND };
}

function onMessages(stream: Stream, type: string, timing: Timing): Fault[] {
  const { messages, times } = timing;
  const by = keysOf(type).includes('by') && {
    by: { uniform: { min: 0, max: seconds(drawSpan(stream, timing)) } },
  };
  const rate = pick(stream, [3 / (messages.length + 6), 0.03, 0.15]);
  const scattered = {
    type,
    rate,
    until: toSeconds(times.at(-1)!) + 1,
    seed: drawSeed(stream),
    ...by,
  };
  if (messages.length === 0 || uniform(stream) < 0.5) return [scattered];

  // An outage of one route lets the others get far ahead of it.
  const { sender: from, recipient: to, timeMicros } = pick(stream, messages);
  const length = seconds(Math.min(drawSpan(stream, timing), MAX_OUTAGE_MICROS)) + 1;
  return [
    scattered,
    { type, from, to, at: toSeconds(timeMicros), for: length, seed: drawSeed(stream), ...by },
  ];
}

function onTargets(stream: Stream, type: string, keys: readonly string[], timing: Timing): Fault[] {
  return Array.from({ length: pick(stream, [1, 3, 10]) }, () => ({
    type,
    at: toSeconds(
      pick(stream, timing.times) +
        Math.round(pick(stream, [0, uniform(stream)]) * timing.paceMicros),
    ),
    seed: drawSeed(stream),
    ...(keys.includes('for') && { for: seconds(uniform(stream) * drawSpan(stream, timing)) }),
    ...(keys.includes('factor') && { factor: pick(stream, [1.5, 4, 20]) }),
  }));
}

function drawSpan(stream: Stream, { paceMicros }: Timing): number {
  return Math.min(paceMicros * pick(stream, [0.1, 1, 10, 50]), MAX_SPAN_MICROS);
}

/** Converts microseconds to seconds, rounded to the millisecond. */
function seconds(micros: number): number {
  return Math.round(micros / 1000) / 1000;
}
