import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { run } from '../../../../services/index.ts';
import { feed } from '../../../../services/run/recording/feed.ts';
import { replay } from '../../../../services/run/recording/replay.ts';
import { readJournal as openJournal, recordedScenario } from '../../../support/catalog.ts';
import { twinyard } from '../../../support/cli.ts';
import { fileWith, folderWith } from '../../../support/files.ts';
import { record } from '../../../support/hub.ts';
import { SMALL_FACTORY, SMALL_HUB } from '../../../support/small-plants.ts';

const faults = [
  ...['drop', 'delay', 'duplicate'].map((type) => ({ type, rate: 0.05 })),
  { type: 'crash', every: '20min', for: '1min' },
  { type: 'shuffle' },
];
const json = (...args) => JSON.parse(twinyard([...args, '--json']).stdout);
const otherSolver = ['--set', 'controllers.cell.solver=shortest-travel'];

describe('replay', () => {
  test.each([
    ['hub', SMALL_HUB, ['hub', 'cell']],
    ['factory', SMALL_FACTORY, ['dispatcher']],
  ])(
    'finds no difference in a %s with faults, whole or fed role by role',
    async (_, plant, roles) => {
      const { out, result } = await record({ twinyard: 1, ...plant, faults });
      expect(result.faults).toBeGreaterThan(20);
      const recording = await openJournal(out);
      const scenario = await recordedScenario(recording, []);
      expect(replay(recording, scenario)).toBeUndefined();
      for (const role of roles) expect(feed(recording, scenario, role)).toBeUndefined();
    },
  );

  test('names the first record in which two journals differ', async () => {
    const { out, journal } = await record('cell');
    const other = await record('cell', { set: { 'controllers.cell.solver': 'shortest-travel' } });
    const index = journal.entries.findIndex(
      (entry, at) => JSON.stringify(entry) !== JSON.stringify(other.journal.entries[at]),
    );
    const expected = {
      record: index + 1,
      recorded: { message: journal.entries[index].message },
      replayed: { message: other.journal.entries[index].message },
    };
    expect(json('replay', out, ...otherSolver).difference).toMatchObject(expected);
    expect(json('replay', out, ...otherSolver, '--feed', 'cell').difference).toMatchObject(
      expected,
    );
    expect(twinyard(['replay', out, ...otherSolver])).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(
        `Record ${index + 1} is the first[^]*recorded .*MoveTote.*\n +replayed .*MoveTote`,
      ),
    });
  });

  test('says where a changed controller throws', async () => {
    const { out } = await record('cell');
    const module = fileWith('broken.ts', 'export default () => { throw new Error("no idea"); };');
    for (const flags of [[], ['--feed', 'cell-1']]) {
      const { stdout } = twinyard([
        'replay',
        out,
        '--set',
        `controllers.cell.module=${module}`,
        ...flags,
      ]);
      expect(stdout).toMatch(/replayed +nothing more[^]*no idea[^]*broken\.ts:1/);
    }
  });

  test('finds its files after the project has moved, and notices when they have changed', () => {
    const folder = folderWith();
    twinyard(['init', 'cell', 'a'], folder);
    twinyard(['run', 'a', '--until', '10min', '--snapshot', 'a/ten.snapshot'], folder);
    twinyard(['run', 'a', '--from', 'a/ten.snapshot', '--out', 'a/later'], folder);
    twinyard(['run', 'a', '--out', 'a/whole'], folder);
    renameSync(join(folder, 'a'), join(folder, 'b'));
    const replayed = (name) => json('replay', join(folder, 'b', name)).status;
    expect([replayed('whole'), replayed('later')]).toEqual(['same', 'same']);

    const totes = join(folder, 'b/totes.csv');
    writeFileSync(totes, readFileSync(totes, 'utf8').trimEnd().split('\n').slice(0, -1).join('\n'));
    expect(replayed('whole')).toBe('different');
  });
});

describe('a journal', () => {
  async function changed(change) {
    const { out } = await record('cell');
    const path = join(out, 'journal.pb');
    writeFileSync(path, change(readFileSync(path)));
    return out;
  }

  test.each([
    [
      'is damaged: it does not match its checksum',
      (bytes) =>
        Buffer.from(bytes.toString('latin1').replace('receiving-1', 'receiving-2'), 'latin1'),
    ],
    ['is damaged', (bytes) => Buffer.concat([bytes.subarray(0, 20_000), bytes.subarray(20_003)])],
    ['is not a journal', () => 'tote_id,origin\n'],
    [
      'format version 7, and this release reads 1',
      (bytes) => bytes.with(bytes.indexOf('\x08\x01\x12\x03hub') + 1, 7),
    ],
  ])('is refused if it %s', async (cause, change) => {
    const out = await changed(change);
    for (const command of ['replay', 'journal']) {
      expect(twinyard([command, out])).toMatchObject({
        status: 2,
        stderr: expect.stringContaining(cause),
      });
    }
  });

  test('that is torn is replayed as far as it goes, with a warning', async () => {
    expect(twinyard(['replay', await changed((bytes) => bytes.subarray(0, 20_000))])).toMatchObject(
      {
        status: 0,
        stderr: expect.stringContaining('has no end'),
      },
    );
  });

  test('is filtered by actor, tote and time', async () => {
    const { out, journal } = await record('cell');
    const records = (...flags) =>
      json('journal', out, ...flags).entries.map((entry) => entry.record);
    const those = (fits) =>
      journal.entries.flatMap((entry, index) => (fits(entry) ? index + 1 : []));
    const { tote } = journal.entries.find(({ message }) => message.type === 'MoveTote').message;

    expect(records('--tote', tote)).toEqual(
      those(({ message }) => JSON.stringify(message).includes(`"${tote}"`)),
    );
    expect(records('--actor', 'cell-1', '--from', '5min', '--until', '0:10')).toEqual(
      those(
        (entry) =>
          [entry.sender, entry.recipient].includes('cell-1') &&
          entry.timeMicros >= 300e6 &&
          entry.timeMicros <= 600e6,
      ),
    );
    expect(twinyard(['journal', out, '--tote', tote]).stdout).toMatch(
      `cell-1 → plant: MoveTote cell=cell-1 tote=${tote} `,
    );
  });

  test('tells an order from a resource with the same number', async () => {
    const out = folderWith();
    const source = fileWith('shop.txt', '2 2\n1 5\n0 7\n');
    await run({ twinyard: 1, plant: { kind: 'factory', source } }, { out });
    const started = json('journal', out, '--order', '0', '--about', 'StartOperation').entries;
    expect(started).toMatchObject([{ message: { order: '0', resource: '1' } }]);
  });
});
