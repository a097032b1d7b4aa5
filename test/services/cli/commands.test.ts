import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { twinyard } from '../../support/cli.ts';
import { folderWith, readCsv } from '../../support/files.ts';
import { TOTE_HEADER } from '../../support/hub.ts';

describe('run', () => {
  test('prints a summary, with no progress or colour where there is no terminal', () => {
    const { status, stdout, stderr } = twinyard(['run', 'cell']);
    expect([status, stderr]).toEqual([0, '']);
    expect(stdout).toContain('Shipped all 96 totes, none late.');
    expect(stdout).not.toContain('\x1b');
  });

  test('--json prints what --out keeps, beside the tables, the journal and the report', () => {
    const out = join(folderWith(), 'new', 'folder');
    const result = JSON.parse(twinyard(['run', 'cell', '--json', '--out', out]).stdout);
    expect(JSON.parse(readFileSync(join(out, 'result.json'), 'utf8'))).toEqual(result);
    expect(readdirSync(out).join(' ')).toBe(
      'journal.pb report.html result.json tasks.csv totes.csv',
    );

    const [tasks, totes] = [readCsv(out, 'tasks.csv'), readCsv(out, 'totes.csv')];
    expect(Object.keys(tasks[0]).join()).toBe('resource,kind,subject,start_s,end_s');
    expect(Object.keys(totes[0]).join()).toBe(
      'tote_id,destination,arrival_s,departure_s,shipped_s',
    );
    expect(result.kpis).toMatchObject({
      totes: 96,
      toteMoves: tasks.filter(({ kind }) => kind === 'move').length,
      finishSeconds: Math.max(...totes.map((tote) => tote.shipped_s)),
    });
  });

  test('takes --seed, --until and --set', () => {
    const flags = ['--seed', '7', '--until', '90min', '--set', 'plant.demand.parcels=5000'];
    const { status, stdout } = twinyard(['run', 'hub', '--json', ...flags]);
    expect(status).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({
      status: 'stopped',
      seed: 7,
      simulatedSeconds: 5400,
      kpis: { parcels: 5000 },
    });
  });

  test('--out replaces an earlier run, but never an input', () => {
    const totes = `${TOTE_HEADER}\n"=1+1",O,"A, ""east""",0,9000\n`;
    const folder = folderWith({ 'totes.csv': totes });
    const runInto = (out) =>
      twinyard(['run', 'cell', '--set', 'plant.totes=totes.csv', '--out', out], folder);
    expect([runInto('out').status, runInto('out').status]).toEqual([0, 0]);
    expect(readCsv(folder, 'out/totes.csv')).toMatchObject([
      { tote_id: "'=1+1", destination: 'A, "east"' },
    ]);
    expect(runInto('.')).toMatchObject({ status: 2, stderr: expect.stringContaining('an input') });
    expect(readFileSync(join(folder, 'totes.csv'), 'utf8')).toBe(totes);
  });
});

test.each([
  [['run'], 2, "missing required argument 'scenario'"],
  [['run', 'hubb'], 2, 'Did you mean "hub"?'],
  [['run', 'cell', '--seed', 'x'], 2, 'seed: must be a number'],
  [['run', 'cell', '--set', 'plant.shuffleCells'], 2, '--set needs PATH=VALUE'],
  [['check', 'cell', '--set', 'plant.cells=2'], 2, '--set plant.cells: unknown key'],
  [['run', 'cell', '--out', 'file/out'], 3, 'Cannot create file/out'],
  [['init', 'cel', 'x'], 2, 'Did you mean "cell"?'],
])('%j ends with status %i and no stack trace', (args, status, message) => {
  const ended = twinyard(args, folderWith({ file: '' }));
  expect(ended).toMatchObject({ status, stderr: expect.stringContaining(message) });
  expect(ended.stderr).not.toMatch(/^\s+at /m);
});

test('an error under --json is one JSON document', () => {
  expect(JSON.parse(twinyard(['run', 'gone.yaml', '--json']).stdout).error.message).toContain(
    'gone',
  );
});

test('init writes a project that passes check, and overwrites nothing', () => {
  const folder = folderWith();
  expect(twinyard(['init', 'cell', 'mine'], folder).status).toBe(0);
  expect(twinyard(['check', 'mine'], folder)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/is valid[^]*96 totes/),
  });
  expect(twinyard(['init', 'hub', 'mine'], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('would be overwritten'),
  });
});
