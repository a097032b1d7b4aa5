import { terminalDispatcher } from '../../../controllers/terminal/dispatcher.ts';
import { terminalReport } from '../../../plant/terminal/report.ts';
import { isInbound, type TerminalPlantTypes } from '../../../plant/terminal/state.ts';
import { terminalPlant } from '../../../plant/terminal/terminal-plant.ts';
import { readProtoFile } from '../../codec/protocol.ts';
import { defineTwin } from '../../scenario/define-twin.ts';
import { type Demand } from '../../scenario/twin-definition.ts';
import { buildTerminal } from './build.ts';
import { terminalCharts } from './charts.ts';
import { departuresTable, docksTable, shipmentsTable } from './output-tables.ts';
import { RIVALS, terminalSchema } from './schema.ts';
import { summarizeTerminal } from './summary.ts';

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

export const terminalTwin: object = defineTwin({
  name: 'terminal',
  plant: terminalPlant,
  controllers: { dispatcher: terminalDispatcher },
  keys: terminalSchema.plant,
  settings: terminalSchema.controllers,
  exclusiveKeys: RIVALS,
  mainKpis: ['handlingDistanceMeters', 'meanCycleSeconds', 'forkliftUtilization', 'carbonKg'],
  trendKpis: ['deliveredShipments', 'meanLoadPallets', 'forkliftUtilization', 'distanceMeters'],
  tables: [shipmentsTable, departuresTable, docksTable],
  demand,
  observe: terminalReport,
  proto: { source: readProtoFile('terminal.proto'), prefix: 'Terminal' },
  invariantChecks: 'on-request',
  sharesConfig: true,
  keepsTasks: false,
  build: buildTerminal,
  summary: summarizeTerminal,
  charts: terminalCharts,
});
