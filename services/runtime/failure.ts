/** Why a run failed, put so that an engineer can act on it. */
import { inspect } from 'node:util';
import { toSeconds } from '../../proto/time.ts';
import { messageOf } from '../errors.ts';
import { formatClock } from '../format.ts';
import type { ActorStatus } from '../links/link.ts';
import { userFrames } from '../user-frames.ts';
import type { Envelope } from './envelope.ts';

const MAX_LINES = 12;
const MAX_MESSAGE_CHARACTERS = 200;

export interface Failure {
  readonly kind: 'stall' | 'livelock' | 'controller-error';
  readonly timeSeconds: number;
  /** Those that threw, kept each other busy, or are waiting. */
  readonly actors: readonly string[];
  /** Several lines, for a person to read. */
  readonly message: string;
}

/** An actor as it is when the run fails. */
export interface Witness extends ActorStatus {
  readonly name: string;
  readonly lastMessages: readonly Envelope[];
}

export function controllerError(timeMicros: number, actor: Witness, error: unknown): Failure {
  return failure(
    'controller-error',
    timeMicros,
    [actor],
    [
      `Controller ${actor.name} failed at ${formatClock(timeMicros)} in state ${actor.state}: ` +
        messageOf(error),
      ...indent(userFrames(error)),
      ...lastMessagesOf(actor),
    ],
  );
}

export function livelock(timeMicros: number, rounds: number, actors: readonly Witness[]): Failure {
  const names = actors.map(({ name, state }) => `${name} (${state})`).join(', ') || 'the plant';
  return failure('livelock', timeMicros, actors, [
    `Livelock at ${formatClock(timeMicros)}: the clock has not moved in ${rounds} rounds. ` +
      `Still busy: ${names}.`,
    ...actors.slice(0, 2).flatMap(lastMessagesOf),
  ]);
}

export function stall(
  timeMicros: number,
  actors: readonly Witness[],
  workLeft: readonly string[],
  lastRefusal: Envelope | undefined,
): Failure {
  // Where nobody can say what they wait for, their states are the best clue there is.
  const waiting = actors.filter((actor) => actor.waitsFor !== undefined);
  const shown = waiting.length > 0 ? waiting : actors;
  return failure('stall', timeMicros, shown, [
    `The run stalled at ${formatClock(timeMicros)}: work is left, and nothing more happens.`,
    'Who waits for what:',
    ...indent(
      shown.map(
        ({ name, state, waitsFor }) => `${name} (${state}) waits for ${waitsFor ?? 'a message'}`,
      ),
    ),
    'Work left:',
    ...indent(workLeft),
    ...(lastRefusal ? ['The last refused command:', ...indent([describe(lastRefusal)])] : []),
  ]);
}

function failure(
  kind: Failure['kind'],
  timeMicros: number,
  actors: readonly Witness[],
  lines: readonly string[],
): Failure {
  return {
    kind,
    timeSeconds: toSeconds(timeMicros),
    actors: actors.map(({ name }) => name),
    message: lines.join('\n'),
  };
}

function lastMessagesOf({ name, lastMessages }: Witness): string[] {
  if (lastMessages.length === 0) return [`${name} has had no messages.`];
  return [`The last messages of ${name}:`, ...indent(lastMessages.map(describe))];
}

function describe({ timeMicros, sender, recipient, message }: Envelope): string {
  const { type, ...fields } = message;
  const text = inspect(fields, { breakLength: Infinity, compact: true, depth: 3 });
  const shown =
    text.length > MAX_MESSAGE_CHARACTERS ? `${text.slice(0, MAX_MESSAGE_CHARACTERS)}…` : text;
  return `${formatClock(timeMicros)} ${sender} → ${recipient}: ${type} ${shown}`;
}

function indent(lines: readonly string[]): string[] {
  const more = lines.length > MAX_LINES ? [`… and ${lines.length - MAX_LINES} more`] : [];
  return [...lines.slice(0, MAX_LINES), ...more].map((line) => `  ${line}`);
}
