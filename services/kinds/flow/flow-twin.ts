import { range } from 'd3-array';
import { router } from '../../../controllers/flow/router.ts';
import { flowPlant } from '../../../plant/flow/flow-plant.ts';
import { flowReport } from '../../../plant/flow/report.ts';
import type { FlowPlantTypes } from '../../../plant/flow/state.ts';
import { readProtoFile } from '../../codec/protocol.ts';
import { defineTwin } from '../../scenario/define-twin.ts';
import { type Demand } from '../../scenario/twin-definition.ts';
import { buildFlow, detailEvent } from './build.ts';
import { drawFlow } from './draw.ts';
import { flowSchema } from './schema.ts';
import { componentsTable, flowCharts } from './statistics.ts';
import { summarizeFlow } from './summary.ts';

const MAX_LISTED_JOBS = 1000;

/**
 * Cuts a network down to some of its jobs. Jobs are made as the run goes, so keeping some of a
 * source's jobs means having it make that many.
 */
const demand: Demand<FlowPlantTypes> = {
  noun: 'job',
  idsOf({ components }) {
    const sources = components.filter(({ source }) => source);
    return range(1, MAX_LISTED_JOBS + 1).flatMap((number) =>
      sources.filter(({ source }) => number <= source!.jobs).map(({ name }) => `${name}-${number}`),
    );
  },
  keep(built, ids) {
    const components = built.config.components.map((component) => {
      const { name, source } = component;
      const jobs = source && [...ids].filter((id) => id.replace(/-\d+$/, '') === name).length;
      return source ? { ...component, source: { ...source, jobs: jobs! } } : component;
    });
    return { ...built, config: { ...built.config, components } };
  },
};

export const flowTwin: object = defineTwin({
  name: 'flow',
  // The floor is added here and not in the plant, because its layout needs a library.
  plant: { ...flowPlant, floor: drawFlow },
  controllers: { router: router },
  keys: flowSchema.plant,
  settings: flowSchema.controllers,
  mainKpis: ['throughputPerHour', 'meanFlowSeconds', 'meanWip', 'completedJobs'],
  trendKpis: ['completedJobs', 'throughputPerHour', 'meanFlowSeconds', 'finalWip'],
  tables: [componentsTable],
  demand,
  detail: { focusable: ({ components }) => components.map(({ name }) => name), event: detailEvent },
  observe: flowReport,
  proto: { source: readProtoFile('flow.proto'), prefix: 'Flow' },
  invariantChecks: 'on-request',
  sharesConfig: true,
  keepsTasks: false,
  build: buildFlow,
  summary: summarizeFlow,
  charts: flowCharts,
});
