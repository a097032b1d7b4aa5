/** Moves a fault to another moment, for a run in which its own no longer fits. */
import { uniform, type Stream } from '../../plant/kernel/random.ts';
import { toSeconds } from '../../proto/time.ts';
import type { Envelope } from '../runtime/envelope.ts';
import { SHUFFLE } from '../runtime/faults/injector.ts';
import type { Fault } from '../scenario/faults.ts';
import { drawSeed, pick } from './choose.ts';

/** The same fault at a like moment of another run. */
export function retimed(
  fault: Fault,
  calm: readonly Envelope[],
  isEarliest: boolean,
  stream: Stream,
): Fault {
  const { type, message, target } = fault;
  if (type === SHUFFLE) return { type, seed: drawSeed(stream) };
  const like = calm.filter(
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

  // Its target may have no part in this run.
  const keepsTarget = isEarliest || uniform(stream) < 0.5;
  return {
    ...fault,
    at: at + pick(stream, [0, 0.001]),
    target: keepsTarget ? target : undefined,
    seed: drawSeed(stream),
  };
}

/** Half the time on another type of message. One that is held back comes up to 24 messages later. */
export function onAnyMessage(fault: Fault, calm: readonly Envelope[], stream: Stream): Fault {
  const index = Math.floor(uniform(stream) * calm.length);
  const moment = calm[index];
  if (!moment) return fault;
  const later = calm[Math.min(calm.length - 1, index + Math.floor(uniform(stream) * 24))]!;
  const by = toSeconds(later.timeMicros - moment.timeMicros) + 0.001;
  const { message, sender: from, recipient: to, timeMicros } = moment;
  const where =
    uniform(stream) < 0.5
      ? fault
      : { type: fault.type, message: message.type, from, to, at: toSeconds(timeMicros) };
  return fault.by === undefined ? where : { ...where, by };
}
