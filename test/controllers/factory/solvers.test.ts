import { describe, expect, test } from 'vitest';
import { run } from '../../../services/index.ts';
import {
  factoryScenario,
  OPERATIONS,
  ORDERS,
  simulate,
  withSolver,
} from '../../support/factory.ts';
import { fileWith } from '../../support/files.ts';

const orderOn = (resource, { operations }) =>
  operations
    .filter((row) => row.resource_number === resource)
    .map((row) => row.order_number)
    .join(' ');

// While x holds M until 100, the others queue for it.
//      queued  due  setup  on M  all work  steps
//   a       4  400      9    19        19      1
//   b       3  300      1    31        31      1
//   c       2  900      5    25       225      2
//   d       1  500      7    27        29      3
const queue = {
  orders: [ORDERS, 'x,X,1,0,', 'a,A,1,4,400', 'b,B,1,3,300', 'c,C,1,2,900', 'd,D,1,1,500'],
  operations: [
    ...[OPERATIONS, 'X,1,M,0,100', 'A,1,M,9,10', 'B,1,M,1,30', 'C,1,M,5,20', 'C,2,N,0,200'],
    ...['D,1,M,7,20', 'D,2,N,0,1', 'D,3,N,0,1'],
  ],
};

test.each([
  ['fifo', 'x d c b a'],
  ['spt', 'x a c d b'],
  ['edd', 'x b a d c'],
  ['mwkr', 'x c b d a'],
  ['mopnr', 'x d c a b'],
  ['critical-ratio', 'x c b d a'],
  ['least-setup', 'x b c d a'],
])('%s takes the orders as %s', async (solver, expected) => {
  expect(orderOn('M', await simulate(queue, {}, withSolver(solver)))).toBe(expected);
});

test('the critical ratio is that of the moment of choice', async () => {
  // At 0 the ratios are 11 and 4, and at 100 they are 1 and 3.
  const tables = {
    orders: [ORDERS, 'x,A,100,0,1', 'short,A,10,0,110', 'long,A,100,0,400'],
    operations: [OPERATIONS, 'A,1,M,0,1'],
  };
  const result = await simulate(tables, {}, withSolver('critical-ratio'));
  expect(orderOn('M', result)).toBe('x short long');
});

test('least-setup stays with the article that the machine is set up for', async () => {
  const tables = {
    orders: [ORDERS, 'a1,A,1,0,', 'b1,B,1,1,', 'a2,A,1,2,', 'b2,B,1,3,'],
    operations: [OPERATIONS, 'A,1,M,50,1', 'B,1,M,20,1'],
  };
  const result = await simulate(tables, { keepSetup: true }, withSolver('least-setup'));
  expect(result.schedule).toEqual(['M: a1 0-51', 'M: a2 51-52', 'M: b1 52-73', 'M: b2 73-74']);
});

describe('sequence', () => {
  const shop = {
    orders: [ORDERS, 'a,A,1,,', 'b,B,1,,'],
    operations: [OPERATIONS, 'A,1,M,0,10', 'A,2,N,0,10', 'B,1,N,0,3', 'B,2,M,0,3'],
  };
  const follow = (rows, tables = shop) =>
    simulate(
      { ...tables, sequence: ['resource_number,order_number', ...rows] },
      {},
      withSolver('sequence'),
    );

  test('keeps a machine idle for the order that is next', async () => {
    const { schedule } = await follow(['M,a', 'M,b', 'N,a', 'N,b']);
    expect(schedule).toEqual(['M: a 0-10', 'N: a 10-20', 'N: b 20-23', 'M: b 23-26']);
  });

  test('does what the schedule leaves out after the rest', async () => {
    expect(orderOn('M', await follow(['M,c', 'M,b'], queue))).toBe('c b x a d');
  });

  test('chooses among alternative resources', async () => {
    const operations = [OPERATIONS, 'A,1,M,0,10', 'A,1,N,0,20', 'B,1,N,0,3'];
    const { schedule } = await follow(['N,b', 'N,a'], { ...shop, operations });
    expect(schedule).toEqual(['N: b 0-3', 'N: a 3-23']);
  });

  test('that cannot be followed ends as a stall, which says who waits for what', async () => {
    const { failure } = await follow(['M,b', 'M,a', 'N,a', 'N,b']);
    expect(failure.kind).toBe('stall');
    expect(failure.message).toContain(
      'order b, which is next in the sequence of M; order a, which is next in the sequence of N',
    );
  });
});

describe("a user's solver", () => {
  const withModule = (solver) => {
    const code = `import { byPriority, minBy } from 'twinyard/controller'; export default ${solver};`;
    return { controllers: { dispatcher: { module: fileWith('solver.ts', code) } } };
  };

  test.each([
    'byPriority((operation) => -operation.durationMicros)',
    '(operations) => minBy(operations, (operation) => -operation.durationMicros)',
  ])('may be %s', async (solver) => {
    expect(orderOn('M', await simulate(queue, {}, withModule(solver)))).toBe('x b d c a');
  });

  test('that declines is asked again after the next message', async () => {
    const solver = '(operations, { nowMicros }) => (nowMicros < 4e6 ? null : operations[0])';
    expect((await simulate(queue, {}, withModule(solver))).schedule[0]).toBe('M: x 4-104');
  });

  test('that never picks stalls, though the shifts go on', async () => {
    const shifts = ['shift_name,start_time,end_time', 'day,06:00,14:00'];
    const { failure } = await run(
      factoryScenario({ ...queue, shifts }, {}, withModule('() => null')),
    );
    expect(failure.message).toContain('its solver to pick one of 5 at M');
  });
});
