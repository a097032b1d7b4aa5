import { hubCensus, restoreHub } from '../../../plant/hub/census.ts';
import type { HubPlantTypes } from '../../../plant/hub/state.ts';
import { HUB } from '../../../proto/hub-geometry.ts';
import type { HubCensus } from '../../../proto/twinyard/v1/hub.ts';
import type { LiveKind } from '../../live/live-kind.ts';
import { HubFloor } from '../../mes/floors/hub-floor.ts';
import { formOf } from '../../runtime/form.ts';
import { loadProtoFile } from '../../runtime/protocol.ts';

export const liveHub: LiveKind<HubPlantTypes, HubCensus> = {
  census: formOf(loadProtoFile('hub.proto'), 'HubCensus'),
  takeCensus: hubCensus,
  restore: restoreHub,
  floor: (context) => new HubFloor(context),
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
