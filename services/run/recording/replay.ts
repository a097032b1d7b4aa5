/** Runs a recorded run again, and finds the first record that differs. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Envelope } from '../../runtime/envelope.ts';
import type { Failure } from '../../runtime/failure.ts';
import { Inbox } from '../../runtime/inbox.ts';
import type { JournalFile } from '../../runtime/journal.ts';
import { Run } from '../../runtime/run.ts';
import type { RunSettings } from '../../runtime/twin.ts';
import type { Catalog } from '../../scenario/catalog.ts';
import { withPaths } from '../../scenario/portable.ts';
import type { Overrides, Scenario } from '../../scenario/scenario.ts';
import { InputError } from '../../text/errors.ts';
import { join } from '../join.ts';
import { loadFrom } from './load-from.ts';
import { recordsIn, type Recording } from './read-journal.ts';

export interface ReplayDifference {
  /**
   * The number of the record that differs, counted from 1. It is one past the last if the replay
   * goes on after the recording ends.
   */
  readonly record: number;
  /** The entry of the recording. It is `undefined`, as is `replayed`, if that run has no more. */
  readonly recorded: Envelope | undefined;
  readonly replayed: Envelope | undefined;
  /** Why the replay has nothing more, if it failed. */
  readonly failure?: string | undefined;
}

/**
 * Loads the scenario of a recording. Each of its files is looked for at its recorded path relative
 * to the journal, and then at its original absolute path.
 */
export async function recordedScenario(
  catalog: Catalog,
  { path, folder, header }: Recording,
  overrides: Overrides,
): Promise<Scenario> {
  const locate = (file: JournalFile): string =>
    [resolve(folder, file.relativePath), file.path].find(existsSync) ?? file.path;
  const paths = header.files
    .filter(({ key }) => key.length > 0)
    .map((file) => [file.key, locate(file)] as const);
  const snapshot = header.files.find(({ key }) => key.length === 0);
  if (snapshot && !existsSync(locate(snapshot))) {
    throw new InputError(`${path} began from the snapshot ${snapshot.path}, which is gone.`);
  }
  const data = withPaths(JSON.parse(header.scenarioJson), paths);

  const scenario = await loadFrom(
    catalog,
    data,
    [['seed', header.seed], ...overrides],
    snapshot && locate(snapshot),
  );
  if (scenario.kindName !== header.kind) {
    throw new InputError(
      `${path} is of another model: of the kind ${header.kind}, not ${scenario.kindName}.`,
    );
  }
  return header.liaison ? join(scenario, header.liaison) : scenario;
}

export function replay(recording: Recording, scenario: Scenario): ReplayDifference | undefined {
  const { records, end } = recording;
  let [compared, isHeader] = [0, true];
  let difference: ReplayDifference | undefined;
  const differ = (replayed: Uint8Array | undefined, failure?: Failure): ReplayDifference => ({
    record: compared + 1,
    recorded: records[compared] && recording.decode(records[compared]!),
    replayed: replayed && recording.decode(replayed),
    failure: failure?.message,
  });
  const sink = (bytes: Uint8Array): void => {
    for (const record of isHeader ? [] : recordsIn(bytes)) {
      const recorded = records[compared];
      if (difference || (!recorded && !end)) return;
      if (recorded && Buffer.compare(record, recorded) === 0) compared++;
      else difference = differ(record);
    }
    isHeader = false;
  };

  const title = { kind: scenario.kindName, scenario: null, files: [] };
  const run = new Run(scenario.twin, {
    ...scenario,
    ...outsideOf(recording),
    journal: { title, sink },
  });
  // A paced run may have been stopped by hand, and a live one need never end.
  const lastMicros = (): number =>
    records.length > 0 ? recording.decode(records.at(-1)!).timeMicros : 0;
  const isCutOff = end?.status === 'stopped' || recording.header.liaison;
  const untilMicros = Math.min(
    scenario.untilMicros ?? Infinity,
    isCutOff ? (end?.timeMicros ?? lastMicros()) : Infinity,
  );
  let ending;
  while (!ending && !difference && (end || compared < records.length)) {
    ending = run.step(untilMicros);
  }
  run.journal.flush();
  return difference ?? (compared < records.length ? differ(undefined, ending?.failure) : undefined);
}

/** Queues the recorded messages from outside in an inbox, to come again at the same instants. */
function outsideOf(recording: Recording): Pick<RunSettings, 'inbox' | 'isEndless'> {
  const { liaison: connection } = recording.header;
  if (!connection) return {};
  const inbox = new Inbox();
  for (const record of recording.records) {
    const envelope = recording.decode(record);
    if (envelope.isFromOutside) inbox.add(envelope.timeMicros, envelope);
  }
  return { inbox, isEndless: connection.isEndless };
}
