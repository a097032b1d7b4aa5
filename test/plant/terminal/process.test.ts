import { expect, test } from 'vitest';
import { createMachine } from 'xstate';
import { run } from '../../../services/index.ts';
import { simulate } from '../../../services/testing/index.ts';
import { readCsv } from '../../support/files.ts';
import { record } from '../../support/hub.ts';
import { terminalScenario } from '../../support/terminal.ts';

// The forklift starts in the area of dock-1. The one destination gets dock-2, 24.4 m from there.
const PLANT = {
  layout: '^^',
  unloadingDocks: ['dock-1'],
  forklifts: 1,
  workers: 2,
  emptySpeed: 2,
  loadedSpeed: 1,
  pickTime: 10,
  dropTime: 5,
  dockTime: 60,
  undockTime: 30,
  callTime: 100,
  kwhPerKm: 10,
  kwhPerPallet: 0.1,
  emissions: { kgPerKwh: 0.5, buildingWattsPerSquareMeter: 4, waitingTruckKgPerHour: 0 },
  trucks: [{ truck_id: 'in', arrival: 40 }],
  shipments: [{ shipment_id: 's', truck_id: 'in', destination: 'A', revenue: 75 }],
};

test('every KPI of one shipment is as worked out by hand', async () => {
  const [unload, handle, load] = [7.3 / 2 + 10 + 7.3 + 5, 10 + 24.4 + 5, 10 + 7.3 + 5];
  const work = unload + handle + load;
  const end = 40 + 60 + work + 100 + 60 + 30;
  const [inbound, outbound] = [60 + 7.3 / 2 + 10 + 30, 60 + load + 30];
  const forkliftKwh = (3 * 7.3 + 24.4) / 100 + 0.3;
  const kwh = forkliftKwh + (2 * 19.5 ** 2 * 4 * end) / 3.6e6;
  const expected = {
    docks: 6,
    deliveredShipments: 1,
    palletsPerHour: 3600 / end,
    salesVolume: 75,
    finishSeconds: end,
    meanCycleSeconds: end - 40,
    meanForkliftCycleSeconds: work / 3,
    handlingDistanceMeters: 24.4,
    distanceMeters: 3 * 7.3 + 24.4,
    emptyDistanceMeters: 7.3,
    meanLoadPallets: (end - 40) / end,
    truckFill: 1 / 34,
    energyKwh: kwh,
    carbonKg: kwh / 2,
    forkliftUtilization: work / end,
    workerUtilization: work / end / 2,
    unloadingDockUtilization: inbound / end,
    dockUtilization: (inbound + outbound) / end / 6,
    storageAreaUtilization: 10 / end / 34,
    pickupAreaUtilization: (100 + 60 + 10) / end / 34 / 5,
  };
  const { result, out } = await record(terminalScenario(PLANT), { strict: true });
  expect(result.kpis).toMatchObject(
    Object.fromEntries(
      Object.entries(expected).map(([kpi, value]) => [kpi, expect.closeTo(value, 6)]),
    ),
  );
  expect(readCsv(out, 'shipments.csv')).toMatchObject([
    { shipment_id: 's', delivered_s: expect.closeTo(end) },
  ]);
  expect(readCsv(out, 'tasks.csv').map(({ kind }) => kind)).toEqual([
    'unload',
    'inbound',
    'handle',
    'load',
    'outbound',
  ]);
});

test('a truck that waits in the yard adds to the footprint', async () => {
  const trucks = [...PLANT.trucks, { truck_id: 'next', arrival: 40 }];
  const shipments = [...PLANT.shipments, { shipment_id: 't', truck_id: 'next', destination: 'A' }];
  const emissions = { kgPerKwh: 0, waitingTruckKgPerHour: 360 };
  const { kpis } = await run(terminalScenario({ ...PLANT, trucks, shipments, emissions }));
  const wait = 60 + 7.3 / 2 + 10 + 30;
  expect([kpis.carbonKg, kpis.meanTruckWaitSeconds]).toEqual([
    expect.closeTo(wait / 10),
    expect.closeTo(wait / 2),
  ]);
});

test('a forklift charges for as long as its charger needs to fill it', async () => {
  const plant = { ...PLANT, layout: '^^F', batteryKwh: 4, chargerKw: 36 };
  const { out } = await record(
    terminalScenario(plant, { controllers: { dispatcher: { chargeBelow: 0.9 } } }),
  );
  // From the station, 6.5 m to the aisle, 45.5 m along it and 16.25 m to the door. It comes back from the area.
  const [there, back] = [6.5 + 45.5 + 16.25, 8.95 + 45.5 + 6.5];
  const kwh = (there + 7.3 + back) / 100 + 0.1;
  const { start_s, end_s } = readCsv(out, 'tasks.csv').find(({ kind }) => kind === 'charge');
  expect(end_s - start_s).toBeCloseTo(back / 2 + 100 * kwh);
});

const dock = (truck, id) => ({ type: 'DockTruck', truck, dock: id });
const carry = (forklift, pallet, id, isInTruck = false) => ({
  type: 'CarryPallet',
  forklift: `forklift-${forklift}`,
  pallet,
  to: { dock: id, isInTruck },
});

test.each([
  [[dock('other', 'dock-1')], 'truck in is at dock-1'],
  [[dock('other', 'dock-3')], 'dock-3 is only for loading'],
  [[{ type: 'SendTruck', truck: 'in' }], 'truck in is not empty'],
  [[carry(1, 't', 'dock-1')], 'truck other is waiting'],
  [[carry(1, 's/1', 'dock-3', true)], 'there is no truck at dock-3'],
  [[carry(1, 's/1', 'dock-2', true)], 'pallet s/1 is for A, and truck out is not'],
  [[carry(1, 's/1', 'dock-1'), carry(1, 's/2', 'dock-1')], 'forklift-1 is busy'],
  [[carry(1, 's/1', 'dock-1'), carry(2, 's/2', 'dock-1')], 'forklift-1 is working on truck in'],
  [[carry(1, 's/1', 'dock-1'), carry(2, 's/2', 'dock-1')], 'no worker is free', { workers: 1 }],
  [
    [{ type: 'ChargeForklift', forklift: 'forklift-1', station: 'station-1' }],
    'there is no station',
  ],
])('the plant refuses %j', async (commands, reason, keys = {}) => {
  const dispatcher = {
    chart: createMachine({
      on: { InboundEnded: { actions: 'prepare' }, TruckDocked: { actions: 'blunder' } },
    }),
    model: () => ({}),
    actions: {
      prepare: (turn) =>
        [dock('in', 'dock-1'), dock('out', 'dock-2')].forEach((each) => turn.command(each)),
      blunder: (turn) => commands.forEach((each) => turn.command(each)),
    },
  };
  const trucks = [['in'], ['other'], ['out', 'B']].map(([truck_id, destination = '']) => ({
    truck_id,
    destination,
    arrival: 0,
  }));
  const shipments = [
    ['s', 'in', 'A', 2],
    ['t', 'other', 'B', 1],
  ].map(([shipment_id, truck_id, destination, pallets]) => ({
    shipment_id,
    truck_id,
    destination,
    pallets,
  }));
  const twin = await simulate(
    terminalScenario({ ...PLANT, forklifts: 2, trucks, shipments, ...keys }),
    { controllers: { dispatcher } },
  );
  expect(() => twin.run()).toThrow(reason);
});
