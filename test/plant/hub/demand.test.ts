import { describe, expect, test } from 'vitest';
import { packRacks, packTotes } from '../../../plant/hub/packing.ts';
import { HOUR } from '../../../proto/time.ts';
import { loadScenario } from '../../support/catalog.ts';

describe('the generated day', async () => {
  const racksOf = async (seed) => (await loadScenario('hub', [['seed', seed]])).twin.config.inbound;
  const racks = await racksOf(1);
  const totes = racks.flatMap((rack) => rack.totes);
  const countsBy = (key) => {
    const counts = new Map();
    for (const tote of totes) counts.set(key(tote), (counts.get(key(tote)) ?? 0) + 1);
    return [...counts.values()];
  };

  test('has 400,000 parcels, 8 to 12 to a tote', () => {
    expect(totes.reduce((sum, tote) => sum + tote.parcels, 0)).toBe(400_000);
    expect(400_000 / totes.length).toBeCloseTo(10, 0);
  });

  test('has 24 destinations, the first with 24^0.8 times the totes of the last', () => {
    const counts = countsBy((tote) => tote.destination);
    expect(counts).toHaveLength(24);
    expect(Math.max(...counts) / Math.min(...counts) / 24 ** 0.8).toBeCloseTo(1, 0);
  });

  test('gives every tote 2 to 6 hours', () => {
    const hours = totes.map((tote) => (tote.departureMicros - tote.arrivalMicros) / HOUR);
    expect(hours.filter((dwell) => dwell < 2 || dwell > 6)).toEqual([]);
  });

  test('comes in waves', () => {
    // The rate swings 1 ± 0.6 in 8 hours, so the upper half of a wave has 1/2 + 0.6/π of the totes.
    const crest = totes.filter((tote) => Math.abs(((tote.arrivalMicros / HOUR) % 8) - 4) < 2);
    expect(Math.abs(crest.length / totes.length - (0.5 + 0.6 / Math.PI))).toBeLessThan(0.08);
  });

  test('mixes destinations within a rack', () => {
    const mixes = racks.map((rack) => new Set(rack.totes.map((tote) => tote.destination)).size);
    expect(mixes.reduce((sum, mix) => sum + mix) / racks.length).toBeGreaterThan(5);
  });

  test('follows from the seed', async () => {
    expect((await racksOf(1)).at(-1)).toEqual(racks.at(-1));
    expect((await racksOf(2)).at(-1)).not.toEqual(racks.at(-1));
  });
});

describe('packing', () => {
  const parcel = (arrivalMicros, changes = {}) => ({
    ...{ origin: 'O', destination: 'A', departureMicros: 100, volume: 1, arrivalMicros },
    ...changes,
  });
  const loads = (totes) => totes.map(({ parcels, arrivalMicros }) => [parcels, arrivalMicros]);

  test('parcels share a tote only with their origin, destination and departure', () => {
    const others = [{ origin: 'P' }, { destination: 'B' }, { departureMicros: 200 }];
    const parcels = [parcel(1), ...others.map((other) => parcel(2, other)), parcel(3)];
    expect(packTotes(parcels, { parcels: 10, volume: 10 }).map((t) => t.parcels)).toEqual([
      1, 1, 1, 2,
    ]);
  });

  test('a tote closes by count or by volume, and arrives with its last parcel', () => {
    const parcels = [parcel(4), parcel(1), parcel(3, { volume: 4 }), parcel(2)];
    expect(loads(packTotes(parcels, { parcels: 3, volume: 99 })).join(' ')).toBe('3,3 1,4');
    expect(loads(packTotes(parcels, { parcels: 99, volume: 5 })).join(' ')).toBe('2,2 2,4');
  });

  test('totes share a rack within the window, up to its slots', () => {
    const totes = [0, 0, 0, 5, 11].map((arrival) => parcel(arrival));
    const racks = packRacks(totes, 2, 10, new Set(['R2']));
    expect(racks.map(({ id, totes, arrivalMicros }) => [id, totes.length, arrivalMicros])).toEqual([
      ['R1', 2, 0],
      ['R3', 2, 5],
      ['R4', 1, 11],
    ]);
  });
});
