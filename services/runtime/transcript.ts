/** Messages as lines for people to read. */
import type { TimerFired } from '../../controllers/core/actor.ts';
import type { PlantFault } from '../../plant/kernel/define-plant.ts';
import type { Message, Refused } from '../../proto/message.ts';
import { SECOND, toSeconds } from '../../proto/time.ts';
import { formatClock, formatDuration } from '../text/format.ts';
import { isFaulty, isFirstSending, type Envelope } from './envelope.ts';

const MAX_LIST_ITEMS = 4;
/** A nested object this small is shown by its values alone, which keeps a line short. */
const MAX_UNNAMED_FIELDS = 3;
const MAX_CHARACTERS = 160;
const MAX_REPEATS = 2;

/** Formats messages as lines, leaving out routine acknowledgements and timers that sent nothing. */
export function transcriptOf(envelopes: readonly Envelope[]): string[] {
  return envelopes.filter((_, index) => isTelling(envelopes, index)).map(describeEnvelope);
}

/**
 * Formats the messages of a failed run as lines. After the time of the failure, the transcript ends
 * as soon as messages only repeat themselves, as they do in a stall.
 */
export function transcriptUpTo(
  envelopes: readonly Envelope[],
  failure: { readonly timeSeconds: number } | undefined,
): string[] {
  const lines: string[] = [];
  const repeats = new Map<string, number>();
  for (const [index, envelope] of envelopes.entries()) {
    if (!isTelling(envelopes, index)) continue;
    if (failure && toSeconds(envelope.timeMicros) > failure.timeSeconds) {
      const { sender, recipient, message } = envelope;
      const key = `${sender} ${recipient} ${describeMessage(message).replace(/\d+/g, '')}`;
      if (repeats.set(key, (repeats.get(key) ?? 0) + 1).get(key)! > MAX_REPEATS) {
        return [...lines, '… and so on'];
      }
    }
    lines.push(describeEnvelope(envelope));
  }
  return lines;
}

/** Returns a journal entry as an object for JSON output, with its time in seconds. */
export function entryData({ timeMicros, passage, ...rest }: Envelope): object {
  return { timeSeconds: toSeconds(timeMicros), ...rest, ...passage };
}

export function isTelling(envelopes: readonly Envelope[], index: number): boolean {
  const envelope = envelopes[index]!;
  if (envelope.channel === 'ack') return isFaulty(envelope) && isFirstSending(envelope);
  if (envelope.channel !== 'timer') return true;
  for (let next = index + 1; envelopes[next]?.timeMicros === envelope.timeMicros; next++) {
    const { channel, sender } = envelopes[next]!;
    if (sender === envelope.sender && (channel === 'command' || channel === 'note')) return true;
  }
  return false;
}

/** Formats an entry as one line, such as `00:00:20 plant → lift: Arrived car=A floor=3`. */
export function describeEnvelope(envelope: Envelope): string {
  const { timeMicros, passage } = envelope;
  const marks = [passage?.stage, passage?.fate].filter(Boolean).join(', ');
  const id = passage?.id && marks ? `#${passage.id} ` : '';
  return `${formatInstant(timeMicros)} ${describeLetter(envelope)}${marks && ` [${id}${marks}]`}`;
}

function describeMessage({ type, ...fields }: Message): string {
  const text = [type, ...Object.entries(fields).flatMap(describeField)].join(' ');
  return text.length > MAX_CHARACTERS ? `${text.slice(0, MAX_CHARACTERS)}…` : text;
}

/** Formats a time as `hh:mm:ss`, with milliseconds if there are any. */
function formatInstant(micros: number): string {
  const millis = Math.floor((micros % SECOND) / 1000);
  return formatClock(micros) + (millis > 0 ? `.${String(millis).padStart(3, '0')}` : '');
}

function describeLetter({ channel, sender, recipient, message }: Envelope): string {
  if (channel === 'timer') return `${recipient}: timer ${(message as TimerFired).name}`;
  if (channel === 'restart') return `${recipient}: Restarted`;
  if (channel === 'fault') {
    const { type, target, forMicros, factor } = message as PlantFault;
    const length = forMicros > 0 ? ` for ${formatDuration(toSeconds(forMicros))}` : '';
    return `fault: ${type} ${show(target)}${factor === 1 ? '' : ` ×${factor}`}${length}`;
  }
  if (channel !== 'refusal') return `${sender} → ${recipient}: ${describeMessage(message)}`;
  const { command, reason } = message as Refused;
  return `${sender} → ${recipient}: Refused ${command.type}: ${JSON.stringify(reason).slice(1, -1)}`;
}

function describeField([name, value]: [string, unknown]): string | [] {
  if (value === undefined || value === '' || (Array.isArray(value) && value.length === 0)) {
    return [];
  }
  return `${name.replace(/Micros$/, '')}=${show(value, name)}`;
}

function show(value: unknown, name = ''): string {
  if (typeof value === 'string') {
    return /^[\p{L}\p{N}_.:#@/+-]+$/u.test(value) ? value : JSON.stringify(value);
  }
  if (typeof value === 'number' && name.endsWith('Micros')) {
    return (value < 0 ? '-' : '') + formatInstant(Math.abs(value));
  }
  if (typeof value !== 'object' || value === null) return String(value);
  if (!Array.isArray(value)) {
    const fields = Object.entries(value);
    const isSmall = fields.length <= MAX_UNNAMED_FIELDS;
    return `(${fields.flatMap((field) => (isSmall ? show(field[1], field[0]) : describeField(field))).join(' ')})`;
  }
  const more = value.length > MAX_LIST_ITEMS ? ` +${value.length - MAX_LIST_ITEMS}` : '';
  return `[${value
    .slice(0, MAX_LIST_ITEMS)
    .map((item) => show(item))
    .join(' ')}${more}]`;
}
