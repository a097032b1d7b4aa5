import { hubCensus, restoreHub } from '../../../plant/hub/census.ts';
import type { HubPlantTypes } from '../../../plant/hub/state.ts';
import { HUB } from '../../../proto/hub-geometry.ts';
import type { LiveOptions } from '../../scenario/live-options.ts';
import { HubJobOrders } from './job-orders.ts';

export const liveHub: LiveOptions<HubPlantTypes> = {
  census: { message: 'HubCensus', take: hubCensus, restore: restoreHub },
  jobOrders: (context) => new HubJobOrders(context),
  forecast: {
    role: 'hub',
    kpis: ['lateTotes', 'minSlackSeconds', 'meanSlackSeconds', 'shippedTotes'],
  },
  probes: {
    actor: HUB,
    report: (request) => ({ type: 'ReportState', cell: '', request }),
    impossible: { type: 'ShipRack', rack: 'twinyard conformance: no such rack' },
  },
};
