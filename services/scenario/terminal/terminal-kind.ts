import { terminalDispatcher } from '../../../controllers/terminal/dispatcher.ts';
import { terminalReport } from '../../../plant/terminal/report.ts';
import { isInbound, type TerminalPlantTypes } from '../../../plant/terminal/state.ts';
import { terminalPlant } from '../../../plant/terminal/terminal-plant.ts';
import { protocolIn } from '../../runtime/protocol.ts';
import { defineKind, type Demand } from '../plant-kind.ts';
import { anyController } from '../roles.ts';
import { buildTerminal } from './build.ts';
import { terminalCharts } from './charts.ts';
import { departuresTable, docksTable, shipmentsTable } from './output-tables.ts';
import { RIVALS, terminalSchema, type TerminalKeys } from './schema.ts';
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
