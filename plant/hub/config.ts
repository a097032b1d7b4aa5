import type { HubLayout, RobotTimes, Tote } from '../../proto/twinyard/v1/hub.ts';
import type { Kinematics } from './kinematics.ts';

export interface InboundTote extends Tote {
  readonly origin: string;
  readonly arrivalMicros: number;
  readonly parcels: number;
}

export interface InboundRack {
  readonly id: string;
  readonly arrivalMicros: number;
  /** They fill the slots from the bottom. */
  readonly totes: readonly InboundTote[];
  /** By an MES, as against the scenario's own demand. */
  readonly isAnnounced?: boolean;
}

/** A vehicle drives at one speed, loaded or not. */
export interface FleetSpec {
  readonly metersPerSecond: number;
  /** To pick a load up, and again to put it down. */
  readonly handlingMicros: number;
}

export interface HubConfig {
  readonly layout: HubLayout;
  readonly robotTimes: RobotTimes;
  /** The cells that run at motion detail, where the kinematics take the place of the robot times. */
  readonly motionCells: readonly string[];
  readonly kinematics: Kinematics;
  readonly rackMovers: FleetSpec;
  readonly toteBots: FleetSpec;
  /** For one rack at one door. */
  readonly unloadMicros: number;
  readonly loadMicros: number;
  /** In order of arrival. */
  readonly inbound: readonly InboundRack[];
}
