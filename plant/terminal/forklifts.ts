/** Forklifts drive on shortest ways, each with a worker. They pass through each other. */
import { metersBetween } from '../../proto/terminal-geometry.ts';
import { toMicros } from '../../proto/time.ts';
import { changeLevel, drawMicros, refuse, type Distribution } from '../index.ts';
import type { Forklift, TerminalSimulation, TerminalState } from './state.ts';

/** The end of a drive and of what is done there, or of charging. */
export interface ForkliftEvent {
  readonly type: 'lifted' | 'placed' | 'plugged' | 'charged';
  readonly forklift: Forklift;
  readonly stop: number;
  readonly driveMicros: number;
  readonly workMicros: number;
}

export function readyForklift(state: TerminalState, id: string): Forklift {
  const forklift = state.forklifts.get(id) ?? refuse(`there is no forklift ${id}`);
  if (forklift.carriage ?? forklift.station) refuse(`${id} is busy`);
  if (state.levels.workers.value === state.config.layout.workers) refuse('no worker is free');
  return forklift;
}

export function assertCharged({ stations }: TerminalState, forklift: Forklift, kwh: number): void {
  if (stations.size > 0 && kwh > forklift.kwh) {
    refuse(`the battery of ${forklift.id} is too low for that`);
  }
}

export function mount(
  state: TerminalState,
  forklift: Forklift,
  { nowMicros }: TerminalSimulation,
): void {
  forklift.startMicros = nowMicros;
  changeLevel(state.levels.workers, 1, nowMicros);
}

export function drive(
  { config: { layout, forklifts } }: TerminalState,
  type: ForkliftEvent['type'],
  forklift: Forklift,
  stop: number,
  work: Distribution | null,
  simulation: TerminalSimulation,
): void {
  const speed = forklifts.metersPerSecond[type === 'placed' ? 'loaded' : 'empty'];
  const driveMicros = toMicros(metersBetween(layout, forklift.stop, stop) / speed);
  const workMicros = work ? drawMicros(work, () => simulation.random(forklift.id, type)) : 0;
  simulation.schedule(driveMicros + workMicros, { type, forklift, stop, driveMicros, workMicros });
}

/** Returns the metres that it has driven. */
export function arriveAt(state: TerminalState, { forklift, stop }: ForkliftEvent): number {
  const { layout, forklifts } = state.config;
  const meters = metersBetween(layout, forklift.stop, stop);
  const trip = forklift.stop * layout.distances.length + stop;
  state.traffic.set(trip, (state.traffic.get(trip) ?? 0) + 1);
  forklift.stop = stop;
  spend(state, forklift, meters * forklifts.kwhPerMeter);
  return meters;
}

export function spend({ totals, stations }: TerminalState, forklift: Forklift, kwh: number): void {
  totals.kwh += kwh;
  if (stations.size > 0) forklift.kwh -= kwh;
}
