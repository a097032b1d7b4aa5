import { DISPATCHER } from '../../proto/terminal-geometry.ts';
import { definePlant } from '../kernel/define-plant.ts';
import { carryPallet, liftPallet, placePallet } from './carrying.ts';
import { chargeForklift, plugIn, unplug } from './charging.ts';
import { drawTerminal } from './draw.ts';
import { terminalInvariants } from './invariants.ts';
import { describeShipmentsLeft, restartStatistics, terminalKpis } from './outcome.ts';
import { terminalReport } from './report.ts';
import { createState, forkliftNames, type TerminalPlantTypes } from './state.ts';
import {
  arrive,
  awaitArrival,
  callTruck,
  dockTruck,
  enterYard,
  fallDue,
  finishDocking,
  leave,
  parkTruck,
  sendTruck,
} from './trucks.ts';

/** The less-than-truckload terminal of Jurgeleit et al. */
export const terminalPlant = definePlant<TerminalPlantTypes>({
  start(config, simulation) {
    const state = createState(config);
    awaitArrival(state, simulation);
    return state;
  },
  commands: {
    DockTruck: dockTruck,
    SendTruck: sendTruck,
    ParkTruck: parkTruck,
    CallTruck: callTruck,
    CarryPallet: carryPallet,
    ChargeForklift: chargeForklift,
    ReportTerminal: (state, _, simulation) => simulation.emit(DISPATCHER, terminalReport(state)),
  },
  events: {
    arrival: arrive,
    calledArrival: enterYard,
    due: fallDue,
    docked: finishDocking,
    left: leave,
    lifted: liftPallet,
    placed: placePallet,
    plugged: plugIn,
    charged: unplug,
    warmupEnded: (state, _, { nowMicros }) => restartStatistics(state, nowMicros),
  },
  workLeft: (state) => state.shipments - state.deliveredShipments,
  describeWorkLeft: describeShipmentsLeft,
  kpis: terminalKpis,
  floor: drawTerminal,
  resources: {
    names: (config) => [...forkliftNames(config), ...config.layout.docks.map(({ id }) => id)],
    of(event) {
      if ('forklift' in event) return event.forklift.id;
      return event.type === 'docked' || event.type === 'left'
        ? event.truck.dock?.layout.id
        : undefined;
    },
  },
  invariants: terminalInvariants,
});
