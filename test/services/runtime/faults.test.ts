import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { controller } from '../../../examples/filler/controller.ts';
import filler from '../../../examples/filler/twin.ts';
import { run } from '../../../services/index.ts';
import { simulate } from '../../../services/testing/index.ts';

/** One bottle arrives at 0, and takes 8 s. */
const oneBottle = (faults, options = {}) =>
  simulate(filler, { plant: { bottles: 1 }, faults, ...options });
const reliable = { controllers: { line: { ...controller, reliable: true } } };

test.each([
  [[{ type: 'breakdown', at: 3, for: 10 }], 18],
  [
    [
      { type: 'breakdown', for: 10 },
      { type: 'breakdown', at: 4, for: 10 },
    ],
    22,
  ],
  [[{ type: 'slow', for: 1, factor: 3 }], 24],
  [[{ type: 'slow', at: 1, for: 60, factor: 3 }], 8],
  [[{ type: 'delay', message: 'Fill', by: 5 }], 13],
  [[{ type: 'delay', for: '1min', by: 5 }], 18],
  [[{ type: 'delay', skip: 2, by: 5 }], 8],
  [[{ type: 'reorder', message: 'Fill', by: 7 }], 15],
])('%j ends the work at %i s', async (faults, seconds) => {
  expect((await oneBottle(faults)).run().nowSeconds).toBe(seconds);
});

test('a reordered message comes right after the next on its route', async () => {
  const twin = await simulate(filler, {
    plant: { bottles: 2 },
    faults: [{ type: 'reorder', by: '1h' }],
  });
  expect(
    twin
      .run()
      .commands('Fill')
      .map(({ bottle }) => bottle),
  ).toEqual([1, 2]);
  expect(twin.transcript()).toMatch(
    /bottle=1 \[delayed]\n.* Arrived bottle=2\n.* Arrived bottle=1 \[late]/,
  );
});

test('a controller that crashes loses its model and its mail, and is told of its restart', async () => {
  const twin = await simulate(filler, { faults: [{ type: 'crash', at: 1, for: 30 }] });
  expect(twin.runFor(0).actor('line').model.isFilling).toBe(true);
  expect(() => twin.runFor(30).actor('line')).toThrow('has crashed');
  expect(twin.runFor(1).actor('line')).toEqual({
    state: 'idle',
    solver: 'oldest',
    model: { waiting: [], isFilling: false },
  });
  expect(twin.transcript()).toMatch(/Filled bottle=1 \[ignored][^]*00:00:31 line: Restarted/);
});

test('seeded faults strike as often as they should', async () => {
  const faults = [
    { type: 'slow', every: 10, for: 0 },
    { type: 'delay', message: 'Arrived', rate: 0.2, by: 1 },
  ];
  const twin = (await simulate(filler, { plant: { bottles: 2000 }, faults })).run();
  const count = (pattern) => twin.transcript().match(pattern).length;
  expect(Math.abs(count(/fault: slow/g) - twin.nowSeconds / 10)).toBeLessThan(
    4 * Math.sqrt(twin.nowSeconds / 10),
  );
  expect(Math.abs(count(/delayed/g) - 400)).toBeLessThan(4 * Math.sqrt(2000 * 0.2 * 0.8));
});

test('a run warns of each fault that came to nothing', async () => {
  const faults = [
    { type: 'drop', message: 'MoveTote' },
    { type: 'drop', message: 'MoveTote', from: 'plant' },
    { type: 'crash', at: '10h' },
    { type: 'wrong-manifest', target: 'T001', at: '30min' },
  ];
  const { warnings } = await run('cell', { set: { faults } });
  expect(warnings.map((warning) => warning.split(' ')[0])).toEqual([
    'faults.1',
    'faults.2',
    'faults.3',
  ]);
});

describe('a reliable controller', () => {
  test('has a lost command sent again, after a timeout that doubles', async () => {
    const twin = await oneBottle([{ type: 'drop', message: 'Fill', count: 2 }], reliable);
    expect(twin.run().transcript()).toMatchInlineSnapshot(`
      "00:00:00 plant → line: Arrived bottle=1
      00:00:00 line → plant: Fill bottle=1 [#1 dropped]
      00:00:01 line → plant: Fill bottle=1 [#1 retry, dropped]
      00:00:03 line → plant: Fill bottle=1 [#1 retry]
      00:00:11 plant → line: Filled bottle=1"
    `);
  });

  test('has a command carried out once, though its acknowledgement is lost', async () => {
    const twin = await oneBottle([{ type: 'drop', message: 'Ack', from: 'plant' }], reliable);
    expect(twin.run().transcript()).toContain('Fill bottle=1 [#1 retry, ignored]');
    expect(twin.transcript()).not.toContain('Refused');
  });

  test('gets each message once and in order, whatever the network does', async () => {
    const rate = fc.integer({ min: 0, max: 50 }).map((percent) => percent / 100);
    await fc.assert(
      fc.asyncProperty(fc.nat(), fc.tuple(rate, rate, rate, rate), async (seed, rates) => {
        const arrivals = [];
        const Arrived = (model, message) =>
          arrivals.push(message.bottle) && model.waiting.push(message.bottle);
        const line = {
          ...controller,
          reliable: true,
          maintain: { ...controller.maintain, Arrived },
        };
        const faults = ['drop', 'delay', 'duplicate', 'reorder'].map((type, index) => ({
          type,
          rate: rates[index],
        }));
        const twin = (await simulate(filler, { seed, faults, controllers: { line } })).run();
        expect(arrivals).toEqual(Array.from({ length: 20 }, (_, index) => index + 1));
        expect(twin.transcript()).not.toContain('Refused');
      }),
    );
  });
});

test.each([
  [
    { type: 'brakedown', for: 1 },
    'faults.0.type: "brakedown" is no fault of this plant. Did you mean "breakdown"?',
  ],
  [{ type: 'breakdown' }, 'faults.0.for: is missing'],
  [
    { type: 'breakdown', target: 'robot-2', for: 1 },
    '"robot-2" is no possible target of breakdown. Did you mean "robot-1"?',
  ],
  [{ type: 'failed-pick', for: 5 }, 'faults.0.for: does not go with failed-pick'],
  [{ type: 'crash', rate: 0.1 }, 'faults.0.rate: does not go with crash'],
  [{ type: 'drop', message: 'MoveTotes' }, 'Did you mean "MoveTote"?'],
  [{ type: 'drop', to: 'cell' }, 'Did you mean "cell-1"?'],
  [{ type: 'drop', at: 9, until: 5 }, 'must be after `at`'],
])('%j is refused', async (fault, cause) => {
  await expect(simulate('cell', { faults: [fault] })).rejects.toThrow(cause);
});
