/** Users hold snapshots of the bundled examples. Those in 1-examples are of format 1, taken half way. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { run } from '../../services/index.ts';

const STORED = 'test/formats/1-examples';
const digests = JSON.parse(readFileSync(`${STORED}/digests.json`, 'utf8'));

test.each(Object.keys(digests))('the example %s gives the digest of format 1', async (example) => {
  expect((await run(example)).digest).toBe(digests[example]);
});

// The hub's snapshot is too large to keep. The cell is of the same kind.
test.each(Object.keys(digests).filter((example) => example !== 'hub'))(
  'a snapshot of the example %s goes on to the same end',
  async (example) => {
    const result = await run(example, { from: `${STORED}/${example}.snapshot` });
    expect(result).toMatchObject({ digest: digests[example], warnings: [] });
  },
);
