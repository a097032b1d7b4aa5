import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { run } from '../../../../services/index.ts';
import { readSnapshot } from '../../../../services/run/recording/snapshot-file.ts';
import { simulate } from '../../../../services/testing/index.ts';
import { twinyard } from '../../../support/cli.ts';
import { fileWith, folderWith, readCsv } from '../../../support/files.ts';
import { skipIfQuick } from '../../../support/quick.ts';
import {
  SMALL_FACTORY,
  SMALL_FLOW,
  SMALL_HUB,
  SMALL_TERMINAL,
} from '../../../support/small-plants.ts';

const chaos = (every, length) => [
  ...['drop', 'delay', 'duplicate', 'reorder'].map((type) => ({ type, rate: 0.15 })),
  ...['crash', 'breakdown', 'slow'].map((type) => ({ type, every, for: length })),
  { type: 'shuffle' },
];
const hub = {
  twinyard: 1,
  plant: { ...SMALL_HUB.plant, motionCells: 'cell-1' },
  faults: [
    ...chaos('10min', '1min'),
    ...['failed-pick', 'wrong-manifest'].map((type) => ({ type, every: '10min' })),
  ],
};
const factory = {
  twinyard: 1,
  start: '2026-03-02',
  timeZone: 'Europe/Stockholm',
  plant: {
    kind: 'factory',
    source: join(process.cwd(), 'examples/factory/erp'),
    timeUnit: 'min',
    variation: 0.2,
    keepSetup: true,
  },
  controllers: { dispatcher: { solver: 'critical-ratio' } },
  faults: [...chaos('3d', '2h'), { type: 'cancel', every: '5d' }],
};

async function saved(scenario, until, set = {}) {
  const snapshot = join(folderWith(), 'run.snapshot');
  await run(scenario, { set: { until, ...set }, snapshot });
  return snapshot;
}

describe.each([
  ['hub', hub],
  ['factory', factory],
  ['terminal', { twinyard: 1, ...SMALL_TERMINAL, faults: chaos('10min', '1min') }],
  ['flow', { twinyard: 1, ...SMALL_FLOW, faults: chaos('10min', '1min') }],
])('a %s with faults', (kind, scenario) => {
  /** Instants at which something was said, so that messages are on their way and actors are down. */
  async function instantsOf(seed) {
    const twin = await simulate(scenario, { seed });
    const seconds = [];
    while (twin.step()) seconds.push(twin.nowSeconds);
    return { seconds, digest: twin.digest, kpis: twin.kpis };
  }

  test('restored at any instant in a new process ends as if it had never stopped', async () => {
    skipIfQuick();
    const file = fileWith('scenario.json', JSON.stringify(scenario));
    const pending = { timers: 0, retries: 0 };
    await fc.assert(
      fc.asyncProperty(
        fc.noBias(fc.tuple(fc.nat(999), fc.nat(), fc.constantFrom(0, 0.5))),
        async ([seed, at, later]) => {
          const { seconds, digest, kpis } = await instantsOf(seed);
          const snapshot = await saved(file, seconds[at % seconds.length] + later, { seed });
          const { timers, disturbances } = readSnapshot(snapshot).state;
          pending.timers += timers.calendar.events.length;
          pending.retries += disturbances.communicator.timeouts.events.length;

          const resumed = JSON.parse(twinyard(['run', file, '--from', snapshot, '--json']).stdout);
          expect(resumed).toMatchObject({ status: 'completed', digest, kpis, seed });
        },
      ),
      { numRuns: Number(process.env.FC_RUNS ?? 4), endOnFailure: true },
    );
    // The other controllers have a timer only after a refusal.
    expect(
      Math.min(pending.retries, ['hub', 'factory'].includes(kind) ? pending.timers : 1),
    ).toBeGreaterThan(0);
  });

  test('can be saved and restored again and again', async () => {
    const { seconds, digest } = await instantsOf(1);
    let twin = await simulate(scenario);
    for (let stop = 0; stop < 20; stop++) {
      twin = await twin.runFor(seconds.at(-1) / 21).fork();
    }
    expect(twin.run().digest).toBe(digest);
  });
});

describe('a fork', () => {
  test('with another solver shares the past and has its own future', async () => {
    const [out, whole] = [folderWith(), folderWith()];
    const set = { 'controllers.cell.solver': 'shortest-travel' };
    const fork = await run('cell', { from: await saved('cell', '30min'), set, out });
    const [before, after] = [await run('cell', { out: whole }), await run('cell', { set })];
    expect(new Set([fork, before, after].map(({ digest }) => digest)).size).toBe(3);

    const shippedBy = (folder) =>
      readCsv(folder, 'totes.csv').filter((tote) => tote.shipped_s <= 1800);
    expect(shippedBy(out)).toEqual(shippedBy(whole));
    expect(shippedBy(out).length).toBeGreaterThan(0);
    expect(fork.kpis.shippedTotes).toBe(96);
  });

  test.each([
    ['hub', { twinyard: 1, ...SMALL_HUB }, '30min'],
    ['factory', 'factory', '30d'],
  ])(
    'of a %s with another seed goes another way, the same each time',
    async (_, scenario, until) => {
      const from = await saved(scenario, until);
      const digests = [];
      for (const seed of [1, 2, 2, 3]) {
        const { status, digest } = await run(scenario, { from, set: { seed } });
        digests.push(status === 'completed' && digest);
      }
      expect(digests.map((digest) => digests.indexOf(digest))).toEqual([0, 1, 1, 3]);
      expect(digests[0]).toBe((await run(scenario)).digest);
    },
  );

  test('with other settings restarts the controller, which finds out where things stand', async () => {
    const set = { 'controllers.hub.patience': '1min' };
    const { warnings, kpis } = await run('cell', { from: await saved('cell', '20min'), set });
    expect(warnings).toEqual([expect.stringContaining('on the message Restarted: hub.')]);
    expect(kpis.shippedTotes).toBe(96);
  });

  test('with a fault that is new has it strike', async () => {
    const scenario = { twinyard: 1, ...SMALL_FACTORY };
    const faults = [{ type: 'breakdown', target: 'SAW', for: '10d' }];
    const { kpis } = await run(scenario, { from: await saved(scenario, '1d'), set: { faults } });
    expect(kpis.makespanSeconds).toBeGreaterThan(11 * 86_400);
  });
});

describe('a snapshot is refused', () => {
  const flipped = (bytes) =>
    bytes.map((byte, index) => (index === bytes.length >> 1 ? byte ^ 1 : byte));

  test.each([
    ['does not match its checksum', flipped],
    ['damaged or cut short', (bytes) => bytes.subarray(0, 999)],
    ['is not a snapshot', () => ''],
    ['version 3, and this release reads 1 to 2', (bytes) => Buffer.from(bytes).fill('3', 18, 19)],
  ])('if it %s', async (cause, damage) => {
    const from = await saved('cell', '10min');
    writeFileSync(from, damage(readFileSync(from)));
    expect(twinyard(['run', 'cell', '--from', from])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(cause),
    });
  });

  test.each([
    ['factory', {}, 'is of the kind hub'],
    ['cell', { 'plant.rackMovers': 2 }, 'is of another model'],
    ['cell', { until: '5min' }, 'is of 00:10:00, which is after `until`'],
  ])('by %s with %j', async (scenario, set, cause) => {
    await expect(run(scenario, { set, from: await saved('cell', '10min') })).rejects.toThrow(cause);
  });

  test('in place of any other file', async () => {
    const snapshot = fileWith('notes.txt', 'mine');
    await expect(run('cell', { snapshot })).rejects.toThrow('which is no snapshot');
    expect(readFileSync(snapshot, 'utf8')).toBe('mine');
  });
});
