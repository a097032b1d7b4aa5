/**
 * Feeds what actors were handed in a recorded run to controllers alone, and compares what they
 * send.
 */
import { isDeepStrictEqual } from 'node:util';
import type { ControllerTypes } from '../../../controllers/core/define-controller.ts';
import { createStreams } from '../../../plant/kernel/random.ts';
import type { Message } from '../../../proto/message.ts';
import { isFirstSending, isHandedOver, type Envelope } from '../../runtime/envelope.ts';
import { CRASH } from '../../runtime/faults/injector.ts';
import { StandaloneActor } from '../../runtime/standalone-actor.ts';
import type { ActorSpec } from '../../runtime/twin.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { messageOf } from '../../system/environment-error.ts';
import { InputError } from '../../text/errors.ts';
import { quote } from '../../text/format.ts';
import { suggest } from '../../text/suggest.ts';
import { userFrames } from '../../text/user-frames.ts';
import type { Recording } from './read-journal.ts';
import type { ReplayDifference } from './replay.ts';

type Numbered = Envelope & { readonly record: number };

/**
 * Replays the recorded mail of `name`, a role or an actor, to its controller alone. Returns the
 * earliest difference in what its actors send, or `undefined` if there is none.
 */
export function feed(
  recording: Recording,
  scenario: Scenario,
  name: string,
): ReplayDifference | undefined {
  const { actors } = scenario.twin;
  const fed = actors.filter((actor) => actor.role === name || actor.name === name);
  if (fed.length === 0) {
    const known = [
      ...new Set([...actors.map(({ role }) => role), ...actors.map((actor) => actor.name)]),
    ];
    throw new InputError(
      `--feed: there is no role or actor ${quote(name)}. ${suggest(name, known)}`,
    );
  }
  if (scenario.from ?? scenario.twin.startMicros) {
    throw new InputError('--feed needs a whole run, and this one began in mid-run.');
  }

  const entries = new Map(fed.map((actor) => [actor.name, [] as Numbered[]]));
  let endMicros = recording.end?.timeMicros ?? 0;
  recording.records.forEach((record, index) => {
    const entry = { ...recording.decode(record), record: index + 1 };
    for (const party of new Set([entry.sender, entry.recipient])) entries.get(party)?.push(entry);
    endMicros = Math.max(endMicros, entry.timeMicros);
  });
  const differences = fed.flatMap(
    (actor) => compare(recording, scenario, actor, entries.get(actor.name)!, endMicros) ?? [],
  );
  return differences.sort((a, b) => timeOf(a) - timeOf(b) || a.record - b.record)[0];
}

function timeOf({ recorded, replayed }: ReplayDifference): number {
  return Math.min(recorded?.timeMicros ?? Infinity, replayed?.timeMicros ?? Infinity);
}

function compare(
  { records, end }: Recording,
  { seed, replication, twin }: Scenario,
  actor: ActorSpec,
  entries: readonly Numbered[],
  endMicros: number,
): ReplayDifference | undefined {
  const isOutput = ({ channel, sender }: Envelope): boolean =>
    sender === actor.name && (channel === 'command' || channel === 'note');
  const recorded = entries.filter((entry) => isOutput(entry) && isFirstSending(entry));
  const replayed: Envelope[] = [];
  let failure: string | undefined;
  try {
    const standalone = new StandaloneActor(actor, createStreams(seed, replication), (envelope) => {
      if (!isOutput(envelope)) return;
      const codec = twin.protocol[envelope.channel as 'command' | 'note'];
      replayed.push({ ...envelope, message: codec.roundTrip(envelope.message) });
    });
    handOver(
      standalone,
      entries.filter(({ recipient }) => recipient === actor.name),
      endMicros,
    );
  } catch (error) {
    failure = [`${actor.name} failed: ${messageOf(error)}`, ...userFrames(error)].join('\n  ');
  }

  const essence = (envelope: Envelope | undefined): unknown => [
    envelope?.timeMicros,
    envelope?.recipient,
    envelope?.message,
  ];
  let index = recorded.findIndex(
    (entry, at) => !isDeepStrictEqual(essence(entry), essence(replayed[at])),
  );
  if (index < 0 && !failure && (!end || replayed.length === recorded.length)) return undefined;
  if (index < 0) index = recorded.length;
  return {
    record: recorded[index]?.record ?? records.length + 1,
    recorded: recorded[index],
    replayed: replayed[index],
    failure: replayed[index] ? undefined : failure,
  };
}

/**
 * Gives an actor its recorded mail, round by round. Recorded timers are left out, as the controller
 * sets its own.
 */
function handOver(
  standalone: StandaloneActor<ControllerTypes>,
  entries: readonly Envelope[],
  endMicros: number,
): void {
  // The first turn is taken with or without mail.
  let mail: Message[] | null = [];
  let [timeMicros, round] = [0, 0];
  for (const entry of entries) {
    const isCrash = entry.channel === 'fault' && entry.message.type === CRASH;
    if (!isCrash && (entry.channel === 'timer' || !isHandedOver(entry))) continue;
    if (entry.timeMicros > timeMicros || entry.round > round) {
      if (mail) standalone.takeTurn(mail);
      mail = null;
      ({ timeMicros, round } = entry);
      standalone.advanceTo(timeMicros, round);
    }
    if (isCrash) standalone.crash();
    if (isCrash) mail = null;
    else (mail ??= []).push(entry.message);
  }
  if (mail) standalone.takeTurn(mail);
  standalone.advanceTo(endMicros);
}
