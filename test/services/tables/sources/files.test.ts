import { copyFileSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import sqlite from 'node-sqlite3-wasm';
import { describe, expect, test } from 'vitest';
import { run } from '../../../../services/index.ts';
import { EXAMPLE_SQL, exampleWorkbook, sqliteFile } from '../../../support/erp-tables.ts';
import {
  factoryScenario,
  OPERATIONS,
  ORDERS,
  problemsOf,
  simulate,
} from '../../../support/factory.ts';
import { fileWith, folderWith } from '../../../support/files.ts';

const runExampleOn = (source, set = {}) =>
  run('factory', { set: { 'plant.source': source, ...set } });

test.each([
  ['a workbook', exampleWorkbook],
  ['SQLite', () => sqliteFile(EXAMPLE_SQL)],
])('%s gives the digest of the same data in CSV files, and is left as it was', async (_, make) => {
  const source = await make();
  const before = readFileSync(source);
  const { digest, kpis, warnings } = await run('factory');
  expect(await runExampleOn(source)).toMatchObject({ digest, kpis, warnings });
  expect(readFileSync(source).equals(before)).toBe(true);
  expect(readdirSync(dirname(source))).toHaveLength(1);
});

describe('SQLite', () => {
  test('what is still in the write-ahead log is read', async () => {
    const [live, copy] = [folderWith(), folderWith()];
    const database = new sqlite.Database(join(live, 'erp.db'));
    database.exec('PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL');
    database.exec(EXAMPLE_SQL.join(';'));
    for (const file of ['erp.db', 'erp.db-wal']) copyFileSync(join(live, file), join(copy, file));
    database.close();
    expect((await runExampleOn(join(copy, 'erp.db'))).digest).toBe((await run('factory')).digest);
  });

  test('a query that writes is refused', async () => {
    const query = 'WITH one AS (SELECT 1) DELETE FROM orders RETURNING *';
    await expect(
      runExampleOn(sqliteFile(EXAMPLE_SQL), { 'plant.tables.orders.query': query }),
    ).rejects.toThrow('the query for orders: attempt to write a readonly database');
  });

  test('a file that is cut short is refused', async () => {
    const half = readFileSync(sqliteFile(EXAMPLE_SQL)).subarray(0, 9000);
    await expect(runExampleOn(fileWith('erp.db', half))).rejects.toThrow(/erp\.db.*malformed/);
  });
});

describe('a mapping', () => {
  const operations = [OPERATIONS, 'A,10,M,0,1'];

  test('renames tables and columns, and sets their units', async () => {
    const { schedule } = await simulate(
      {
        AFKO: ['AUFNR;MATNR;MENGE', 'a;A;4'],
        PLPO: ['MATNR;VORNR;ARBPL;Rüstzeit;TE', 'A;0010;M;1,5;25'],
      },
      {
        timeUnit: 'min',
        tables: {
          orders: {
            table: 'afko',
            columns: { order_number: 'AUFNR', article_number: 'MATNR', number_of_items: 'MENGE' },
          },
          operations: {
            table: 'PLPO',
            units: { cycle_time: '0.01 h' },
            columns: {
              article_number: 'MATNR',
              operation_number: 'VORNR',
              resource_number: 'ARBPL',
              setup_time: 'Rüstzeit',
              cycle_time: 'TE',
            },
          },
        },
      },
    );
    expect(schedule).toEqual([`M: a 0-${90 + 3600}`]);
  });

  test('joins files with a query, and keeps leading zeros', async () => {
    const query = `SELECT id AS order_number, item AS article_number, SUM(qty) AS number_of_items
      FROM heads JOIN lines USING (id) WHERE status = 'open' GROUP BY id`;
    const heads = ['id,item,status', '007,A,open', '008,A,closed'];
    const lines = ['id;qty', '007;1,5', '007;2', '008;9'];
    const result = await simulate({ heads, lines, operations }, { tables: { orders: { query } } });
    expect(result.kpis).toMatchObject({ orders: 1, makespanSeconds: 3.5 });
    expect(readFileSync(join(result.out, 'tasks.csv'), 'utf8')).toContain(',007,');
  });

  test('takes one table from a file elsewhere, and leaves another out', async () => {
    const file = fileWith('rush.csv', `${ORDERS}\nrush,A,5,,`);
    const { schedule } = await simulate(
      { orders: [ORDERS, 'a,A,1,,'], operations, shifts: ['not a table of shifts'] },
      { tables: { orders: { file }, shifts: false } },
    );
    expect(schedule).toEqual(['M: rush 0-5']);
  });

  test('is called for when a table is missing or has a near name', async () => {
    expect(await problemsOf(factoryScenario({ order: [ORDERS], operations }))).toEqual([
      expect.stringMatching(/has no table orders. Name it under plant.tables.orders.*order.csv/),
    ]);
    const { warnings } = await simulate({ orders: [ORDERS], operations, shift: [] });
    expect(warnings).toEqual([expect.stringContaining('"shift.csv" is not read')]);
  });
});
