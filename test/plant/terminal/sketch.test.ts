import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BLOCKS } from '../../../plant/terminal/blocks.ts';
import { SHAPES, sketchOf } from '../../../plant/terminal/shapes.ts';
import { blocksIn, crowdedDoors, flawsOf } from '../../../plant/terminal/sketch.ts';
import { run } from '../../../services/index.ts';
import { loadScenario } from '../../support/catalog.ts';
import { areaDistances, terminalScenario } from '../../support/terminal.ts';

const load = (plant) => loadScenario(terminalScenario(plant), []);
const metersOf = ({
  twin: {
    config: { layout },
  },
}) =>
  layout.docks.map((from) =>
    layout.docks.map((to) => layout.distances[from.areaStop].centimeters[to.areaStop] / 100),
  );

test.each([
  [
    '^+',
    {},
    'row 1, column 1: it needs at least two dock blocks, for goods in and goods out.\n    [^] +',
  ],
  [
    '^^.^\nvv..',
    {},
    'row 1, column 4: it is not one building, as this shares no edge with the rest.\n     ^  ^  . [^]',
  ],
  ['^.\n.v', {}, 'row 2, column 2: it is not one building'],
  ['^^\nv^', {}, 'row 2, column 2: the doors face another block.\n     ^  ^\n     v [^]'],
  [
    '^^^\nvvv',
    { yard: { width: 58, depth: 39 } },
    'row 1, column 3: it exceeds the yard of 58 by 39 m',
  ],
  ['^^\nvx', {}, 'row 2, column 2: there is no such block. Use ^ > v < F + .'],
  ['^^', { unloadingDocks: ['dock-7'] }, 'there is no dock "dock-7"'],
  ['^^', { unloadingDocks: 6 }, 'must leave one of the 6 docks for loading'],
  ['^^F', { batteryKwh: 0.05 }, 'batteryKwh: is too small for this terminal'],
])('%j with %j is refused', async (layout, keys, message) => {
  await expect(load({ layout, ...keys })).rejects.toThrow(message);
});

test('a sketch may just fit its yard and be spaced out, and trucks that would meet get a warning', async () => {
  const { twin, warnings } = await load({
    layout: '\n< > .\n< + >\nv v v\n',
    yard: { width: 58.5, depth: 58.5 },
  });
  expect([twin.config.layout.docks.length, warnings]).toEqual([21, []]);
  expect((await load({ layout: '<>.\n<>.\n<+^\nvvv' })).warnings[0]).toContain(
    'row 2, column 2: the trucks',
  );
});

test('a named shape of any size is sound, has that many dock blocks, and no two share their trucks’ square', () => {
  fc.assert(
    fc.property(fc.constantFrom(...SHAPES), fc.integer({ min: 2, max: 190 }), (shape, count) => {
      const rows = sketchOf(shape, count);
      expect([flawsOf(rows, BLOCKS), crowdedDoors(blocksIn(rows, BLOCKS))]).toEqual([[], []]);
      expect([rows.join('').match(/[\^>v<]/g).length, rows.join('').match(/F/g).length]).toEqual([
        count,
        1,
      ]);
    }),
  );
});

test('in an I, the ways between areas are those worked out by hand, and the middle docks unload', async () => {
  const scenario = await load({ layout: '^^^\nvvv', unloadingDocks: 2 });
  // Out of the lane, along the aisle, perhaps over to the other aisle, and into the lane.
  const [fromFirst] = metersOf(scenario);
  expect([fromFirst[1], fromFirst[8], fromFirst[11]]).toEqual(
    [17.9 + 6.5, 17.9 + 52, 17.9 + 6.5].map((each) => expect.closeTo(each)),
  );
  const { layout, building } = scenario.twin.config;
  expect(layout.docks.filter(({ isUnloading }) => isUnloading).map(({ id }) => id)).toEqual([
    'dock-5',
    'dock-14',
  ]);
  expect(building.walls).toHaveLength(10);
});

test.each(SHAPES)('the ways of the %s are those of a separate search', async (shape) => {
  const expected = areaDistances(sketchOf(shape, 18));
  const worst = metersOf(await load({ shape, dockBlocks: 18 })).flatMap((row, from) =>
    row.map((meters, to) => (from === to ? meters : Math.abs(meters - expected[from][to]))),
  );
  expect(Math.max(...worst)).toBeLessThan(1e-9);
});

test('blocks whose aisles do not meet are joined along their edge', async () => {
  // From the aisle of one, 13 m along the edge, to that of the other.
  expect(metersOf(await load({ layout: '^v' }))[2][5]).toBeCloseTo(17.9 + 3.25 + 13 + 3.25);
});

const WIDE = {
  name: 'Wide dock',
  symbols: 'NESW',
  paths: [
    [
      [0, 16.25],
      [19.5, 16.25],
    ],
    [
      [10, 0],
      [10, 16.25],
    ],
  ],
  docks: [{ door: [10, 0], area: [10, 6], pallets: 4 }],
};

test('a block of one’s own is turned, joined and used', async () => {
  const plant = { layout: 'E\nE', blocks: [WIDE], demand: { shipments: 40, span: 0 } };
  const { kpis } = await run(terminalScenario(plant));
  expect(kpis).toMatchObject({
    docks: 2,
    deliveredShipments: 40,
    meanHandlingMeters: expect.closeTo(2 * 10.25 + 19.5),
  });
  await expect(load({ ...plant, layout: 'N\nS' })).rejects.toThrow(
    'row 2, column 1: no path leads here',
  );
  const adrift = { ...WIDE, docks: [{ ...WIDE.docks[0], area: [9, 6] }] };
  await expect(load({ ...plant, blocks: [adrift] })).rejects.toThrow(
    'blocks.0.docks.0.area: is on none of the paths',
  );
});
