import { feed } from '../run/recording/feed.ts';
import { readJournal, type Recording } from '../run/recording/read-journal.ts';
import { recordedScenario, replay, type ReplayDifference } from '../run/recording/replay.ts';
import type { Envelope } from '../runtime/envelope.ts';
import { describeEnvelope, entryData, transcriptOf } from '../runtime/transcript.ts';
import { overridesOf, prepareProcess, type ScenarioFlags } from '../scenario/scenario-flags.ts';
import { print, printJson, styled, warn } from '../text/console.ts';
import { formatCount, formatNumber } from '../text/format.ts';
import { CATALOG } from './catalog.ts';
import { EXIT } from './exit.ts';
import { saveMemory } from './flags.ts';

const LINES_BEFORE = 6;

export async function replayCommand(
  location: string,
  flags: ScenarioFlags & { readonly feed?: string },
): Promise<void> {
  saveMemory();
  prepareProcess(flags);
  const recording = await readJournal(CATALOG, location);
  warn(recording.warnings);
  const scenario = await recordedScenario(CATALOG, recording, overridesOf(flags));
  const difference =
    flags.feed === undefined ? replay(recording, scenario) : feed(recording, scenario, flags.feed);
  if (difference) process.exitCode = EXIT.failed;

  const records = recording.records.length;
  if (flags.json) {
    const [recorded, replayed] = [difference?.recorded, difference?.replayed].map((each) =>
      each ? entryData(each) : null,
    );
    const status = difference ? 'different' : 'same';
    return printJson({
      status,
      records,
      digest: recording.end?.digest,
      ...(difference && { difference: { ...difference, recorded, replayed } }),
    });
  }
  const same =
    flags.feed === undefined
      ? `All ${formatCount(records, 'record')} are the same.`
      : `Fed what was recorded, ${flags.feed} sends the same at the same times.`;
  print(
    process.stdout,
    difference
      ? differenceLines(recording, difference, flags.feed !== undefined)
      : [styled(['bold', 'green'], same)],
  );
}

function differenceLines(
  recording: Recording,
  difference: ReplayDifference,
  isOneActor: boolean,
): string[] {
  const { record, recorded, replayed, failure } = difference;
  const actor = (recorded ?? replayed)?.sender;
  const untilMicros = Math.min(recorded?.timeMicros ?? Infinity, replayed?.timeMicros ?? Infinity);
  const before: Envelope[] = [];
  for (let index = record - 2; index >= 0 && before.length < 10 * LINES_BEFORE; index--) {
    const envelope = recording.decode(recording.records[index]!);
    const isParty = !isOneActor || envelope.sender === actor || envelope.recipient === actor;
    if (isParty && envelope.timeMicros <= untilMicros) before.unshift(envelope);
  }

  let sides = [recorded, replayed].map((each) => (each ? describeEnvelope(each) : 'nothing more'));
  // A description is shortened and rounded, which may hide the difference. JSON shows it.
  if (sides[0] === sides[1] && recorded) {
    sides = [recorded, replayed!].map((each) => JSON.stringify(entryData(each)));
  }
  return [
    styled(['bold', 'red'], `Record ${formatNumber(record)} is the first that differs.`),
    ...transcriptOf(before)
      .slice(-LINES_BEFORE)
      .map((line) => `            ${line}`),
    `  recorded  ${sides[0]}`,
    `  replayed  ${sides[1]}`,
    ...(failure ? ['', failure] : []),
  ];
}
