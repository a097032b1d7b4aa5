import { range } from 'd3-array';
import { router } from '../../../controllers/flow/router.ts';
import { flowPlant } from '../../../plant/flow/flow-plant.ts';
import { flowReport } from '../../../plant/flow/report.ts';
import type { FlowPlantTypes } from '../../../plant/flow/state.ts';
import { protocolIn } from '../../runtime/protocol.ts';
import { defineKind, type Demand } from '../plant-kind.ts';
import { anyController } from '../roles.ts';
import { buildFlow, detailEvent } from './build.ts';
import { drawFlow } from './draw.ts';
import { flowSchema, type FlowKeys } from './schema.ts';
import { componentsTable, flowCharts } from './statistics.ts';
import { summarizeFlow } from './summary.ts';

const MAX_LISTED_JOBS = 1000;

/** Jobs are made as the run goes, so to keep some of a source's is to have it make that many. */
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

export const flowKind = defineKind<FlowPlantTypes, FlowKeys>({
  // The floor is drawn here, as its layout takes a library.
  plant: { ...flowPlant, floor: drawFlow },
  roles: { router: anyController(router) },
  schema: flowSchema,
  rivals: [],
  mainKpis: ['throughputPerHour', 'meanFlowSeconds', 'meanWip', 'completedJobs'],
  trendKpis: ['completedJobs', 'throughputPerHour', 'meanFlowSeconds', 'finalWip'],
  tables: [componentsTable],
  demand,
  detailEvent,
  observe: flowReport,
  protocol: protocolIn('flow.proto', 'Flow'),
  build: buildFlow,
  summarize: summarizeFlow,
  charts: flowCharts,
});
