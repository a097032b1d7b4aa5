import { distanceMeters } from '../../proto/hub-geometry.ts';
import { toMicros } from '../../proto/time.ts';
import type { FloorPoint } from '../../proto/twinyard/v1/hub.ts';
import { changeLevel } from '../kernel/level.ts';
import type { FleetSpec } from './config.ts';
import type { Fleet, Vehicle } from './state.ts';

/** The time to drive to a place and pick up or put down there. A trip is two such legs. */
export function legMicros(spec: FleetSpec, vehicle: Vehicle, to: FloorPoint): number {
  return toMicros(distanceMeters(vehicle.at, to) / spec.metersPerSecond) + spec.handlingMicros;
}

export function beginTrip(fleet: Fleet, vehicle: Vehicle, nowMicros: number): void {
  vehicle.busy = true;
  changeLevel(fleet.busy, 1, nowMicros);
}

export function endTrip(fleet: Fleet, vehicle: Vehicle, at: FloorPoint, nowMicros: number): void {
  vehicle.at = at;
  vehicle.busy = false;
  fleet.trips++;
  changeLevel(fleet.busy, -1, nowMicros);
}
