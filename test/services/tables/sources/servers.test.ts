import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { run } from '../../../../services/index.ts';
import { twinyard } from '../../../support/cli.ts';
import { MARIADB, PASSWORD, POSTGRES, useServer } from '../../../support/database-servers.ts';
import { EXAMPLE_SQL } from '../../../support/erp-tables.ts';
import { experiment, savedRuns } from '../../../support/experiments.ts';
import { problemsOf, recordFactory } from '../../../support/factory.ts';
import { fileWith, folderWith } from '../../../support/files.ts';
import { freePort } from '../../../support/free-port.ts';

const SMALL = [
  'CREATE TABLE orders (order_number INT, article_number VARCHAR(9), number_of_items INT)',
  "INSERT INTO orders VALUES (1, 'A', 2), (2, 'A', 3)",
  `CREATE TABLE operations
     (article_number CHAR(9), operation_number INT, resource_number INT, cycle_time FLOAT)`,
  "INSERT INTO operations VALUES ('A', 10, 7, 1.5)",
];
const SECRET = /sw0rd|f(@|%40)sh/;

const scenarioOf = (source, tables = {}, rest = {}) => {
  return { twinyard: 1, plant: { kind: 'factory', source, tables }, ...rest };
};

describe.each([POSTGRES, MARIADB])('$name', (engine) => {
  const database = useServer(engine);

  test('gives the digest of the same data in CSV files', async (context) => {
    const { url } = await database(context, EXAMPLE_SQL);
    const { digest, kpis, warnings } = await run('factory');
    expect(await run('factory', { set: { 'plant.source': url } })).toMatchObject({
      digest,
      kpis,
      warnings,
    });
  });

  test('an experiment reads it once, and runs anew only when the data has changed', async (context) => {
    const { url, query } = await database(context, SMALL);
    const cwd = folderWith({ 'scenario.yaml': JSON.stringify(scenarioOf(url)) });
    const makespan = async () =>
      (await experiment(cwd, '.', '--replications=1')).points[0].kpis.makespanSeconds.mean;
    expect([await makespan(), await makespan(), savedRuns(cwd).length]).toEqual([7.5, 7.5, 1]);
    await query('UPDATE operations SET cycle_time = 2');
    expect(await makespan()).toBe(10);
  });

  test('a query stands in for a table', async (context) => {
    const { url } = await database(context, SMALL);
    const query = 'SELECT * FROM orders ORDER BY order_number DESC; ';
    const { schedule } = await recordFactory(scenarioOf(url, { orders: { query } }));
    expect(schedule).toEqual(['7: 2 0-4.5', '7: 1 4.5-7.5']);
  });

  test('every bad query and bad row is named at once', async (context) => {
    const { url } = await database(context, [
      ...SMALL,
      "INSERT INTO operations VALUES ('A', 20, 7, -1)",
    ]);
    const tables = { orders: { query: 'SELECT nothing_here FROM orders' }, stock: 'stok' };
    expect(await problemsOf(scenarioOf(url, tables))).toEqual([
      expect.stringMatching(/^the query for orders: .*nothing_here/),
      expect.stringContaining('has no table "stok"'),
      'table "operations", row 2, column cycle_time: "-1" is negative.',
    ]);
  });

  test('no query changes the data', async (context) => {
    const body = 'DELETE FROM operations; RETURN 1; END';
    const { url, query } = await database(context, [
      ...SMALL,
      engine === POSTGRES
        ? `CREATE FUNCTION wipe() RETURNS INT LANGUAGE plpgsql AS 'BEGIN ${body}'`
        : `CREATE FUNCTION wipe() RETURNS INT BEGIN ${body}`,
    ]);
    for (const [sql, cause] of [
      ['DELETE FROM operations', /must begin with SELECT/],
      ['SELECT orders.*, wipe() FROM orders', /read.only transaction/i],
      ['SELECT * FROM orders; COMMIT; DELETE FROM operations', /multiple commands|SQL syntax/],
    ]) {
      const scenario = scenarioOf(`${url}?multipleStatements=true`, { orders: { query: sql } });
      expect(await problemsOf(scenario)).toEqual([expect.stringMatching(cause)]);
    }
    expect(await query('SELECT * FROM operations')).toHaveLength(1);
  });

  test('the password is in no output and no file of a run', async (context) => {
    const { url } = await database(context, SMALL);
    const out = folderWith();
    const file = fileWith('scenario.json', JSON.stringify(scenarioOf(url)));
    const { status, stdout, stderr } = twinyard(['run', file, '--out', out]);
    expect([status, stdout]).toEqual([0, expect.stringContaining(new URL(url).host)]);
    const files = readdirSync(out).map((name) => readFileSync(join(out, name), 'latin1'));
    expect([stdout, stderr, ...files].join()).not.toMatch(SECRET);
  });

  test('the password may come from the environment', async (context) => {
    const url = new URL((await database(context, SMALL)).url);
    url.password = '';
    vi.stubEnv(engine === POSTGRES ? 'PGPASSWORD' : 'MYSQL_PWD', PASSWORD);
    context.onTestFinished(vi.unstubAllEnvs);
    expect((await run(scenarioOf(url.href))).kpis.completedOrders).toBe(2);
  });

  test('a failed connection says why, without the password', async (context) => {
    const { url } = await database(context, SMALL);
    const closed = Object.assign(new URL(url), { port: await freePort() }).href;
    for (const [source, status, cause] of [
      [url.replace('sw0rd', 'sw0rd2'), 3, /authentication failed|Access denied/],
      [`${url}x`, 3, /does not exist|Unknown database/],
      [closed, 3, /ECONNREFUSED/],
      [decodeURIComponent(url), 2, /write @ as %40/],
    ]) {
      const flags = ['--set', `plant.source=${source}`, '--json', '--debug'];
      const ended = twinyard(['check', 'factory', ...flags]);
      expect(ended).toMatchObject({ status, stderr: expect.stringMatching(cause) });
      expect(ended.stdout + ended.stderr).not.toMatch(SECRET);
    }
  });

  if (engine !== POSTGRES) return;

  test('reads schemas, intervals and zoned times', async (context) => {
    const { url } = await database(context, [
      'CREATE SCHEMA erp',
      `CREATE TABLE erp."Work Order" AS SELECT 1 AS order_number, 'A' AS article_number,
         1 AS number_of_items, timestamptz '2026-07-01 06:00+00' AS start_date,
         timestamptz '2026-07-03 22:00+00' AS stop_date`,
      `CREATE VIEW operations AS SELECT 'A' AS article_number, 10 AS operation_number,
         'M' AS resource_number, interval '1 day 2 hours' AS cycle_time`,
    ]);
    const scenario = scenarioOf(url, { orders: 'erp.Work Order' }, { timeZone: 'Europe/Berlin' });
    expect((await recordFactory(scenario)).orders[1]).toMatchObject({
      start_date: '2026-07-01 08:00:00',
      delivery_date: '2026-07-02 10:00:00',
      due_date: '2026-07-05 00:00:00',
    });
  });
});
