import { distanceMeters } from '../../proto/hub-geometry.ts';
import { toMicros } from '../../proto/time.ts';
import type { FloorPoint } from '../../proto/twinyard/v1/hub.ts';
import { changeLevel } from '../index.ts';
import type { FleetSpec } from './config.ts';
import type { Fleet, Vehicle } from './state.ts';

/** The time to drive to a place and pick up or put down there. A trip is two such legs. */
export function legMicros(spec: FleetSpec, vehicle: Vehicle<unknown>, to: FloorPoint): number {
  return toMicros(distanceMeters(vehicle.at, to) / spec.metersPerSecond) + spec.handlingMicros;
}

export function beginTrip<Trip>(
  fleet: Fleet<Trip>,
  vehicle: Vehicle<Trip>,
  trip: Trip,
  nowMicros: number,
): void {
  vehicle.trip = trip;
  changeLevel(fleet.busy, 1, nowMicros);
}

export function endTrip<Trip>(
  fleet: Fleet<Trip>,
  vehicle: Vehicle<Trip>,
  at: FloorPoint,
  nowMicros: number,
): void {
  vehicle.at = at;
  vehicle.trip = null;
  fleet.trips++;
  changeLevel(fleet.busy, -1, nowMicros);
}
