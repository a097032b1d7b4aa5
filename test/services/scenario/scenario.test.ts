import { expect, test } from 'vitest';
import { InputError, run } from '../../../services/index.ts';
import { parseDuration } from '../../../services/text/parse-duration.ts';
import { loadScenario } from '../../support/catalog.ts';
import { fileWith } from '../../support/files.ts';

const HEAD = 'twinyard: 1\nplant:\n  kind: hub\n  demand: { parcels: 10 }\n';

test.each([
  [`${HEAD}  shufleCells: 3`, ':5: plant.shufleCells: unknown key. Did you mean "shuffleCells"?'],
  [`${HEAD}  shuffleCells: 0`, ':5: plant.shuffleCells: must be at least 1, not 0.'],
  [`${HEAD}  shuffleCells: many`, ':5: plant.shuffleCells: must be a number, not "many".'],
  [`${HEAD}  shuffleCells: 1e9`, ':5: plant.shuffleCells: must be at most 2,000'],
  [`${HEAD}  loadTime: 3 weeks`, ':5: plant.loadTime: must be a duration'],
  [`${HEAD}  stackRacks: 5\n  stripRacks: 5`, ':5: plant.stackRacks: 5 stack and 5 strip racks'],
  [`${HEAD}  totes: t.csv`, ':4: plant.demand: cannot go together with `totes`.'],
  [`${HEAD}  kind: hub`, ':5: Map keys must be unique'],
  [`${HEAD}controllers:\n  cel: {}`, ':6: controllers.cel: unknown key. Did you mean "cell"?'],
  [`${HEAD}controllers:\n  cell: { solver: shortest }`, 'Did you mean "shortest-travel"?'],
  [HEAD.replace('1', '2'), ':1: twinyard: this release reads format version 1, not 2.'],
  [HEAD.replace('hub', 'hubb'), ':3: plant.kind: "hubb" is not known. Did you mean "hub"?'],
  ['twinyard: 1\nplant: { kind: hub }', 'needs one of `totes`, `parcels` or `demand`.'],
  ['twinyard: 1\nplant: { kind: hub, totes: gone.csv }', 'gone.csv: there is no such file'],
  ['', 'is not a scenario'],
  ['a: &a [*a]', 'nested more than 32 deep'],
])('a bad scenario is refused: $1', async (yaml, message) => {
  const error = await run(fileWith('scenario.yaml', yaml)).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
});

test('JSON is a scenario too', async () => {
  const json = JSON.stringify({ twinyard: 1, plant: { kind: 'hub', demand: { parcels: 10 } } });
  expect((await run(fileWith('s.json', json))).digest).toBe(
    (await run(fileWith('s.yaml', HEAD))).digest,
  );
});

test('an input that is set from outside replaces the one in the file', async () => {
  expect((await run('cell', { set: { 'plant.demand.parcels': 77 } })).kpis.parcels).toBe(77);
});

test('one side of the split gives the other', async () => {
  const [cell] = (await loadScenario('cell', [['plant.stripRacks', 3]])).twin.config.layout.cells;
  expect([cell.stripPositions.length, cell.stackPositions.length]).toEqual([3, 5]);
});

test.each([
  [90, 90],
  ['90s', 90],
  ['2 min', 120],
  ['1.5h', 5400],
  ['3d', 259_200],
  ['1h 30min', 5400],
])('the duration %s is %d seconds', (value, seconds) => {
  expect(parseDuration(value)).toBe(seconds * 1e6);
});
