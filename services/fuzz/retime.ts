/** Moves a fault to another moment, for a run in which its own no longer fits. */
import { uniform, type Stream } from '../../plant/kernel/random.ts';
import { toSeconds } from '../../proto/time.ts';
import type { Envelope } from '../runtime/envelope.ts';
import { SHUFFLE } from '../runtime/faults/injector.ts';
import type { Fault } from '../scenario/faults.ts';
import { drawSeed, pick } from './choose.ts';

/**
 * Moves a fault to a similar moment of `baseline`, another run's messages without faults. It takes
 * the first such moment if `isEarliest`, and otherwise a random one.
 */
export function retimed(
  fault: Fault,
  baseline: readonly Envelope[],
  isEarliest: boolean,
  stream: Stream,
): Fault {
  const { type, message, target } = fault;
  if (type === SHUFFLE) return { type, seed: drawSeed(stream) };
  const like = baseline.filter(
    (envelope) => message === undefined || envelope.message.type === message,
  );
  const moment = isEarliest ? like[0] : pick(stream, like);
  const at = toSeconds(moment?.timeMicros ?? 0);
  if (message !== undefined) {
    return {
      ...fault,
      at,
      skip: pick(stream, [0, 0, 1]),
      from: moment?.sender,
      to: moment?.recipient,
    };
  }

  // The fault's target may have no part in this run, so it is sometimes drawn anew.
  const keepsTarget = isEarliest || uniform(stream) < 0.5;
  return {
    ...fault,
    at: at + pick(stream, [0, 0.001]),
    target: keepsTarget ? target : undefined,
    seed: drawSeed(stream),
  };
}

/**
 * Varies a message fault: half the time it moves to a random message of `baseline`. A fault that
 * holds a message back gets a new delay, which spans up to 24 later messages.
 */
export function onAnyMessage(fault: Fault, baseline: readonly Envelope[], stream: Stream): Fault {
  const index = Math.floor(uniform(stream) * baseline.length);
  const moment = baseline[index];
  if (!moment) return fault;
  const later = baseline[Math.min(baseline.length - 1, index + Math.floor(uniform(stream) * 24))]!;
  const by = toSeconds(later.timeMicros - moment.timeMicros) + 0.001;
  const { message, sender: from, recipient: to, timeMicros } = moment;
  const where =
    uniform(stream) < 0.5
      ? fault
      : { type: fault.type, message: message.type, from, to, at: toSeconds(timeMicros) };
  return fault.by === undefined ? where : { ...where, by };
}
