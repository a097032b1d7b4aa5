import { assemblePlant } from '../index.ts';
import {
  abandonMove,
  drivePlatform,
  endGrip,
  endRelease,
  gripTote,
  moveArm,
  releaseTote,
  reportRobot,
  stopArm,
  stopPlatform,
} from './actuator.ts';
import { finishLoading, finishUnloading, shipRack, unloadRack } from './doors.ts';
import { drawHub } from './draw.ts';
import { hubFaults, hubResources } from './faults.ts';
import { hubInvariants } from './invariants.ts';
import { announceRack, recallRack } from './job-orders.ts';
import { migrateHub } from './migrate.ts';
import { describeTotesLeft, hubKpis } from './outcome.ts';
import { hubParts } from './parts.ts';
import { carryRack, fetchEmptyRack, liftRack, lowerRack } from './rack-movers.ts';
import { reportState } from './report.ts';
import { endTimedMove, moveTote } from './robots.ts';
import { countTotes, createState, type HubPlantTypes } from './state.ts';
import { carryTote, liftTote, lowerTote } from './tote-bots.ts';

/** The robotic parcel hub of McGinnis, Buckley and Barenji. */
export const hubPlant = assemblePlant<HubPlantTypes>({
  parts: hubParts,
  start: (config, _, parts) => createState(config, parts),
  commands: {
    UnloadRack: unloadRack,
    CarryRack: carryRack,
    FetchEmptyRack: fetchEmptyRack,
    ShipRack: shipRack,
    MoveTote: moveTote,
    CarryTote: carryTote,
    ReportState: reportState,
    DrivePlatform: drivePlatform,
    MoveArm: moveArm,
    GripTote: gripTote,
    ReleaseTote: releaseTote,
    AbandonMove: abandonMove,
    ReportRobot: reportRobot,
  },
  events: {
    unloaded: finishUnloading,
    loaded: finishLoading,
    rackLifted: liftRack,
    rackLowered: lowerRack,
    moveEnded: endTimedMove,
    platformStopped: stopPlatform,
    armStopped: stopArm,
    gripEnded: endGrip,
    releaseEnded: endRelease,
    toteLifted: liftTote,
    toteLowered: lowerTote,
    rackAnnounced: announceRack,
    rackRecalled: recallRack,
  },
  workLeft: (state) => state.totes - state.shippedMicros.size,
  describeWorkLeft: describeTotesLeft,
  kpis: hubKpis,
  floor: drawHub,
  resources: hubResources,
  faults: hubFaults,
  invariants: hubInvariants,
  reseed(state) {
    state.totes = countTotes(state.inbound.items);
  },
  stateVersion: 2,
  migrate: migrateHub,
});
