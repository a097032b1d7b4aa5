import type { GetStateResponse } from '../../proto/twinyard/v1/plant.ts';
import { kpisOf } from '../result.ts';
import type { Draft } from '../runtime/form.ts';
import type { Scenario } from '../scenario/load-scenario.ts';
import type { LiveKind } from './live-kind.ts';

/** A simulated plant's answer to GetState. With `live`, it has a census. */
export function stateOf(
  { kindName, twin }: Scenario,
  live: LiveKind | undefined,
  state: unknown,
  nowMicros: number,
): Draft<GetStateResponse> {
  return {
    kind: kindName,
    nowMicros,
    kpis: Object.entries(kpisOf(twin, state, nowMicros)).map(([name, value]) => ({ name, value })),
    census: live?.census.encode(live.takeCensus(state, nowMicros)),
  };
}
