import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../../services/index.ts';
import { fileWith, folderWith } from './files.ts';
import { readJournal } from './journal-reader.ts';

export const TOTE_HEADER = 'tote_id,origin,destination,arrival,departure';

export function hubScenario(plant, rest = {}) {
  return { twinyard: 1, plant: { kind: 'hub', ...plant }, ...rest };
}

export function toteFile(...rows) {
  return fileWith('totes.csv', [TOTE_HEADER, ...rows].join('\n'));
}

/** Runs with `out`, and reads the journal back. */
export async function record(scenario, options = {}) {
  const out = folderWith();
  const result = await run(scenario, { ...options, out });
  return { result, out, journal: readJournal(readFileSync(join(out, 'journal.pb'))) };
}
