/**
 * `version-1/` holds snapshots that release 0.1.0 took of each kind, one within the warm-up and one
 * after it, with machines down and failures pending. `ends.json` is how that release ended the runs.
 * Never write them anew.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../services/index.ts';

const FOLDER = 'test/plant/version-1';
const ends = JSON.parse(readFileSync(join(FOLDER, 'ends.json'), 'utf8'));

test.each(readdirSync(FOLDER).filter((file) => file.endsWith('.snapshot')))(
  '%s goes on to the end that it had before the plant had parts',
  async (file) => {
    const [kind] = file.split('-');
    const result = await run(join(FOLDER, `${kind}.yaml`), { from: join(FOLDER, file) });
    expect(result).toMatchObject({ ...ends[kind], status: 'completed', warnings: [] });
  },
);
