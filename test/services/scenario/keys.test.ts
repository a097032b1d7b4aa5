import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { InputError, key, run } from '../../../services/index.ts';
import { simulate } from '../../../services/testing/index.ts';
import { fileWith, folderWith } from '../../support/files.ts';
import { oven, OVEN_SCENARIO, ovenModule } from '../../support/oven.ts';

async function configOf(keys, plant = {}, set = {}) {
  return (await simulate(oven({ keys }), { plant, set })).plant.config;
}

describe('a declared key', () => {
  test.each([
    [key.duration(), '2s', 2e6],
    [key.duration(), 90, 90e6],
    [key.duration({ default: '1h 30min' }), undefined, 5400e6],
    [key.randomDuration(), '3s', { kind: 'fixed', value: 3e6 }],
    [key.randomDuration(), { exponential: { mean: '1min' } }, { kind: 'exponential', mean: 60e6 }],
    [key.count({ min: -5 }), -2, -2],
    [key.number({ unit: 'm/s' }), '90 m/min', 1.5],
    [key.number({ unit: 'm/s' }), '3.6km/h', 1],
    [key.number({ unit: 'm/s' }), 2, 2],
    [key.number({ unit: 'm' }), '10 ft', 3.048],
    [key.number({ unit: 'kg' }), '250 g', 0.25],
    [key.number({ unit: 'parcels/h' }), '2 parcels/min', 120],
    [key.number({ unit: 'kWh' }), '24 kWh', 24],
    [key.flag({ default: false }), true, true],
    [key.text(), 4711, '4711'],
    [key.choice(['fifo', 'lifo'], { default: 'fifo' }), undefined, 'fifo'],
    [key.list(key.duration()), ['1s', 2], [1e6, 2e6]],
    [key.section({ a: key.count({ default: 3 }) }), undefined, { a: 3 }],
    [key.optional(key.section({ a: key.count() })), undefined, undefined],
  ])('%j reads %j as %j', async (declared, given, value) => {
    expect((await configOf({ x: declared }, { x: given })).x).toEqual(value);
  });

  test.each([
    [key.count(), -2, 'must be at least 0, not -2.'],
    [key.count(), 1.5, 'must be a whole number'],
    [key.count({ max: 9 }), 10, 'must be at most 9'],
    [key.count(), undefined, 'plant.x: is missing.'],
    [key.duration(), undefined, 'plant.x: is missing.'],
    [key.randomDuration(), undefined, 'plant.x: is missing.'],
    [key.table({ id: key.text() }), undefined, 'plant.x: is missing.'],
    [key.duration({ min: '1s' }), '500ms', 'must be at least 1 s, not 0.5 s.'],
    [key.duration(), '2 parsecs', 'must be a duration'],
    [key.number({ unit: 'm/s' }), '2 kg', 'must be a number in m/s'],
    [key.number({ unit: 'm/s', max: 2 }), '9 km/h', 'must be at most 2, not 2.5.'],
    [key.choice(['fifo', 'lifo']), 'fifi', 'Did you mean "fifo"?'],
    [key.section({ speed: key.count() }), { sped: 1 }, 'Did you mean "speed"?'],
  ])('%j refuses %j', async (declared, given, cause) => {
    await expect(configOf({ x: declared }, { x: given })).rejects.toThrow(cause);
  });

  test.each([
    [key.count({ min: 1, default: 0 }), 'its default must be at least 1'],
    [key.count({ defualt: 1 }), 'Did you mean "default"?'],
    [key.duration({ min: 'soon' }), 'is no duration'],
    [key.instant(), 'can only be a column'],
    [key.list(key.table({})), "can only be a plant's key"],
    [5, 'must be made with `key`'],
  ])('%j is a wrong declaration', async (declared, cause) => {
    await expect(configOf({ x: declared }, { x: 1 })).rejects.toThrow(cause);
  });
});

describe('an input table', () => {
  const parcels = key.table({
    id: key.text(),
    arrival: key.instant(),
    weight: key.number({ unit: 'kg', min: 0, default: 1 }),
    handling: key.optional(key.duration()),
    fragile: key.flag({ default: false }),
  });
  const rowsOf = async (csv, format = {}, set = {}) =>
    (await configOf({ parcels }, { parcels: { file: fileWith('p.csv', csv), ...format } }, set))
      .parcels;

  test('is read as people save it, with units, defaults and dates', async () => {
    const csv = [
      'Parcels of Monday',
      'ID;Arrival;Weight;Handling;Fragile',
      '007;2026-03-02 06:00;1,5;2 min;yes',
      '8;2026-03-03 00:30;250 g;;',
    ].join('\r\n');
    expect(await rowsOf(csv)).toEqual([
      { id: '007', arrival: 6 * 3600e6, weight: 1.5, handling: 120e6, fragile: true },
      { id: '8', arrival: 24.5 * 3600e6, weight: 0.25, handling: undefined, fragile: false },
    ]);
  });

  test('takes other titles and another unit of time', async () => {
    const format = { columns: { id: 'Barcode', arrival: 'In' }, timeUnit: 'min' };
    expect(await rowsOf('Barcode,In\nA,2\n', format)).toMatchObject([{ id: 'A', arrival: 120e6 }]);
  });

  test('warns of rows before the start', async () => {
    const folder = folderWith({
      'scenario.yaml': `${OVEN_SCENARIO}  trays: [{ at: -5 }, { at: 0 }]`,
      'twin.ts': ovenModule('keys: { trays: key.table({ at: key.instant() }) }'),
    });
    expect((await run(folder)).warnings).toEqual([
      'plant.trays: at is before the start of the run in 1 row.',
    ]);
  });

  test('names every bad cell at once', async () => {
    const error = await rowsOf('id,arrival,weight,fragile\n,1,-3,no\nB,soon,5 m,perhaps\n').catch(
      (thrown) => thrown,
    );
    expect(error.problems.map((line) => line.replace(/^.*?, /, '')).sort()).toEqual([
      'row 2, column id: is empty.',
      'row 2, column weight: must be at least 0, not -3.',
      expect.stringMatching(/^row 3, column arrival: "soon" is not/),
      'row 3, column fragile: "perhaps" is not yes or no.',
      'row 3, column weight: "5 m" is not a number in kg.',
    ]);
  });
});

describe('build', () => {
  test('turns keys and settings into the configuration and the actors', async () => {
    const twin = oven({
      keys: { trays: key.count({ default: 2 }) },
      settings: { baker: { patience: key.duration({ default: '1s' }) } },
      build: ({ trays }, { settings }) => ({
        config: { loaves: 6 * trays, ...settings.baker },
        actors: [{ name: 'anna', role: 'baker', setup: null }],
      }),
    });
    const simulated = await simulate(twin, { set: { 'controllers.baker.patience': '3s' } });
    expect(simulated.plant.config).toEqual({ loaves: 12, patience: 3e6 });
    expect(simulated.run().actor('anna').state).toBe('(root)');
  });

  test('takes a Zod schema, and names the key that it refuses', async () => {
    const twin = oven({
      keys: z.strictObject({ trays: z.int().multipleOf(2) }),
      build({ trays }, { document }) {
        if (trays > 10) throw new InputError(document.problem(['plant', 'trays'], 'do not fit.'));
        return { config: { trays } };
      },
    });
    expect((await simulate(twin, { plant: { trays: 4 } })).plant.config).toEqual({ trays: 4 });
    await expect(simulate(twin, { plant: { trays: 3 } })).rejects.toThrow('plant.trays');
    await expect(simulate(twin, { plant: { trays: 12 } })).rejects.toThrow('trays: do not fit.');
  });
});
