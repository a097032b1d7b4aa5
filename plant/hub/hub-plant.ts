import { definePlant } from '../kernel/define-plant.ts';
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
import {
  arrive,
  awaitArrival,
  finishLoading,
  finishUnloading,
  shipRack,
  unloadRack,
} from './doors.ts';
import { drawHub } from './draw.ts';
import { hubFaults, hubResources } from './faults.ts';
import { hubInvariants } from './invariants.ts';
import { announceRack, recallRack } from './job-orders.ts';
import { describeTotesLeft, hubKpis, restartStatistics } from './outcome.ts';
import { carryRack, fetchEmptyRack, liftRack, lowerRack } from './rack-movers.ts';
import { reportState } from './report.ts';
import { reseedDemand } from './reseed.ts';
import { endTimedMove, moveTote } from './robots.ts';
import { createState, type HubPlantTypes } from './state.ts';
import { carryTote, liftTote, lowerTote } from './tote-bots.ts';

/** The robotic parcel hub of McGinnis, Buckley and Barenji. */
export const hubPlant = definePlant<HubPlantTypes>({
  start(config, simulation) {
    const state = createState(config);
    awaitArrival(state, simulation);
    return state;
  },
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
    arrival: arrive,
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
    warmupEnded: (state, _, { nowMicros }) => restartStatistics(state, nowMicros),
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
  reseed: reseedDemand,
});
