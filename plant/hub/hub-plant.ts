import { definePlant } from '../kernel/define-plant.ts';
import {
  arrive,
  awaitArrival,
  finishLoading,
  finishUnloading,
  shipRack,
  unloadRack,
} from './doors.ts';
import { describeTotesLeft, hubKpis } from './outcome.ts';
import { carryRack, fetchEmptyRack, liftRack, lowerRack } from './rack-movers.ts';
import { endMove, moveTote } from './robots.ts';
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
  },
  events: {
    arrival: arrive,
    unloaded: finishUnloading,
    loaded: finishLoading,
    rackLifted: liftRack,
    rackLowered: lowerRack,
    moveEnded: endMove,
    toteLifted: liftTote,
    toteLowered: lowerTote,
  },
  workLeft: (state) => state.totes - state.shippedMicros.size,
  describeWorkLeft: describeTotesLeft,
  kpis: hubKpis,
});
