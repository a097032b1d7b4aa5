import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../../services/index.ts';
import { twinyard } from '../../support/cli.ts';
import { folderWith, readCsv } from '../../support/files.ts';
import { OVEN_SCENARIO, ovenModule } from '../../support/oven.ts';

const ovenWith = (parts) =>
  folderWith({ 'scenario.yaml': OVEN_SCENARIO, 'twin.ts': ovenModule(parts) });

test('a twin has its own summary, tables and charts, and compare knows what was late', async () => {
  const folder = ovenWith(`
    keys: { due: key.duration({ default: 0 }) },
    summary: (kpis) => ({ headline: kpis.left + ' loaves are left.', isGood: true, sections: [] }),
    tables: [{
      file: 'loaves.csv',
      columns: ['loaf', 'late_s'],
      rows: ({ config }, endMicros) => [['rye', (endMicros - config.due) / 1e6]],
    }],
    lateness: { file: 'loaves.csv', noun: 'loaf', idColumn: 'loaf', secondsColumn: 'late_s' },
    charts: () => [
      { form: 'bars', title: 'Loaves by sort', xLabel: 'Sort', yLabel: 'Loaves', bars: [{ label: 'rye', value: 7 }] },
    ],
  `);
  expect(twinyard(['run', '.', '--out=a'], folder).stdout).toContain('0 loaves are left.');
  expect(readCsv(folder, 'a/loaves.csv')).toEqual([{ loaf: 'rye', late_s: 1 }]);
  expect(readFileSync(join(folder, 'a/report.html'), 'utf8')).toMatch(/Loaves by sort[^]*rye: 7/);

  await run(folder, { set: { 'plant.due': '1min' }, out: join(folder, 'b') });
  const { lateness } = JSON.parse(twinyard(['compare', 'a', 'b', '--json'], folder).stdout);
  expect(lateness).toMatchObject({ cured: ['rye'], stillLate: [] });
});

test.each([
  [`tables: [{ file: '../x.csv', columns: ['a'], rows: () => [] }]`, 'a name like parcels.csv'],
  [`tables: [{ file: 'tasks.csv', columns: ['a'], rows: () => [] }]`, 'another name'],
  [`tables: [{ file: 'x.csv', columns: ['a'], rows: () => [[1, 2]] }]`, 'has 2 values'],
  [`tables: [{ file: 'x.csv', columns: ['a'], rows: (s) => s.no.way }]`, 'table x.csv failed'],
  [`summary: () => 'fine'`, '`summary` must return'],
  [`charts: () => [{ form: 'bar', title: 'T' }]`, 'Did you mean "bars"?'],
  [`charts: () => [{ form: 'histogram', title: 'T', values: [] }]`, 'needs xLabel, yLabel'],
  [`sumary: () => ({})`, 'Did you mean "summary"?'],
  [`build: () => { throw new Error('no flour'); }`, '`build` failed: no flour'],
  [`proto: { source: 'message A {}', prefix: 'Oven' }`, 'OvenCommand'],
  [`name: 'hub'`, 'a `name` that no bundled kind has'],
])('a twin with %s is refused', async (parts, cause) => {
  const folder = ovenWith(`keys: {}, ${parts}`);
  await expect(run(folder, { out: join(folder, 'out') })).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringContaining(cause),
  });
});

test.each([
  ['message A { int32 n = 1; }', 'A a = 1;', 'A.n must be a message or one of string'],
  ['message A { repeated A parts = 1; }', 'A a = 1;', 'A cannot contain itself'],
  ['message A { string type = 1; }', 'A a = 1;', 'a field called `type`'],
  ['message A {}', 'A a = 1; A b = 2;', 'the type A is taken'],
  ['', 'string a = 1;', 'one `oneof` of messages'],
])('a .proto file with %s %s is refused', async (messages, members, cause) => {
  const source = `syntax = "proto3"; ${messages}
    message OvenCommand { oneof body { ${members} } } message OvenObservation {}`;
  const folder = ovenWith(`keys: {}, proto: ${JSON.stringify({ source, prefix: 'Oven' })}`);
  await expect(run(folder)).rejects.toThrow(cause);
});

test.each([
  `tables: [{ file: 'x.csv', columns: ['a'], rows: (state) => state.no.way }]`,
  `charts: (state) => state.no.way`,
  `summary: (_, state) => state.no.way`,
])('with %s, the other files are written', async (parts) => {
  const out = folderWith();
  await expect(run(ovenWith(`keys: {}, ${parts}`), { out })).rejects.toThrow('failed');
  expect(readdirSync(out).sort()).toEqual([
    'journal.pb',
    'report.html',
    'result.json',
    'tasks.csv',
  ]);
});

test('a KPI that is NaN is warned of', async () => {
  const { warnings } = await run(
    ovenWith('keys: {}, plant: { ...plant, kpis: () => ({ kg: NaN }) }'),
  );
  expect(warnings).toEqual(['The KPI kg is NaN.']);
});

test('with a .proto file, messages are checked, and the journal is read without the twin', async () => {
  const source = `syntax = "proto3"; package bakery;
    message Baked { uint32 loaves = 1; }
    message Heat {}
    message OvenObservation { oneof body { Baked baked = 1; } }
    message OvenCommand { oneof body { Heat heat = 1; } }`;
  const folder = ovenWith(`
    config: { loaves: 3 },
    proto: { source: ${JSON.stringify(source)}, prefix: 'Oven' },
    plant: { ...plant, events: { baked(state, _, simulation) {
      state.left--;
      simulation.emit('baker', { type: 'Baked', loaves: state.config.loaves });
    } } },
  `);
  const out = folderWith();
  await run(folder, { out });
  expect(twinyard(['journal', out]).stdout).toContain('plant → baker: Baked loaves=3');
  expect(twinyard(['replay', out]).status).toBe(0);
  expect((await run(folder, { set: { 'plant.loaves': -1 } })).failure.message).toContain('loaves');
});
