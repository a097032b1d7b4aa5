import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkHubJournal } from '../../support/hub-checker.ts';
import { hubScenario, record, toteFile } from '../../support/hub.ts';

const between = (min, max) => fc.integer({ min, max });

const plants = fc.record({
  shuffleCells: between(1, 4),
  bufferCells: between(0, 2),
  stackRacks: between(1, 7),
  rackLevels: between(1, 5),
  rackSides: between(1, 3),
  receivingDoors: between(1, 3),
  shippingDoors: between(1, 3),
  inboundStaging: between(0, 6),
  outboundStaging: between(0, 3),
  rackMovers: between(1, 6),
  toteBots: between(0, 3),
});

const controllers = fc.record({
  hub: fc.record({
    solver: fc.constantFrom('best-match', 'earliest-departure'),
    transferUpTo: between(0, 8),
    patience: fc.constantFrom(0, 60, 600),
    releaseLead: fc.constantFrom(0, 1200),
  }),
  cell: fc.record({ solver: fc.constantFrom('earliest-departure', 'shortest-travel') }),
});

/** Rows of a tote file, with bursts, lulls and totes that are late before they come. */
const demands = fc
  .record({ destinations: between(1, 30), gap: fc.constantFrom(0, 60, 900, 20_000) })
  .chain(({ destinations, gap }) =>
    fc
      .array(fc.tuple(between(1, destinations), between(0, 6), between(-2, 30)), {
        maxLength: 250,
        size: 'max',
      })
      .map((totes) =>
        totes.map(([destination, wave, dwell], index) =>
          [`T${index}`, 'O', `D${destination}`, wave * gap, wave * gap + dwell * 600].join(),
        ),
      ),
  );

test('in any small hub every tote is shipped, and the journal shows nothing impossible', async () => {
  let transfers = 0;
  await fc.assert(
    fc.asyncProperty(plants, controllers, demands, async (plant, controllers, rows) => {
      const scenario = hubScenario({ ...plant, totes: toteFile(...rows) }, { controllers });
      const { result, journal } = await record(scenario);
      expect(result.failure?.message).toBeUndefined();
      expect(result).toMatchObject({ status: 'completed', refusedCommands: 0 });

      const counts = checkHubJournal(journal);
      expect(counts).toEqual({
        totes: rows.length,
        shipped: rows.length,
        late: result.kpis.lateTotes,
        moves: result.kpis.toteMoves,
        transfers: result.kpis.toteTransfers,
      });
      transfers += counts.transfers;
    }),
    { numRuns: Number(process.env.FC_RUNS ?? 80) },
  );
  expect(transfers).toBeGreaterThan(0);
});

describe('the checker catches a journal that has been tampered with', () => {
  const nth = (entries, type, index = 0) =>
    entries.filter(({ message }) => message.type === type)[index];
  const changeMove = (entries, index, change) => {
    for (const type of ['MoveTote', 'ToteMoved']) change(nth(entries, type, index).message);
  };

  test.each([
    ['is not in', (entries) => changeMove(entries, 0, (move) => (move.from.slot ^= 1))],
    ['over its capacity', (entries) => changeMove(entries, 0, (move) => (move.to.slot = 8))],
    [
      'holds two totes',
      (entries) => [0, 1].map((n) => changeMove(entries, n, (move) => (move.to.slot = 0))),
    ],
    [
      'two jobs at once',
      (entries) => {
        const command = nth(entries, 'MoveTote');
        entries.splice(entries.indexOf(command), 0, command);
      },
    ],
    [
      'wrong destination',
      (entries) => (nth(entries, 'RackArrived').message.manifest[0].tote.destination = 'B'),
    ],
    ['too fast', (entries) => entries.forEach((entry) => (entry.timeMicros /= 100))],
    ['totes left', (entries) => entries.splice(entries.indexOf(nth(entries, 'RackShipped')))],
  ])('%s', async (complaint, tamper) => {
    const totes = toteFile('T1,O,A,0,9000', 'T2,O,A,0,9000');
    const { journal } = await record(hubScenario({ shuffleCells: 1, totes }));
    expect(checkHubJournal(journal).shipped).toBe(2);
    tamper(journal.entries);
    expect(() => checkHubJournal(journal)).toThrow(complaint);
  });
});
