import { arrivalsLeft, assemblePlant } from '../index.ts';
import { drawFactory } from './draw.ts';
import { factoryFaults } from './faults.ts';
import { factoryInvariants } from './invariants.ts';
import { jobOrderEvents } from './job-orders.ts';
import { factoryKpis } from './kpis.ts';
import { migrateFactory } from './migrate.ts';
import { endStretch, redrawStretch, startOperation } from './operations.ts';
import { releaseOrder } from './orders.ts';
import { describeOrdersLeft } from './outcome.ts';
import { factoryParts, restartMachineLevels } from './parts.ts';
import { hearMachine } from './real-machines.ts';
import { reportFactory } from './report.ts';
import { ringBell, startShifts } from './shifts.ts';
import { createState, type FactoryPlantTypes } from './state.ts';
import { buyMaterial, deliver } from './stock.ts';

/** The database-driven factory of Randell and Bolmsjö. */
export const factoryPlant = assemblePlant<FactoryPlantTypes>({
  parts: factoryParts,
  start(config, simulation, parts) {
    const state = createState(config, parts);
    startShifts(state, simulation);
    return state;
  },
  commands: {
    ReleaseOrder: releaseOrder,
    StartOperation: startOperation,
    BuyMaterial: buyMaterial,
    ReportFactory: reportFactory,
  },
  events: {
    stretchEnded: endStretch,
    delivery: deliver,
    shiftBell: ringBell,
    warmupEnded: (state, _, { nowMicros }) => restartMachineLevels(state, nowMicros),
    ...jobOrderEvents,
    machineReported: hearMachine,
  },
  workLeft: (state) => arrivalsLeft(state.arrivals) + state.openJobs.size,
  isAtRest: (state) => state.underWay === 0 && arrivalsLeft(state.arrivals) === 0,
  describeWorkLeft: describeOrdersLeft,
  kpis: factoryKpis,
  floor: drawFactory,
  faults: factoryFaults,
  invariants: factoryInvariants,
  reseed(state, _, simulation) {
    for (const { machines } of state.resources.values()) {
      for (const machine of machines) redrawStretch(state, machine, simulation);
    }
    for (const job of state.openJobs.values()) {
      job.stream &&= simulation.newStream(job.order.id, 'variation');
    }
  },
  stateVersion: 2,
  migrate: migrateFactory,
});
