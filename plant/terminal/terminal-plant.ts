import { DISPATCHER } from '../../proto/terminal-geometry.ts';
import { arrivalSource, assemblePlant, tally } from '../index.ts';
import { carryPallet, liftPallet, placePallet } from './carrying.ts';
import { chargeForklift, plugIn, unplug } from './charging.ts';
import { drawTerminal } from './draw.ts';
import { redrawTrucks } from './generate-demand.ts';
import { terminalInvariants } from './invariants.ts';
import { migrateTerminal } from './migrate.ts';
import { describeShipmentsLeft, terminalKpis } from './outcome.ts';
import { terminalReport } from './report.ts';
import {
  createState,
  forkliftNames,
  isInbound,
  LEVELS,
  TOTALS,
  type TerminalPlantTypes,
} from './state.ts';
import {
  arrive,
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
export const terminalPlant = assemblePlant<TerminalPlantTypes>({
  parts: {
    timetable: arrivalSource({
      setup: ({ trucks }) => ({ items: trucks, at: 'arrivalMicros', redraw: redrawTrucks }),
      arrived: arrive,
    }),
    levels: tally(LEVELS, { hasKpis: false }),
    totals: tally(TOTALS, { hasKpis: false }),
    cycles: tally({ micros: 'sample' }, { hasKpis: false }),
  },
  start: (config, _, parts) => createState(config, parts),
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
    calledArrival: enterYard,
    due: fallDue,
    docked: finishDocking,
    left: leave,
    lifted: liftPallet,
    placed: placePallet,
    plugged: plugIn,
    charged: unplug,
    warmupEnded: ({ traffic }) => traffic.clear(),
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
  reseed(state) {
    const { items, arrived } = state.timetable;
    state.inboundToCome = items.slice(arrived).filter(isInbound).length;
  },
  stateVersion: 2,
  migrate: migrateTerminal,
});
