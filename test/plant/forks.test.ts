/** Forks from an early snapshot know next to nothing, so they must vary as whole runs do. */
import { join } from 'node:path';
import { deviation, mean, range } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { run } from '../../services/index.ts';
import { folderWith, readCsv } from '../support/files.ts';
import { SMALL_FACTORY, SMALL_HUB, SMALL_TERMINAL } from '../support/small-plants.ts';

const exponential = (mean) => ({ exponential: { mean } });
const terminal = { twinyard: 1, ...SMALL_TERMINAL };

async function saved(scenario, until) {
  const snapshot = join(folderWith(), 'run.snapshot');
  await run(scenario, { set: { until }, snapshot });
  return snapshot;
}

async function tableOf(file, scenario, options) {
  const out = join(folderWith(), 'out');
  expect((await run(scenario, { ...options, out })).status).toBe('completed');
  return readCsv(out, file);
}

test.each([
  {
    plant: { ...SMALL_TERMINAL.plant, demand: { shipments: 48, destinations: 2, span: '12h' } },
    kpi: 'finishSeconds',
  },
  {
    plant: { ...SMALL_HUB.plant, demand: { ...SMALL_HUB.plant.demand, racksPerTrailer: 1 } },
    kpi: 'meanDwellSeconds',
  },
  {
    plant: {
      kind: 'factory',
      timeUnit: 'h',
      breakdowns: { between: exponential('12h'), repair: '2h' },
      tables: {
        orders: range(8).map((n) => ({ order_number: n, article_number: 'A', number_of_items: 1 })),
        operations: [
          { article_number: 'A', operation_number: 1, resource_number: 'M', cycle_time: 1 },
        ],
      },
    },
    kpi: 'makespanSeconds',
  },
  {
    plant: {
      kind: 'flow',
      components: {
        in: { type: 'source', interarrival: exponential('1min'), jobs: 48 },
        saw: {
          type: 'machine',
          time: '10min',
          failures: { uptime: exponential('12h'), repair: '2h' },
        },
        out: { type: 'sink' },
      },
      links: [['in', 'saw', 'out']],
    },
    kpi: 'throughputPerHour',
  },
])('forks of a $plant.kind have the mean and spread of whole runs', async ({ plant, kpi }) => {
  const scenario = { twinyard: 1, plant };
  const runs = 30;
  async function valuesFrom(from, firstReplication) {
    const values = [];
    for (const replication of range(firstReplication, firstReplication + runs)) {
      values.push((await run(scenario, { from, set: { replication } })).kpis[kpi]);
    }
    return values;
  }
  const whole = await valuesFrom(undefined, 1);
  const forks = await valuesFrom(await saved(scenario, '1s'), 1 + runs);
  const errorOfDifference = deviation(whole) * Math.sqrt(2 / runs);
  expect(Math.abs(mean(forks) - mean(whole))).toBeLessThan(3.5 * errorOfDifference);
  expect(deviation(forks) / deviation(whole)).toBeGreaterThan(0.6);
  expect(deviation(forks) / deviation(whole)).toBeLessThan(1 / 0.6);
});

describe("a terminal's fork", () => {
  const demandOf = async (scenario, options) =>
    (await tableOf('shipments.csv', scenario, options)).map((row) => [
      row.arrival_s,
      row.shipment_id,
      row.truck_id,
      row.destination,
    ]);

  test('keeps the past and the number of shipments, and has another future within the span', async () => {
    const original = await demandOf(terminal, {});
    const past = original.filter(([seconds]) => seconds <= 1800);
    const from = await saved(terminal, 1800);
    for (const seed of [2, 3, 4, 5]) {
      const fork = await demandOf(terminal, { from, set: { seed } });
      expect(fork.slice(0, past.length)).toEqual(past);
      expect(fork.map(([, id]) => id)).toEqual(range(1, 81).map((n) => `S${n}`));
      const times = fork.slice(past.length).map(([seconds]) => seconds);
      expect(times.filter((seconds) => seconds < 1800 || seconds > 3600)).toEqual([]);
      expect(times[0]).not.toBe(original[past.length][0]);
    }
  });

  test('leaves a timetable as it is', async () => {
    const scenario = folderWith({
      'scenario.yaml':
        'twinyard: 1\nplant: { kind: terminal, shape: I, dockBlocks: 4, trucks: t.csv, shipments: s.csv }',
      't.csv': 'truck_id,arrival,destination\nA,1:00,\nB,2:00,\nC,3:00,Bonn\n',
      's.csv': 'shipment_id,truck_id,destination\na,A,Bonn\nb,B,Bonn\n',
    });
    const from = await saved(scenario, '90min');
    expect(await demandOf(scenario, { from, set: { seed: 2 } })).toEqual([
      [3600, 'a', 'A', 'Bonn'],
      [7200, 'b', 'B', 'Bonn'],
    ]);
  });
});

test("a factory's fork keeps the orders that were planned for its random stocks", async () => {
  const { tables } = SMALL_FACTORY.plant;
  const made = {
    article_number: 'HINGE',
    operation_number: 1,
    resource_number: 'SAW',
    cycle_time: 1,
  };
  const plant = {
    ...SMALL_FACTORY.plant,
    randomStock: { minDays: 0, maxDays: 4 },
    tables: { ...tables, operations: [...tables.operations, made] },
  };
  const scenario = { twinyard: 1, plant };
  const ordersOf = async (options) =>
    (await tableOf('orders.csv', scenario, options)).map((row) => Object.values(row).slice(0, 3));
  const original = await ordersOf({});
  const set = { seed: 2 };
  expect(await ordersOf({ set })).not.toEqual(original);
  expect(await ordersOf({ set, from: await saved(scenario, '1s') })).toEqual(original);
});
