import { cellController } from '../../../controllers/hub/cell/cell-controller.ts';
import { hubController } from '../../../controllers/hub/hub/hub-controller.ts';
import { robotController } from '../../../controllers/hub/robot/robot-controller.ts';
import { hubPlant } from '../../../plant/hub/hub-plant.ts';
import { toteOutcomes } from '../../../plant/hub/outcome.ts';
import { hubReport } from '../../../plant/hub/report.ts';
import type { HubState } from '../../../plant/hub/state.ts';
import { toSeconds } from '../../../proto/time.ts';
import { readProtoFile } from '../../codec/protocol.ts';
import { defineTwin } from '../../scenario/define-twin.ts';
import { type OutputTable } from '../../scenario/output-options.ts';
import { buildHub } from './build.ts';
import { hubCharts } from './charts.ts';
import { hubDemand } from './demand.ts';
import { liveHub } from './live.ts';
import { hubSchema, INPUTS } from './schema.ts';
import { summarizeHub } from './summary.ts';

const totesTable: OutputTable<HubState> = {
  file: 'totes.csv',
  columns: ['tote_id', 'destination', 'arrival_s', 'departure_s', 'shipped_s'],
  *rows(state) {
    for (const { tote, shippedMicros } of toteOutcomes(state)) {
      const shipped = shippedMicros === undefined ? undefined : toSeconds(shippedMicros);
      const [arrival, departure] = [tote.arrivalMicros, tote.departureMicros].map(toSeconds);
      yield [tote.id, tote.destination, arrival, departure, shipped];
    }
  },
};

export const hubTwin: object = defineTwin({
  name: 'hub',
  plant: hubPlant,
  controllers: {
    hub: hubController,
    cell: cellController,
    robot: robotController,
  },
  keys: hubSchema.plant,
  settings: hubSchema.controllers,
  exclusiveKeys: [INPUTS],
  mainKpis: ['meanDwellSeconds', 'lateTotes', 'finishSeconds', 'robotUtilization'],
  tables: [totesTable],
  lateItems: (state, nowMicros) =>
    [...toteOutcomes(state)].flatMap(
      ({ tote, enteredMicros: arrivalMicros, shippedMicros = nowMicros }) => {
        const { id, departureMicros: dueMicros } = tote;
        const isLate = arrivalMicros <= nowMicros && shippedMicros > dueMicros;
        return isLate
          ? { id, arrivalMicros, dueMicros, lateMicros: shippedMicros - dueMicros }
          : [];
      },
    ),
  trendKpis: ['shippedTotes', 'lateTotes', 'meanDwellSeconds', 'robotUtilization'],
  mainResources: 'robot',
  demand: hubDemand,
  observe: (state) => hubReport(state),
  ...liveHub,
  proto: { source: readProtoFile('hub.proto'), prefix: 'Hub' },
  invariantChecks: 'on-request',
  sharesConfig: true,
  keepsTasks: false,
  build: buildHub,
  summary: summarizeHub,
  charts: hubCharts,
});
