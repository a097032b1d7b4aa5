import { expect, test } from 'vitest';
import { loadScenario } from '../../../support/catalog.ts';
import { fileWith } from '../../../support/files.ts';
import { hubScenario, TOTE_HEADER } from '../../../support/hub.ts';

async function racksOf(key, lines, plant = {}) {
  const scenario = hubScenario({ [key]: fileWith('in.csv', lines.join('\n')), ...plant });
  return (await loadScenario(scenario, [])).twin.config.inbound;
}

const PARCEL_HEADER = 'parcel_id,origin,destination,arrival,departure';
const parcelCounts = (racks) => racks.flatMap((rack) => rack.totes.map((tote) => tote.parcels));

test('parcels are packed ten to a tote', async () => {
  const rows = Array.from({ length: 23 }, (_, n) => `p${n},O,D,0,9000`);
  expect(parcelCounts(await racksOf('parcels', [PARCEL_HEADER, ...rows]))).toEqual([10, 10, 3]);
});

test('a parcel that has missed its departure holds up no other', async () => {
  const racks = await racksOf('parcels', [
    PARCEL_HEADER,
    'a,O,D,0,90',
    'b,O,D,0,90',
    'c,O,D,99,90',
  ]);
  expect(parcelCounts(racks)).toEqual([2, 1]);
});

test('parcels with a volume are packed by it', async () => {
  const lines = [`${PARCEL_HEADER},volume`, ...[30, 20, 1, 45].map((v) => `p${v},O,D,0,9000,${v}`)];
  expect(parcelCounts(await racksOf('parcels', lines, { toteVolume: 50 }))).toEqual([2, 2]);
  await expect(racksOf('parcels', lines, { toteVolume: 40 })).rejects.toThrow(
    "row 5, column volume: 45 is more than a tote's 40",
  );
});

test('totes come in the racks that the file names, and the others in racks of their own', async () => {
  const lines = [`${TOTE_HEADER},rack_id`, 'a,O,D,5,9,R1', 'b,O,D,5,9,', 'c,P,E,5,9,R1'];
  const racks = await racksOf('totes', lines);
  expect(racks.map(({ id, totes }) => `${id}: ${totes.map((tote) => tote.id)}`)).toEqual([
    'R1: a,c',
    'R2: b',
  ]);
  await expect(racksOf('totes', lines, { rackLevels: 1, rackSides: 1 })).rejects.toThrow(
    'row 4, column rack_id: rack "R1" has room for only 1 tote',
  );
  await expect(racksOf('totes', [...lines, 'd,O,D,6,9,R1'])).rejects.toThrow('another arrival');
});
