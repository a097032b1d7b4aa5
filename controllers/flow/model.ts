/** The router's PlantTaskModel. */
import type { Refused, Restarted } from '../../proto/message.ts';
import type { FlowCommand, FlowObservation } from '../../proto/twinyard/v1/flow.ts';
import type { JobMove } from './moves.ts';

export const ROUTE_RULES = ['first-free', 'round-robin', 'shortest-queue', 'share'] as const;
export const MERGE_RULES = ['fifo', 'round-robin', 'priority'] as const;

/** How the jobs that leave one component are routed. */
export interface Route {
  readonly from: string;
  readonly rule: (typeof ROUTE_RULES)[number];
  /** Where the jobs may go, the first choice first. A type that is listed in `byType` goes only where that says. */
  readonly targets: readonly { readonly to: string; readonly share: number }[];
  readonly byType: readonly { readonly jobType: string; readonly to: readonly string[] }[];
}

export interface Merge {
  readonly to: string;
  readonly rule: (typeof MERGE_RULES)[number];
  /** Where jobs come from, the most favoured first. */
  readonly order: readonly string[];
}

export interface RouterSetup {
  /** A route for each component that has links out, and a merge for each that has links in. */
  readonly routes: readonly Route[];
  readonly merges: readonly Merge[];
  /** Sources that lose a job which is held. */
  readonly losing: readonly string[];
}

/** The types of the flow router, with its model left opaque. */
export interface PublicRouterTypes {
  setup: RouterSetup;
  model: object;
  message: FlowObservation | Refused<FlowCommand> | Restarted;
  command: FlowCommand;
  note: never;
  subject: undefined;
  candidate: JobMove;
}

export interface RouterTypes extends PublicRouterTypes {
  model: RouterModel;
}

interface Inlet {
  jobs: number;
  room: number;
}

export interface Way {
  readonly to: string;
  readonly share: number;
  /** The inlet that the way leads into. Null for a sink, which always has room. */
  readonly inlet: Inlet | null;
}

export interface Waiting {
  readonly job: string;
  readonly jobType: string;
  readonly from: string;
  readonly sinceMicros: number;
  /** The ways that the job's route allows it. Null until the job has been routed. */
  ways: readonly Way[] | null;
  isHeld: boolean;
}

export interface RouterModel {
  readonly setup: RouterSetup;
  /** The routes and the merges, each with the place of the last way or link that a job took. */
  readonly routes: Map<string, Route & { last: number }>;
  readonly merges: Map<string, Merge & { last: number }>;
  /** The ways, inlets and waiting jobs are of the present level of detail. Ways are by where they begin, and the longest waiting job is first. */
  ways: Map<string, Way[]>;
  inlets: Map<string, Inlet>;
  waiting: Waiting[];
}

export function createModel(setup: RouterSetup): RouterModel {
  const { routes, merges } = setup;
  return {
    setup,
    routes: new Map(routes.map((route) => [route.from, { ...route, last: -1 }])),
    merges: new Map(merges.map((merge) => [merge.to, { ...merge, last: -1 }])),
    ways: new Map(),
    inlets: new Map(),
    waiting: [],
  };
}
