import { expect, test } from 'vitest';
import { run } from '../../../services/index.ts';
import { factoryScenario, OPERATIONS, ORDERS } from '../../support/factory.ts';
import { fileWith } from '../../support/files.ts';

const tables = {
  orders: [ORDERS, 'a,A,1,,', 'b,A,1,,', 'c,C,2,,'],
  operations: [OPERATIONS, 'A,1,M,0,10', 'A,1,NIGHT,0,10', 'A,2,N,0,10', 'C,1,M,0,10'],
  resources: ['resource_number,shifts', 'M,', 'N,', 'NIGHT,late'],
  shifts: ['shift_name,start_time,end_time', 'late,20:00,23:00'],
  bom: ['article_number,component_number,quantity', 'C,BOLT,4'],
  stock: ['article_number,quantity', 'BOLT,7'],
};

const release = (order) => ({ type: 'ReleaseOrder', order });
const start = (order, resource, step = 0, machine = 0) => {
  return { type: 'StartOperation', order, step, resource, machine };
};

/** A dispatcher that sends these commands when the last order has come, and then no more. */
const scripted = (commands) => `
  import { defineController } from 'twinyard/controller';
  import { createMachine } from 'xstate';
  export default defineController({
    chart: createMachine({ on: { OrderReceived: { actions: 'send' } } }),
    model: () => ({}),
    maintain: {},
    actions: {
      send: (turn, { order }) => order.id === 'c' && ${JSON.stringify(commands)}.map((each) => turn.command(each)),
    },
    candidates: () => [],
    solvers: { none: () => null },
    defineTask() {},
  });`;

test.each([
  ['there is no open order x', [release('x')]],
  ['order a is released already', [release('a'), release('a')]],
  ['order c needs 8 of BOLT, and 7 are in stock', [release('c')]],
  ['order a is not released', [start('a', 'M')]],
  ['order a is at step 0, not 1', [release('a'), start('a', 'N', 1)]],
  ['N cannot do operation 1 of order a', [release('a'), start('a', 'N')]],
  ['M has no machine 1', [release('a'), start('a', 'M', 0, 1)]],
  ['NIGHT is off shift', [release('a'), start('a', 'NIGHT')]],
  ['order a is on a machine', [release('a'), start('a', 'M'), start('a', 'M')]],
  ['M is busy with order a', [release('a'), release('b'), start('a', 'M'), start('b', 'M')]],
  ['article C cannot be bought', [{ type: 'BuyMaterial', article: 'C', quantity: 1 }]],
])('the plant refuses: %s', async (reason, commands) => {
  const dispatcher = { module: fileWith('scripted.ts', scripted(commands)) };
  const result = await run(factoryScenario(tables, {}, { controllers: { dispatcher } }));
  expect(result).toMatchObject({
    refusedCommands: 1,
    kpis: { completedOrders: 0 },
    failure: { kind: 'stall', message: expect.stringContaining(reason) },
  });
});
