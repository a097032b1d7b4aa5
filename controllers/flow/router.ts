import { SECOND } from '../../proto/time.ts';
import { defineBundled, type BundledController } from '../core/bundled-controller.ts';
import { defineChart } from '../core/define-chart.ts';
import type { Turn } from '../core/define-controller.ts';
import { migrateTracking, type TrackingInModel } from '../core/migrate-tracking.ts';
import { maintain } from './maintain.ts';
import {
  createModel,
  type PublicRouterTypes,
  type RouterModel,
  type RouterSetup,
  type RouterTypes,
} from './model.ts';
import { feasibleMoves, holdBlocked, routeNewJobs, solvers, startMove } from './moves.ts';

/** The names in the flow router that an extension can rely on. */
interface RouterNames {
  guard: 'jobsAreWaiting';
  action: 'dispatch';
  delay: never;
  solver: 'rules';
  gauge: 'backlog';
}

/** The type of `flowRouter`. */
export type FlowRouter = BundledController<PublicRouterTypes, RouterNames>;

const chart = defineChart<RouterTypes, RouterNames>({
  id: 'router',
  initial: 'deciding',
  on: {
    // A change of detail calls for no report where one that follows it in the same mail covers it.
    DetailChanged: { guard: 'isOutOfStep' },
    '*': '.deciding',
  },
  states: {
    deciding: {
      entry: 'dispatch',
      always: [{ guard: 'jobsAreWaiting', target: 'holding' }, { target: 'clear' }],
    },
    clear: { description: 'No job waits for a decision.' },
    holding: { description: 'Some jobs wait for room on the ways that they may take.' },
  },
});

/** Decides where jobs go at a fork, and which goes first where links meet. */
export const router: FlowRouter = defineBundled<RouterTypes, PublicRouterTypes, RouterNames>({
  chart,
  model: createModel,
  maintain,
  guards: { jobsAreWaiting: ({ model }) => model.waiting.length > 0 },
  actions: { dispatch },
  candidates: feasibleMoves,
  solvers,
  gauges: { backlog: ({ model }) => model.waiting.length },
  defineTask: startMove,
  resynchronise: {
    ask: (turn) => turn.command({ type: 'ReportFlow' }),
    report: 'FlowReport',
    outOfStepOn: ['DetailChanged'],
    retryMicros: () => SECOND,
    maxRefusals: Infinity,
  },
  waitsFor(view) {
    const { length } = feasibleMoves(view);
    return length > 0 ? `its solver to pick one of ${length} feasible moves` : undefined;
  },
  stateVersion: 2,
  migrate(saved: RouterModel & TrackingInModel & Pick<RouterSetup, 'losing'>, migration) {
    const { losing, ...model } = migrateTracking(saved, migration);
    const routes = [...model.routes.values()].map(({ from, rule, targets, byType }) => ({
      from,
      rule,
      targets,
      byType,
    }));
    const merges = [...model.merges.values()].map(({ to, rule, order }) => ({ to, rule, order }));
    return { ...model, setup: { routes, merges, losing } };
  },
});

function dispatch(turn: Turn<RouterTypes>): void {
  routeNewJobs(turn);
  while (turn.model.waiting.length > 0 && turn.decide());
  holdBlocked(turn);
}
