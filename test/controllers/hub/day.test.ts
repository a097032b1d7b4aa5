import { skipIfQuick } from '../../support/quick.ts';
import { beforeEach } from 'vitest';
import { describe, expect, test } from 'vitest';
import { run } from '../../../services/index.ts';
import { readCsv } from '../../support/files.ts';
import { checkHubJournal } from '../../support/hub-checker.ts';
import { hubScenario, record, toteFile } from '../../support/hub.ts';

async function shipsAll(set) {
  const { status, kpis, refusedCommands } = await run('hub', { set });
  expect([status, refusedCommands]).toEqual(['completed', 0]);
  expect(kpis.shippedTotes).toBe(kpis.totes);
  return kpis;
}

describe('the 400,000-parcel day', () => {
  beforeEach(skipIfQuick);

  test.each([1, 2, 3, 4, 5])('is shipped on time with seed %i', async (seed) => {
    expect(await shipsAll({ seed })).toMatchObject({ parcels: 400_000, lateTotes: 0 });
  });

  test('is shipped late by 8 cells', async () => {
    expect((await shipsAll({ 'plant.shuffleCells': 8 })).lateTotes).toBeGreaterThan(0);
  });

  test.each([1, 2, 3, 5, 6, 7])('is shipped with %i stack racks to a cell', async (stackRacks) => {
    await shipsAll({ 'plant.stackRacks': stackRacks });
  });
});

describe('the controllers cope with', () => {
  const cases = {
    '1 cell, 10 destinations and no buffer': [{ shuffleCells: 1, bufferCells: 0 }, 10, '24h'],
    '3 destinations': [{}, 3, '24h'],
    '100 destinations': [{}, 100, '24h'],
    'the whole day arriving at midnight': [{}, 24, 0],
  };
  test.each(Object.keys(cases))('%s', async (name) => {
    const [plant, destinations, span] = cases[name];
    const demand = { parcels: 30_000, destinations, span };
    const { result, journal } = await record(hubScenario({ shuffleCells: 4, ...plant, demand }));
    expect(result.status).toBe('completed');
    expect(checkHubJournal(journal).shipped).toBe(result.kpis.totes);
  });

  test('a tote that is late before it arrives', async () => {
    const totes = toteFile('late,O,A,600,300', 'fine,O,A,600,9000');
    const { kpis } = await run(hubScenario({ totes }));
    expect(kpis).toMatchObject({ shippedTotes: 2, lateTotes: 1, lateOnArrival: 1 });
  });

  test('no rows', async () => {
    const { status, kpis } = await run(hubScenario({ totes: toteFile() }));
    expect(status).toBe('completed');
    expect(Object.values(kpis).filter((value) => value !== 0)).toEqual([]);
  });
});

describe('the hub controller', () => {
  const lull = () => hubScenario({ totes: toteFile('a,O,A,0,4h', 'b,O,A,9h,12h') });

  test('releases a partly filled rack 20 minutes before its departure', async () => {
    const { out } = await record(lull());
    const slackSeconds = 4 * 3600 - readCsv(out, 'totes.csv')[0].shipped_s;
    expect(slackSeconds).toBeGreaterThan(15 * 60);
    expect(slackSeconds).toBeLessThan(20 * 60);
  });

  test('opens a cell for work, and closes it in a lull with its rack parked in a buffer', async () => {
    const { journal } = await record(lull());
    const story = journal.entries.flatMap(({ message: { type, place } }) => {
      if (type === 'RackPlaced' && place.startsWith('buffer')) return 'parked';
      return ['OpenCell', 'CloseCell', 'RackShipped'].includes(type) ? type : [];
    });
    expect(story.join(' ')).toBe('OpenCell CloseCell parked RackShipped OpenCell RackShipped');
  });
});
