import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../../services/index.ts';
import { hubScenario, record } from '../../support/hub.ts';
import { rawRecords, readJournal } from '../../support/journal-reader.ts';

const scenario = hubScenario({ shuffleCells: 3, demand: { parcels: 8000, span: '4h' } });

test('the digest follows from the seed, with or without strict and out', async () => {
  const { digest } = await run(scenario);
  expect((await run(scenario, { strict: true })).digest).toBe(digest);
  expect((await record(scenario)).result.digest).toBe(digest);
  expect((await record(scenario, { strict: true })).result.digest).toBe(digest);
  expect((await run(scenario, { set: { seed: 2 } })).digest).not.toBe(digest);
});

test('the digest can be worked out from the journal by its documented rule', async () => {
  const { out, result, journal } = await record(scenario);
  const entries = [...rawRecords(readFileSync(join(out, 'journal.pb')))].slice(1, -1);
  const blocks = [Buffer.alloc(0)];
  for (const { framed } of entries) {
    blocks.push(Buffer.concat([blocks.pop(), framed]));
    if (blocks.at(-1).length >= 65_536) blocks.push(Buffer.alloc(0));
  }
  const chain = (link, block) => createHash('sha256').update(link).update(block).digest();

  expect(blocks.length).toBeGreaterThan(2);
  expect(blocks.reduce(chain, Buffer.alloc(32)).toString('hex')).toBe(result.digest);
  expect(journal.end).toMatchObject({ status: 'completed', digest: result.digest });
  expect(journal.header).toMatchObject({ formatVersion: 1, kind: 'hub', seed: 1 });
  expect(journal.entries).toHaveLength(result.messages);
});

test('a torn journal is readable up to its last whole record', async () => {
  const { out, journal } = await record('cell');
  const bytes = readFileSync(join(out, 'journal.pb'));
  const [end, lastEntry] = [...rawRecords(bytes)].reverse();
  const torn = readJournal(bytes.subarray(0, -end.framed.length - (lastEntry.framed.length >> 1)));
  expect(torn).toEqual({ ...journal, entries: journal.entries.slice(0, -1), end: undefined });
});
