/** Tells the dispatcher when resources go on and off shift. */
import { DISPATCHER } from '../../proto/factory-rules.ts';
import { isOnShift, nextChange, type Rota } from './rota.ts';
import type { FactorySimulation, FactoryState } from './state.ts';

export interface ShiftEvent {
  readonly type: 'shiftBell';
  readonly rota: Rota;
  readonly resources: readonly string[];
  /** What the dispatcher was last told. */
  onShift: boolean;
}

export function startShifts(state: FactoryState, simulation: FactorySimulation): void {
  const resourcesByRota = new Map<Rota, string[]>();
  for (const { id, rota } of state.resources.values()) {
    if (rota) resourcesByRota.set(rota, [...(resourcesByRota.get(rota) ?? []), id]);
  }
  for (const [rota, resources] of resourcesByRota) {
    ringBell(state, { type: 'shiftBell', rota, resources, onShift: true }, simulation);
  }
}

export function ringBell(_: FactoryState, bell: ShiftEvent, simulation: FactorySimulation): void {
  const { nowMicros } = simulation;
  const { rota, resources } = bell;
  const onShift = isOnShift(rota, nowMicros);
  if (onShift !== bell.onShift) {
    bell.onShift = onShift;
    simulation.emit(DISPATCHER, { type: 'ShiftChanged', resources, onShift });
  }
  simulation.schedule(nextChange(rota, nowMicros) - nowMicros, bell);
}
