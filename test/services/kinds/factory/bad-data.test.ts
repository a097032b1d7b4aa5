import { describe, expect, test } from 'vitest';
import { run } from '../../../../services/index.ts';
import { twinyard } from '../../../support/cli.ts';
import {
  factoryScenario,
  OPERATIONS,
  ORDERS,
  problemsOf,
  simulate,
} from '../../../support/factory.ts';
import { fileWith } from '../../../support/files.ts';

const BOM = 'article_number,component_number,quantity';
const STOCK = 'article_number,quantity';
const sound = { orders: [ORDERS, 'a,A,1,,'], operations: [OPERATIONS, 'A,1,MILL,0,10'] };

test('every problem of every table is listed at once, with its row and cause', async () => {
  const scenario = factoryScenario({
    orders: [ORDERS, 'a,A,1,,', 'a,A,2,,', 'b,A,many,,', 'c,A,1,2026-02-30,'],
    operations: [OPERATIONS, 'A,1,MILL,0,10', 'A,2,MIL,0,10', 'A,3,MILL,-5,10', 'A,1,MILL,0,9'],
    resources: ['resource_number,shifts', 'MILL,night'],
    bom: ['article_number,component_number,quantity', 'A,B,1', 'B,C,1', 'C,A,1'],
  });
  expect(await problemsOf(scenario)).toEqual([
    'orders.csv, row 3, column order_number: "a" is in row 2 too.',
    'orders.csv, row 4, column number_of_items: "many" is not a number.',
    'orders.csv, row 5, column start_date: "2026-02-30" is no real date and time.',
    'operations.csv, row 3, column resource_number: there is no resource "MIL". Did you mean "MILL"?',
    'operations.csv, row 4, column setup_time: "-5" is negative.',
    'operations.csv, row 5, column operation_number: operation 1 of "A" on "MILL" is in row 2 too.',
    'resources.csv, row 2, column shifts: there is no shift "night". There are none.',
    expect.stringMatching(/^bom.csv, row \d.* cycle in the bill of materials: ("[ABC]" → ){3}/),
  ]);
});

test('check lists them all, and run the first twenty', () => {
  const orders = [ORDERS, ...Array.from({ length: 50 }, (_, n) => `o${n},A,-1,,`)];
  const file = fileWith('scenario.json', JSON.stringify(factoryScenario({ ...sound, orders })));
  const errors = (command) => twinyard([command, file]).stderr.match(/is negative/g).length;
  expect([errors('check'), errors('run')]).toEqual([50, 20]);
});

test('orders without a routing are counted and named', async () => {
  const result = await simulate({ ...sound, orders: [...sound.orders, 'x,X,1,,', 'y,Y,1,,'] });
  expect(result.kpis).toMatchObject({ orders: 3, completedOrders: 1, ordersWithoutRouting: 2 });
  expect(result.warnings).toEqual([expect.stringMatching(/^2 orders without a routing.*: x, y/)]);
  expect(result.orders.y.status).toBe('no routing');
});

test.each([
  ['"A" and "a" count as two articles', { bom: [BOM, 'a,BOLT,1'] }],
  ['"7" and "007" count as two articles', { bom: [BOM, 'A,7,1'], stock: [STOCK, '007,1'] }],
  ['"bill_of_materials.csv" is not read', { bom: [BOM], bill_of_materials: [BOM] }],
  ['stop date before the start date: a', { orders: [ORDERS, 'a,A,1,9,5'] }],
  ['1:30 are read as hours and minutes', { operations: [OPERATIONS, 'A,1,MILL,0,1:30'] }],
  ['`repair: 30` is seconds', {}, { timeUnit: 'min', breakdowns: { between: '8h', repair: 30 } }],
])('a warning says: %s', async (warning, tables, plant = {}) => {
  const { warnings } = await simulate({ ...sound, ...tables }, plant);
  expect(warnings).toEqual([expect.stringContaining(warning)]);
});

test('the dates that ERP systems write for none are none', async () => {
  const orders = [ORDERS, 'a,A,1,2026-03-02,31.12.9999', 'b,A,1,0000-00-00,'];
  expect((await simulate({ ...sound, orders })).orders).toMatchObject({
    a: { due_s: null },
    b: { start_s: 0 },
  });
});

test.each([
  [{ resources: { MIL: { machines: 2 } } }, 'there is no resource "MIL". Did you mean "MILL"?'],
  [{ resources: { MILL: { addShifts: ['late'] } } }, 'there is no shift "late"'],
  [{ workdays: 'Mon-Fry' }, 'must be days such as Mon-Fri'],
  [{ timeUnit: 'weeks' }, 'must be ms, s, min, h, d'],
  [{ tables: { orders: { columns: { order_number: 'AUFNR' } } } }, 'has no column AUFNR'],
  [{ tables: { orders: { columns: { order_numbr: 'AUFNR' } } } }, 'Did you mean "order_number"?'],
  [{ source: 'oracle://erp' }, '"oracle" is no database that can be read'],
])('%j is refused', async (plant, cause) => {
  expect(await problemsOf(factoryScenario(sound, plant))).toEqual([expect.stringContaining(cause)]);
});

describe('a job shop of the OR-Library', () => {
  const runShop = (lines, instance?) => {
    const source = fileWith('shop.txt', lines.join('\n'));
    return run({ twinyard: 1, plant: { kind: 'factory', source, instance } });
  };
  const two = ['instance one', 'A shop', '1 1', '0 7', '++++', 'instance two', '2 2'].concat([
    '0 3 1 2',
    '1 4 0 1',
  ]);

  test('is picked from a file of several by its name', async () => {
    expect((await runShop(two, 'two')).kpis).toMatchObject({ orders: 2, makespanSeconds: 6 });
    await expect(runShop(two)).rejects.toThrow('holds 2 instances, so set plant.instance');
  });

  test.each([
    [['2 2', '0 3 1 2'], 'line 1: promises 2 jobs, but the file has 1'],
    [['1 2', '0 3 1'], 'line 2: is not all pairs of machine and duration'],
    [['1 2', '1 3 2 2'], 'line 2: machine 2 is not one of 0 to 1'],
    [['1 2', '0 3 1 -2'], 'line 2: "-2" is no machine or duration'],
    [[ORDERS], 'For CSV files, name their folder'],
  ])('%j is refused', async (lines, cause) => {
    await expect(runShop(lines)).rejects.toThrow(cause);
  });
});

test('a date that cannot be read is no cause to ask for a start', async () => {
  const orders = [ORDERS, 'a,A,1,02/03/2026,03/03/2026'];
  expect(await problemsOf(factoryScenario({ ...sound, orders }))).toEqual([
    expect.stringContaining('dateOrder'),
  ]);
});
