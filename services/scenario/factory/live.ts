import { factoryCensus, restoreFactory } from '../../../plant/factory/census.ts';
import type { FactoryPlantTypes } from '../../../plant/factory/state.ts';
import { DISPATCHER } from '../../../proto/factory-rules.ts';
import type { FactoryCensus } from '../../../proto/twinyard/v1/factory.ts';
import type { LiveKind } from '../../live/live-kind.ts';
import { FactoryFloor } from '../../mes/floors/factory-floor.ts';
import { formOf } from '../../runtime/form.ts';
import { loadProtoFile } from '../../runtime/protocol.ts';

export const liveFactory: LiveKind<FactoryPlantTypes, FactoryCensus> = {
  census: formOf(loadProtoFile('factory.proto'), 'FactoryCensus'),
  takeCensus: factoryCensus,
  restore: restoreFactory,
  floor: (context) => new FactoryFloor(context),
  forecast: {
    role: 'dispatcher',
    kpis: ['lateOrders', 'meanLateSeconds', 'maxLateSeconds', 'completedOrders'],
  },
  probes: {
    actor: DISPATCHER,
    report: (request) => ({ type: 'ReportFactory', request }),
    impossible: { type: 'ReleaseOrder', order: 'twinyard conformance: no such order' },
  },
};
