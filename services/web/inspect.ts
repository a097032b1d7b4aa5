/** What the page shows of one actor, or of one thing on the floor. */
import { toSeconds } from '../../proto/time.ts';
import type { Envelope } from '../runtime/envelope.ts';
import { describeEnvelope } from '../runtime/transcript.ts';
import type { ActorSpec } from '../runtime/twin.ts';
import { InputError } from '../text/errors.ts';
import { formatDuration, quote } from '../text/format.ts';
import type { ActorView, Line } from './api.ts';
import { branchesOf } from './model-tree.ts';
import { pausesOf, workedWithin } from './pauses.ts';
import type { Tape } from './tape.ts';

const [MAX_MESSAGES, MAX_HISTORY] = [30, 200];
/** How many earlier tasks to show of a resource whose history is too long to show in full. */
const TASKS_BEFORE = 10;

export function actorNamed({ scenario }: Tape, name: string): ActorSpec {
  const actor = scenario.twin.actors.find((each) => each.name === name);
  if (actor) return actor;
  throw new InputError(`There is no actor ${quote(name)}.`);
}

export function viewActor(
  tape: Tape,
  name: string,
  micros: number,
  open: readonly string[][],
): ActorView {
  const actor = actorNamed(tape, name);
  const index = tape.scenario.twin.actors.indexOf(actor);
  const { link } = tape.at(micros);
  const { state, waitsFor } = link.status(index);
  const inner = link.inspect(index);
  return {
    name,
    role: actor.role,
    state: !inner && micros > tape.startMicros ? '(crashed)' : state,
    // A controller words `waitsFor` for the report of a stall. At other times it may be untrue.
    waitsFor: tape.ending?.failure && micros >= tape.horizonMicros ? waitsFor : undefined,
    model: inner ? branchesOf(inner.model, open) : [],
    messages: tape.messages.recent(name, tape.clamp(micros), MAX_MESSAGES).map(lineOf),
  };
}

/**
 * Returns the history of a thing on the floor, in order of time: the messages that name it, and the
 * tasks of which it is the subject or the resource.
 */
export function historyOf(tape: Tape, id: string, micros: number): Line[] {
  const { tasks, messages, horizonMicros } = tape;
  const pauses = pausesOf(tape, horizonMicros);
  const own = tasks.get(id)?.endMicros ?? [];
  const before = own.findLastIndex((endMicros) => endMicros <= micros) - TASKS_BEFORE;
  const fromMicros = own[before] ?? 0;
  const lines = messages
    .about(id, fromMicros, MAX_HISTORY)
    .map((envelope) => lineOf(withMentionsFirst(id, envelope)));
  const untilMicros = lines.length === MAX_HISTORY ? lines.at(-1)!.atMicros : Infinity;
  for (const [resource, { subjects, startMicros, endMicros }] of tasks) {
    subjects.forEach((subject, index) => {
      const atMicros = startMicros[index]!;
      if ((subject !== id && resource !== id) || atMicros < fromMicros || atMicros > untilMicros) {
        return;
      }
      const workMicros = workedWithin(atMicros, endMicros[index]!, pauses.get(resource) ?? []);
      const [work, pause] = [workMicros, endMicros[index]! - atMicros - workMicros].map(toSeconds);
      const paused = pause! > 0 ? `, and pauses for ${formatDuration(pause!)}` : '';
      lines.push({
        atMicros,
        text: `${resource} works on ${subject} for ${formatDuration(work!)}${paused}`,
      });
    });
  }
  return lines.sort((a, b) => a.atMicros - b.atMicros).slice(0, MAX_HISTORY);
}

/**
 * Returns the envelope with the entries that name `id` moved to the front of each list, because a
 * line shows only the start of a list.
 */
function withMentionsFirst(id: string, envelope: Envelope): Envelope {
  const isOther = (entry: unknown): number =>
    Number(!JSON.stringify(entry).includes(JSON.stringify(id)));
  const fields = Object.entries(envelope.message).map(([key, value]: [string, unknown]) => [
    key,
    Array.isArray(value) ? value.toSorted((a, b) => isOther(a) - isOther(b)) : value,
  ]);
  return { ...envelope, message: Object.fromEntries(fields) as Envelope['message'] };
}

function lineOf(envelope: Envelope): Line {
  return {
    atMicros: envelope.timeMicros,
    text: describeEnvelope(envelope).replace(/^(\d+d )?\S+ /, ''),
  };
}
