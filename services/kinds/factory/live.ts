import { factoryCensus, restoreFactory } from '../../../plant/factory/census.ts';
import type { FactoryPlantTypes } from '../../../plant/factory/state.ts';
import { DISPATCHER } from '../../../proto/factory-rules.ts';
import type { LiveOptions } from '../../scenario/live-options.ts';
import { FactoryJobOrders } from './job-orders.ts';

export const liveFactory: LiveOptions<FactoryPlantTypes> = {
  census: { message: 'FactoryCensus', take: factoryCensus, restore: restoreFactory },
  jobOrders: (context) => new FactoryJobOrders(context),
  forecast: {
    role: 'dispatcher',
    kpis: ['lateOrders', 'meanLateSeconds', 'maxLateSeconds', 'completedOrders'],
    skippedSolvers: ['sequence'],
  },
  probes: {
    actor: DISPATCHER,
    report: (request) => ({ type: 'ReportFactory', request }),
    impossible: { type: 'ReleaseOrder', order: 'twinyard conformance: no such order' },
  },
};
