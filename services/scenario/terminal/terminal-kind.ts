import { terminalDispatcher } from '../../../controllers/terminal/dispatcher.ts';
import { terminalReport } from '../../../plant/terminal/report.ts';
import {
  isInbound,
  type TerminalPlantTypes,
  type TerminalState,
} from '../../../plant/terminal/state.ts';
import { terminalPlant } from '../../../plant/terminal/terminal-plant.ts';
import { toSeconds } from '../../../proto/time.ts';
import { protocolIn } from '../../runtime/protocol.ts';
import { defineKind, type Demand, type OutputTable } from '../plant-kind.ts';
import { anyController } from '../roles.ts';
import { buildTerminal } from './build.ts';
import { terminalCharts } from './charts.ts';
import { RIVALS, terminalSchema, type TerminalKeys } from './schema.ts';
import { summarizeTerminal } from './summary.ts';

const shipmentsTable: OutputTable<TerminalState> = {
  file: 'shipments.csv',
  columns: [
    'shipment_id',
    'truck_id',
    'destination',
    'pallets',
    'revenue',
    'arrival_s',
    'delivered_s',
    'outbound_truck_id',
  ],
  *rows({ config, consignments }) {
    // Shipments arrive in the order of the timetable.
    let index = 0;
    for (const { id: truck, arrivalMicros, shipments } of config.trucks) {
      for (const { id, destination, pallets, revenue } of shipments) {
        const { deliveredMicros, lastTruck } = consignments[index++] ?? {};
        const delivered = deliveredMicros ?? undefined;
        yield [
          id,
          truck,
          destination,
          pallets,
          revenue,
          toSeconds(arrivalMicros),
          delivered && toSeconds(delivered),
          lastTruck,
        ];
      }
    }
  },
};

const departuresTable: OutputTable<TerminalState> = {
  file: 'departures.csv',
  columns: [
    'truck_id',
    'destination',
    'arrival_s',
    'departure_s',
    'left_s',
    'pallets',
    'missed_pallets',
  ],
  rows: ({ departures }) =>
    departures.map(
      ({
        plan: { id, destination, arrivalMicros, departureMicros },
        leftMicros,
        pallets,
        missedPallets,
      }) => [
        id,
        destination,
        toSeconds(arrivalMicros),
        departureMicros && toSeconds(departureMicros),
        toSeconds(leftMicros),
        pallets,
        missedPallets,
      ],
    ),
};

const docksTable: OutputTable<TerminalState> = {
  file: 'docks.csv',
  columns: ['dock_id', 'use', 'pallets', 'door_x_m', 'door_y_m'],
  rows: ({ config: { layout, building } }) =>
    layout.docks.map(({ id, isUnloading, capacity, doorStop }) => {
      const { x, y } = building.network.nodes[building.stops[doorStop]!]!;
      return [id, isUnloading ? 'unloading' : 'loading', capacity, x / 100, y / 100];
    }),
};

const demand: Demand<TerminalPlantTypes> = {
  noun: 'shipment',
  idsOf: ({ trucks }) => trucks.flatMap(({ shipments }) => shipments.map(({ id }) => id)),
  keep(built, ids) {
    const trucks = built.config.trucks
      .map((truck) => ({ ...truck, shipments: truck.shipments.filter(({ id }) => ids.has(id)) }))
      .filter((truck) => truck.shipments.length > 0 || !isInbound(truck));
    return { ...built, config: { ...built.config, trucks } };
  },
};

export const terminalKind = defineKind<TerminalPlantTypes, TerminalKeys>({
  plant: terminalPlant,
  roles: { dispatcher: anyController(terminalDispatcher) },
  schema: terminalSchema,
  rivals: RIVALS,
  mainKpis: ['handlingDistanceMeters', 'meanCycleSeconds', 'forkliftUtilization', 'carbonKg'],
  trendKpis: ['deliveredShipments', 'meanLoadPallets', 'forkliftUtilization', 'distanceMeters'],
  tables: [shipmentsTable, departuresTable, docksTable],
  demand,
  observe: terminalReport,
  protocol: protocolIn('terminal.proto', 'Terminal'),
  build: buildTerminal,
  summarize: summarizeTerminal,
  charts: terminalCharts,
});
