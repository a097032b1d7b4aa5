/** The run that `twinyard ui` shows: a scenario to simulate, or a recorded or live run. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { FILES } from '../experiments/files.ts';
import { loadFrom } from '../run/recording/load-from.ts';
import { readJournal } from '../run/recording/read-journal.ts';
import { recordedScenario } from '../run/recording/replay.ts';
import { JOURNAL } from '../run/run-folder.ts';
import type { Catalog } from '../scenario/catalog.ts';
import type { Overrides } from '../scenario/scenario.ts';
import { InputError } from '../text/errors.ts';
import { JournalFollower } from './follow.ts';
import type { TapeInput, Tape } from './tape.ts';

export interface RunSource {
  readonly name: string;
  /**
   * Loads the run with further overrides, as for a fork. With `ahead`, a recorded run goes on past
   * the end of its recording.
   */
  load(more: Overrides, reach?: 'ahead'): Promise<TapeInput>;
  /** Returns a warning if the finished tape differs from the recording, and else `undefined`. */
  differenceOf?(tape: Tape): string | undefined;
  /** The speed of a paced run's clock. Absent if the run was not paced. */
  readonly speed?: number | undefined;
  /** Whether the page may change the plant, as it may for a scenario that runs from its start. */
  readonly isOpenToDesign?: boolean;
  readonly whyNoFork?: string | undefined;
  /** Why a fork cannot be saved as a scenario that repeats it. Absent if it can. */
  readonly whyNoSave?: string | undefined;
}

/** Returns the results folder if the location is an experiment's results, and else `undefined`. */
export function experimentIn(location: string): string | undefined {
  const folder = Object.values<string>(FILES).includes(basename(location))
    ? dirname(location)
    : location;
  return existsSync(join(folder, FILES.summary)) ? folder : undefined;
}

export async function openRun(
  catalog: Catalog,
  location: string,
  overrides: Overrides,
  from: string | undefined,
): Promise<RunSource> {
  if (location.includes('://')) {
    throw new InputError(
      'A live twin is watched through its folder, which `serve` prints as its state.',
    );
  }
  const journal = journalIn(location);
  if (journal === undefined) {
    const load: RunSource['load'] = async (more) => ({
      scenario: await loadFrom(catalog, location, [...overrides, ...more], from),
    });
    return { name: location, load, isOpenToDesign: from === undefined };
  }
  if (overrides.length > 0 || from !== undefined) {
    throw new InputError(
      `${location} is a recorded run, which is shown as it was. Change it under "What if".`,
    );
  }

  const recording = await readJournal(catalog, journal);
  const follower = new JournalFollower(recording);
  const { liaison } = recording.header;
  return {
    name: journal,
    speed: recording.header.speed || undefined,
    async load(more, reach) {
      const scenario = await recordedScenario(catalog, recording, more);
      if (!reach) return { scenario, outside: follower.outside, extent: follower.extent };
      // A fork of a live twin gets the orders so far, and runs ahead until those are done.
      const outside = follower.outside && {
        letters: [...follower.outside.letters],
        isEndless: true,
      };
      return { scenario, outside, runsAhead: true };
    },
    differenceOf: ({ head }) =>
      follower.end && follower.end.digest !== head.journal.digest
        ? 'This is the recorded scenario with today’s code and data, and it differs from the recording. `twinyard replay` shows where.'
        : undefined,
    whyNoFork: liaison?.plant
      ? 'This run’s plant is real. `twinyard forecast` runs ahead from its state.'
      : undefined,
    whyNoSave: liaison && 'A scenario would lack the orders that this twin had from its MES.',
  };
}

/**
 * Returns the journal at a location, or its folder, or `undefined` if there is none. A live twin's
 * state folder has a run for each start, of which the latest is taken.
 */
function journalIn(location: string): string | undefined {
  if (!existsSync(location)) return undefined;
  if (!statSync(location).isDirectory()) {
    if (/^(report\.html|result\.json)$/.test(basename(location))) {
      return journalIn(dirname(location));
    }
    return location.endsWith('.pb') ? location : undefined;
  }
  if (existsSync(join(location, JOURNAL))) return location;
  const runs = readdirSync(location).filter(
    (name) => /^run-\d+$/.test(name) && existsSync(join(location, name, JOURNAL)),
  );
  const latest = runs.sort((a, b) => Number(b.slice(4)) - Number(a.slice(4)))[0];
  return latest && join(location, latest);
}
