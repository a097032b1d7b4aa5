import { definePlant } from '../kernel/define-plant.ts';
import { restartLevel } from '../kernel/level.ts';
import { drawFactory } from './draw.ts';
import { factoryFaults } from './faults.ts';
import { factoryInvariants } from './invariants.ts';
import { jobOrderEvents } from './job-orders.ts';
import { factoryKpis } from './kpis.ts';
import { endStretch, startOperation } from './operations.ts';
import { awaitArrival, receiveOrder, releaseOrder } from './orders.ts';
import { describeOrdersLeft } from './outcome.ts';
import { hearMachine } from './real-machines.ts';
import { reportFactory } from './report.ts';
import { workedAt } from './rota.ts';
import { ringBell, startShifts } from './shifts.ts';
import {
  createState,
  type FactoryPlantTypes,
  type FactorySimulation,
  type FactoryState,
} from './state.ts';
import { buyMaterial, deliver } from './stock.ts';

/** The database-driven factory of Randell and Bolmsjö. */
export const factoryPlant = definePlant<FactoryPlantTypes>({
  start(config, simulation) {
    const state = createState(config);
    startShifts(state, simulation);
    awaitArrival(state, simulation);
    return state;
  },
  commands: {
    ReleaseOrder: releaseOrder,
    StartOperation: startOperation,
    BuyMaterial: buyMaterial,
    ReportFactory: reportFactory,
  },
  events: {
    arrival: receiveOrder,
    stretchEnded: endStretch,
    delivery: deliver,
    shiftBell: ringBell,
    warmupEnded: restartStatistics,
    ...jobOrderEvents,
    machineReported: hearMachine,
  },
  workLeft: (state) => ordersToCome(state) + state.openJobs.size,
  isAtRest: (state) => state.underWay === 0 && ordersToCome(state) === 0,
  describeWorkLeft: describeOrdersLeft,
  kpis: factoryKpis,
  floor: drawFactory,
  faults: factoryFaults,
  invariants: factoryInvariants,
  reseed({ openJobs }, _, simulation) {
    for (const job of openJobs.values()) {
      job.stream &&= simulation.newStream(job.order.id, 'variation');
    }
  },
});

function ordersToCome({ arrivals, jobs }: FactoryState): number {
  return arrivals.length - jobs.length;
}

export function restartStatistics(
  state: FactoryState,
  _: unknown,
  { nowMicros }: FactorySimulation,
): void {
  restartLevel(state.wip, nowMicros);
  restartLevel(state.wipValue, nowMicros);
  for (const { busy, down, queue, rota } of state.resources.values()) {
    restartLevel(busy, workedAt(rota, nowMicros));
    restartLevel(down, workedAt(rota, nowMicros));
    restartLevel(queue, nowMicros);
  }
}
