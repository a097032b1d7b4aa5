import type { GetStateResponse } from '../../proto/twinyard/v1/plant.ts';
import type { Draft } from '../codec/message-format.ts';
import { kpisOf } from '../runtime/kpis.ts';
import type { Scenario } from '../scenario/scenario.ts';

/**
 * Returns a simulated plant's answer to GetState. With `inFull`, that includes a census if the twin
 * can take one.
 */
export function stateOf(
  { kindName, kind: { census }, twin }: Scenario,
  inFull: boolean,
  state: unknown,
  nowMicros: number,
): Draft<GetStateResponse> {
  return {
    kind: kindName,
    nowMicros,
    kpis: Object.entries(kpisOf(twin, state, nowMicros)).map(([name, value]) => ({ name, value })),
    census: inFull ? census?.encode(census.take(state, nowMicros)) : undefined,
  };
}
