import { dispatcher } from '../../../controllers/factory/dispatcher/dispatcher.ts';
import { factoryPlant } from '../../../plant/factory/factory-plant.ts';
import { orderOutcomes } from '../../../plant/factory/outcome.ts';
import { factoryReport } from '../../../plant/factory/report.ts';
import { breaksUntil } from '../../../plant/factory/rota.ts';
import { readProtoFile } from '../../codec/protocol.ts';
import { defineTwin } from '../../scenario/define-twin.ts';
import { buildFactory } from './build.ts';
import { factoryCharts } from './charts.ts';
import { factoryDemand } from './demand.ts';
import { liveFactory } from './live.ts';
import {
  operationsTable,
  ordersTable,
  resourcesTable,
  stockTable,
  wipTable,
} from './output-tables.ts';
import { factorySchema } from './schema.ts';
import { summarizeFactory } from './summary.ts';

export const factoryTwin: object = defineTwin({
  name: 'factory',
  plant: factoryPlant,
  controllers: { dispatcher: dispatcher },
  keys: factorySchema.plant,
  settings: factorySchema.controllers,
  mainKpis: ['meanLeadSeconds', 'lateOrders', 'makespanSeconds', 'meanWip'],
  tables: [ordersTable, resourcesTable, wipTable, stockTable],
  taskTable: operationsTable,
  lateness: {
    file: ordersTable.file,
    noun: 'order',
    idColumn: 'order_number',
    secondsColumn: 'lateness_s',
    countedColumn: 'in_statistics',
  },
  lateItems: (state, nowMicros) =>
    orderOutcomes(state, nowMicros).flatMap(
      ({ order, startMicros: arrivalMicros, latenessMicros: lateMicros = 0 }) =>
        lateMicros > 0
          ? { id: order.id, arrivalMicros, dueMicros: order.dueMicros!, lateMicros }
          : [],
    ),
  breaks: ({ resources }, untilMicros) =>
    new Map(
      [...resources.values()].flatMap(({ rota, machines }) => {
        const breaks = rota ? breaksUntil(rota, untilMicros) : [];
        return machines.map(({ name }) => [name, breaks]);
      }),
    ),
  trendKpis: ['completedOrders', 'lateOrders', 'meanLeadSeconds', 'utilization'],
  demand: factoryDemand,
  observe: factoryReport,
  ...liveFactory,
  proto: { source: readProtoFile('factory.proto'), prefix: 'Factory' },
  invariantChecks: 'on-request',
  sharesConfig: true,
  build: buildFactory,
  summary: summarizeFactory,
  charts: factoryCharts,
});
