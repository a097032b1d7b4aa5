import fc from 'fast-check';
import { expect, test } from 'vitest';
import { simulate } from '../../../services/testing/index.ts';
import { readCsv } from '../../support/files.ts';
import { checkHubJournal } from '../../support/hub-checker.ts';
import { record } from '../../support/hub.ts';
import { CRAMPED_HUB, SMALL_HUB } from '../../support/small-plants.ts';

const tote = (tote_id, destination) => ({
  tote_id,
  origin: 'O',
  destination,
  arrival: 0,
  departure: '2h',
});
const twoTotes = {
  plant: { kind: 'hub', shuffleCells: 1, totes: [tote('a', 'A'), tote('b', 'B')] },
};

test('under all faults at once, the separate checker finds every tote shipped once and aright', async () => {
  const faults = [
    ...['drop', 'delay', 'duplicate', 'reorder'].map((type) => ({ type, rate: 0.05 })),
    ...['crash', 'breakdown', 'slow'].map((type) => ({
      type,
      every: '10min',
      for: '2min',
      until: '3h',
    })),
    ...['failed-pick', 'wrong-manifest'].map((type) => ({ type, every: '5min' })),
    { type: 'shuffle' },
  ];
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(SMALL_HUB, CRAMPED_HUB), fc.nat(), async (hub, seed) => {
      const { result, journal, out } = await record({ twinyard: 1, ...hub, seed, faults });
      expect(result.status).toBe('completed');
      expect(checkHubJournal(journal).shipped).toBe(result.kpis.totes);

      const shipments = journal.entries.filter(
        ({ message, stage }) => message.type === 'RackShipped' && !stage,
      );
      const sentTo = shipments.flatMap(({ message }) =>
        message.totes.map((id) => [id, message.destination]),
      );
      const meantFor = readCsv(out, 'totes.csv').map((row) => [row.tote_id, row.destination]);
      expect(sentTo.sort()).toEqual(meantFor.sort());
    }),
    { numRuns: Number(process.env.FC_RUNS ?? 10) },
  );
});

test('a tote with a wrong manifest entry is booked anew once its label is read', async () => {
  const twin = await simulate(twoTotes, { faults: [{ type: 'wrong-manifest', target: 'a' }] });
  const story = twin.run().transcript({ tote: 'a' });
  expect(story).toMatch(
    /RackArrived .*\(a B [^]*WrongTote tote=\(a A [^]*BookingVoided[^]*destination=A totes=\[a]/,
  );
});

test('a rack whose only booking came to nothing goes back to the store', async () => {
  const plant = { ...twoTotes.plant, totes: [tote('a', 'A')] };
  const twin = await simulate({ plant }, { faults: [{ type: 'wrong-manifest', target: 'a' }] });
  expect(twin.run().commands('FetchEmptyRack')).toHaveLength(2);
  expect(twin.kpis.shippedRacks).toBe(1);
});

test.each(['hub', 'cell-1'])('%s may crash at any instant', async (target) => {
  const calm = await simulate(twoTotes);
  while (calm.step() && !calm.isComplete) {
    const crashed = (await calm.fork()).inject({ type: 'crash', target, for: 3 }).run();
    expect(crashed.kpis).toMatchObject({ shippedTotes: 2, toteMoves: 2 });
    expect(crashed.transcript()).not.toContain('Refused');
  }
  expect(calm.kpis.shippedTotes).toBe(2);
});

test.each([
  ['hub', { type: 'UnloadRack', rack: 'R1', door: 'receiving-1' }, 'faulted', 10],
  ['cell-1', { type: 'MoveTote' }, 'faulted', 30],
])(
  'after a refusal, %s waits and then has everything planned anew',
  async (name, command, state, seconds) => {
    const twin = (await simulate(twoTotes)).run();
    const actor = twin.isolate(name);
    if (name === 'cell-1') {
      const manifest = [{ slot: 0, tote: { id: 'a', destination: 'A', departureMicros: 0 } }];
      const docked = { type: 'RackDocked', rack: 'R1', place: 'cell-1.1', manifest };
      actor.send(
        { type: 'OpenCell' },
        { type: 'StripRack', rack: 'R1', bookings: [], transfers: ['a'] },
        docked,
      );
    }
    actor.send({ type: 'Refused', command, reason: 'no' });
    actor.wait(seconds - 1);
    expect([actor.state, actor.notes()]).toEqual([state, []]);
    actor.wait(1);
    expect(actor.notes()).toMatchObject([{ type: name === 'hub' ? 'HaltCell' : 'CellLost' }]);
  },
);
