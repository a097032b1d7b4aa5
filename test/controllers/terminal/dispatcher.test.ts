import { deviation, mean } from 'd3-array';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sketchOf } from '../../../plant/terminal/shapes.ts';
import { run } from '../../../services/index.ts';
import { Run } from '../../../services/runtime/run.ts';
import { loadScenario } from '../../support/catalog.ts';
import { fuzz, simulate } from '../../../services/testing/index.ts';
import {
  areaDistances,
  checkCapacities,
  isIndoors,
  sketches,
  terminalScenario,
} from '../../support/terminal.ts';

const integer = (min, max) => fc.integer({ min, max });
const timetables = fc
  .record({
    destinations: fc.constantFrom(1, 3, 40),
    loads: fc.array(fc.array(fc.tuple(fc.nat(), integer(1, 4)), { minLength: 1, maxLength: 10 }), {
      minLength: 1,
      maxLength: 8,
      size: 'max',
    }),
    gap: fc.constantFrom(0, 900),
    outbound: fc.array(
      fc.tuple(fc.nat(), integer(0, 9000), fc.option(integer(0, 3000)), integer(1, 50)),
      { maxLength: 5 },
    ),
  })
  .map(({ destinations, loads, gap, outbound }) => ({
    trucks: [
      ...loads.map((_, index) => ({ truck_id: `in${index}`, arrival: gap * index, capacity: 40 })),
      ...outbound.map(([to, arrival, stay, capacity], index) => ({
        truck_id: `out${index}`,
        arrival,
        capacity,
        destination: `D${to % destinations}`,
        departure: stay === null ? '' : arrival + stay,
      })),
    ],
    shipments: loads.flatMap((load, truck) =>
      load.map(([to, pallets], index) => ({
        shipment_id: `${truck}-${index}`,
        truck_id: `in${truck}`,
        destination: `D${to % destinations}`,
        pallets,
      })),
    ),
  }));
const fleets = fc.record({
  forklifts: integer(1, 16),
  workers: integer(1, 8),
  truckCapacity: fc.constantFrom(3, 34, 60),
  batteryKwh: fc.constantFrom(1, 24),
  unloadingShare: fc.constantFrom(0.1, 0.5, 0.99),
});
const policies = fc.record({
  solver: fc.constantFrom('nearest', 'longest-waiting', 'trucks-first'),
  loading: fc.constantFrom('auto', 'staged', 'live'),
  docks: fc.constantFrom('in-turn', 'shortest-way'),
});
const numRuns = Number(process.env.FC_RUNS ?? 60);

test('on random sketches every shipment is delivered, every capacity is kept, and no wall is crossed', () =>
  fc.assert(
    fc.asyncProperty(
      sketches,
      timetables,
      fleets,
      policies,
      async (rows, tables, fleet, dispatcher) => {
        const scenario = await loadScenario(
          terminalScenario(
            { layout: rows.join('\n'), ...tables, ...fleet },
            { controllers: { dispatcher }, invariants: true },
          ),
          [],
        );
        const messages = [];
        const twin = new Run(scenario.twin, {
          ...scenario,
          onMessage: ({ message }) => messages.push(message),
        });
        const outdoors = [];
        let ending;
        for (let instant = 0; !(ending = twin.step()); instant++) {
          if (instant % 40 > 0) continue;
          const { figures } = scenario.twin.plant.floor(
            twin.plantState,
            twin.nowMicros,
            twin.pending,
          );
          for (const { path = [] } of figures) {
            outdoors.push(...path.slice(1).filter((to, at) => leaves(rows, path[at], to)));
          }
        }
        const { lanes } = scenario.twin.plant.floor(twin.plantState, twin.nowMicros, []);
        expect([
          ending.failure,
          outdoors,
          lanes.filter(({ from, to }) => leaves(rows, from, to)),
        ]).toEqual([undefined, [], []]);

        const chargers = 12 * rows.join('').replace(/[^F]/g, '').length;
        const delivered = checkCapacities(messages, { workers: fleet.workers, chargers });
        const ordered = tables.shipments.flatMap(({ shipment_id, destination, pallets }) =>
          Array(pallets).fill(`${shipment_id} ${destination}`),
        );
        expect(
          delivered.map(([id, destination]) => `${id.split('/')[0]} ${destination}`).sort(),
        ).toEqual(ordered.sort());
      },
    ),
    { numRuns },
  ));

function leaves(rows, from, to) {
  const along = (share) => ({
    x: from.x + share * (to.x - from.x),
    y: from.y + share * (to.y - from.y),
  });
  return [0, 0.25, 0.5, 0.75, 1].some((share) => !isIndoors(rows, along(share)));
}

test('under faults of every type, random terminals still finish', async () => {
  const cases = fc.sample(fc.tuple(sketches, timetables, fleets, policies), numRuns / 6);
  for (const [rows, tables, fleet, dispatcher] of cases) {
    const scenario = terminalScenario(
      { layout: rows.join('\n'), ...tables, ...fleet },
      { controllers: { dispatcher } },
    );
    expect((await fuzz(scenario, { runs: 4, size: 30 })).status).toBe('passed');
  }
});

test.each(['I', 'T', 'X'])(
  'the mean loaded distance of the %s agrees with the expectation from its layout',
  async (shape) => {
    const meters = areaDistances(sketchOf(shape, 10));
    const total = (dock) => Math.round(100 * meters[dock].reduce((sum, each) => sum + each));
    const ranked = [...meters.keys()].sort((a, b) => total(a) - total(b));
    const [unloading, loading] = [ranked.slice(0, 3), ranked.slice(3)];
    const expected = mean(unloading.flatMap((from) => loading.map((to) => meters[from][to])));

    const means = [];
    for (let replication = 0; replication < 10; replication++) {
      const plant = { shape, dockBlocks: 10, demand: { shipments: 12 * 34 } };
      means.push((await run(terminalScenario(plant, { replication }))).kpis.meanHandlingMeters);
    }
    // Student's t for nine degrees of freedom, at 95%.
    const halfWidth = (2.262 * deviation(means)) / Math.sqrt(10);
    expect(Math.abs(mean(means) - expected)).toBeLessThan(halfWidth);
    expect(halfWidth / expected).toBeLessThan(0.02);
  },
);

test('the loading strategy decides how many pallets are staged before a truck is called', async () => {
  // Ten pallets now, which fill a truck, and one much later.
  const stagedAtCall = async (loading, first) => {
    const trucks = [
      { truck_id: 'now', arrival: 0 },
      { truck_id: 'later', arrival: '5h' },
    ];
    const shipments = [
      ['a', 'now', first],
      ['b', 'later', 1],
    ].map(([shipment_id, truck_id, pallets]) => ({
      shipment_id,
      truck_id,
      pallets,
      destination: 'A',
    }));
    const twin = await simulate(
      terminalScenario(
        { layout: '^^', unloadingDocks: ['dock-1'], truckCapacity: 10, trucks, shipments },
        { controllers: { dispatcher: { loading } } },
      ),
    );
    twin.runUntil(() => twin.commands('CallTruck').length > 0);
    return twin.plant.areas.find(({ dock }) => dock === 'dock-2').pallets.length;
  };
  const each = (first) =>
    Promise.all(['staged', 'live', 'auto'].map((loading) => stagedAtCall(loading, first)));
  expect([await each(10), await each(4)]).toEqual([
    [10, 1, 1],
    [5, 1, 4],
  ]);
});

test('a truck of the timetable leaves at its time with what it has, and the rest goes by a called one', async () => {
  const trucks = [
    { truck_id: 'first', arrival: 0 },
    { truck_id: 'out', arrival: '10min', destination: 'A', departure: '1h' },
    { truck_id: 'second', arrival: '2h' },
  ];
  const shipments = ['first', 'second'].map((truck_id) => ({
    shipment_id: truck_id,
    truck_id,
    destination: 'A',
  }));
  const twin = await simulate(terminalScenario({ layout: '^^', undockTime: 0, trucks, shipments }));
  expect(twin.runUntil(() => twin.kpis.deliveredShipments === 1).nowSeconds).toBe(3600);
  expect(twin.run().kpis).toMatchObject({
    outboundTrucks: 2,
    calledTrucks: 1,
    deliveredShipments: 2,
  });
});

test('choosing the unloading dock by its ways shortens them', async () => {
  const meters = async (docks) =>
    (
      await run(
        terminalScenario(
          {
            shape: 'I',
            dockBlocks: 8,
            unloadingDocks: ['dock-1', 'dock-6'],
            demand: { shipments: 200 },
          },
          { controllers: { dispatcher: { docks } } },
        ),
      )
    ).kpis.handlingDistanceMeters;
  expect(await meters('shortest-way')).toBeLessThan(0.95 * (await meters('in-turn')));
});

test('two trucks of the timetable take turns at one door, and a truck that leaves too soon is on record', async () => {
  const trucks = [
    ...['0', '2h'].map((arrival) => ({ truck_id: `in ${arrival}`, arrival })),
    ...[
      ['A', '5h'],
      ['B', '5h'],
      ['C', '1min'],
    ].map(([destination, departure]) => ({
      truck_id: destination,
      arrival: 0,
      destination,
      departure,
    })),
  ];
  const shipments = ['A', 'B', 'C'].flatMap((destination) =>
    ['in 0', 'in 2h'].map((truck_id) => ({
      shipment_id: `${truck_id} ${destination}`,
      truck_id,
      destination,
    })),
  );
  const { kpis } = await run(
    terminalScenario({ layout: '^^', unloadingDocks: 5, trucks, shipments }),
  );
  expect(kpis).toMatchObject({
    outboundTrucks: 3,
    calledTrucks: 1,
    missedPallets: 1,
    truckFill: 2 / 34,
  });
});
