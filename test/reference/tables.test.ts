import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ScenarioDocument } from '../../services/scenario/document.ts';
import { readTable } from '../../services/scenario/tables/read-table.ts';
import { referenceFile } from '../support/reference.ts';

test.each([
  ['Product.csv', 'product_id'],
  ['BillOfMaterials.csv', 'component_id'],
  ['WorkOrder_2014-05.csv', 'work_order_id'],
])('the table reader finds a row on every line of %s', async (name, column) => {
  const file = referenceFile('adventureworks', name);
  const context = { document: new ScenarioDocument('test', '.', {}), warn() {} };
  const columns = { required: [column], optional: [], numeric: [column] };
  const table = await readTable([], { file }, context, columns);
  expect(table.rows.filter((row) => table.number(row, column) > 0)).toHaveLength(
    readFileSync(file, 'utf8').trim().split('\n').length - 1,
  );
});
