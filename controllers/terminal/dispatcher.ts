import { SECOND } from '../../proto/time.ts';
import { defineBundled, type BundledController } from '../core/bundled-controller.ts';
import { defineChart } from '../core/define-chart.ts';
import type { Turn } from '../core/define-controller.ts';
import { migrateTracking, type TrackingInModel } from '../core/migrate-tracking.ts';
import { chargeFlat, topUp } from './charging.ts';
import { directTrucks } from './doors.ts';
import { feasibleJobs, startJob } from './jobs.ts';
import { maintain } from './maintain.ts';
import {
  createModel,
  type DispatcherTypes,
  type PublicTerminalTypes,
  type TerminalModel,
} from './model.ts';
import { solvers } from './solvers.ts';

/** The names in the terminal's dispatcher that an extension can rely on. */
interface TerminalNames {
  guard: 'isEmpty' | 'trucksAreQueuing' | 'hasNoHands' | 'inboundHasEnded';
  action: 'dispatch';
  delay: never;
  solver: 'nearest' | 'longest-waiting' | 'trucks-first';
  gauge: 'backlog' | 'waitingTrucks';
}

/** The type of `terminalDispatcher`. */
export type TerminalDispatcher = BundledController<PublicTerminalTypes, TerminalNames>;

const chart = defineChart<DispatcherTypes, TerminalNames>({
  id: 'dispatcher',
  initial: 'deciding',
  on: { '*': '.deciding' },
  states: {
    deciding: {
      entry: 'dispatch',
      always: [
        { guard: 'isEmpty', target: 'idle' },
        { guard: 'trucksAreQueuing', target: 'congested' },
        { guard: 'hasNoHands', target: 'shortHanded' },
        { guard: 'inboundHasEnded', target: 'draining' },
        { target: 'working' },
      ],
    },
    idle: {},
    working: {},
    congested: {
      description: 'Inbound trucks wait in the yard, as every unloading door is taken.',
    },
    shortHanded: { description: 'No forklift or no worker is free.' },
    draining: {
      description: 'The last inbound truck has come, so outbound ones need not be full.',
    },
  },
});

/** Brings trucks to docks and sends them off, and gives forklifts their pallets and their charge. */
export const terminalDispatcher: TerminalDispatcher = defineBundled<
  DispatcherTypes,
  PublicTerminalTypes,
  TerminalNames
>({
  chart,
  model: createModel,
  maintain,
  guards: {
    isEmpty: ({ model }) => model.backlog === 0,
    trucksAreQueuing: ({ model }) => model.inboundQueue.length > 0,
    hasNoHands: ({ model }) => model.ready.length === 0 || model.freeWorkers === 0,
    inboundHasEnded: ({ model }) => model.inboundEnded,
  },
  actions: { dispatch },
  candidates: feasibleJobs,
  solvers,
  gauges: {
    backlog: ({ model }) => model.backlog,
    waitingTrucks: ({ model }) => model.inboundQueue.length,
  },
  defineTask: startJob,
  resynchronise: {
    ask: (turn) => turn.command({ type: 'ReportTerminal' }),
    report: 'TerminalReport',
    retryMicros: () => 10 * SECOND,
    maxRefusals: Infinity,
  },
  waitsFor(view) {
    const { length } = feasibleJobs(view);
    return length > 0 ? `its solver to pick one of ${length} feasible jobs` : undefined;
  },
  stateVersion: 2,
  migrate: (saved: TerminalModel & TrackingInModel, migration) => migrateTracking(saved, migration),
});

function dispatch(turn: Turn<DispatcherTypes>): void {
  directTrucks(turn);
  chargeFlat(turn);
  while (turn.decide());
  topUp(turn);
}
