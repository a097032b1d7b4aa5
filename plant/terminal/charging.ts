/** A forklift drives to a station, where its worker leaves it to charge. */
import { DISPATCHER, metersBetween } from '../../proto/terminal-geometry.ts';
import { HOUR } from '../../proto/time.ts';
import type { ChargeForklift } from '../../proto/twinyard/v1/terminal.ts';
import { changeLevel, refuse } from '../index.ts';
import {
  arriveAt,
  assertCharged,
  drive,
  mount,
  readyForklift,
  type ForkliftEvent,
} from './forklifts.ts';
import type { TerminalSimulation, TerminalState } from './state.ts';

export function chargeForklift(
  state: TerminalState,
  command: ChargeForklift,
  simulation: TerminalSimulation,
): void {
  const { layout, forklifts: spec } = state.config;
  const forklift = readyForklift(state, command.forklift);
  const station =
    state.stations.get(command.station) ?? refuse(`there is no station ${command.station}`);
  const { stop, chargers } = station.layout;
  if (station.forklifts === chargers) refuse(`${command.station} has no free charger`);
  assertCharged(state, forklift, metersBetween(layout, forklift.stop, stop) * spec.kwhPerMeter);

  station.forklifts++;
  forklift.station = station;
  changeLevel(state.levels.chargingForklifts, 1, simulation.nowMicros);
  mount(state, forklift, simulation);
  drive(state, 'plugged', forklift, stop, null, simulation);
}

export function plugIn(
  state: TerminalState,
  event: ForkliftEvent,
  simulation: TerminalSimulation,
): void {
  const { forklift, stop } = event;
  const { batteryKwh, chargerKw } = state.config.forklifts;
  state.totals.emptyMeters += arriveAt(state, event);
  forklift.isPlugged = true;
  changeLevel(state.levels.workers, -1, simulation.nowMicros);
  simulation.emit(DISPATCHER, { type: 'ForkliftPlugged', forklift: forklift.id });
  const workMicros = Math.round((HOUR * (batteryKwh - forklift.kwh)) / chargerKw);
  simulation.schedule(workMicros, { type: 'charged', forklift, stop, driveMicros: 0, workMicros });
}

export function unplug(
  state: TerminalState,
  { forklift }: ForkliftEvent,
  simulation: TerminalSimulation,
): void {
  const { id, startMicros, station } = forklift;
  station!.forklifts--;
  Object.assign(forklift, {
    kwh: state.config.forklifts.batteryKwh,
    station: null,
    isPlugged: false,
  });
  state.totals.charges++;
  changeLevel(state.levels.chargingForklifts, -1, simulation.nowMicros);
  simulation.completeTask({
    resource: id,
    kind: 'charge',
    subject: station!.layout.id,
    startMicros,
  });
  simulation.emit(DISPATCHER, { type: 'ForkliftCharged', forklift: id });
}
