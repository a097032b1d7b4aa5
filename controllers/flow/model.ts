/** The router's PlantTaskModel. */
import type { Refused } from '../../proto/message.ts';
import type { FlowCommand, FlowObservation } from '../../proto/twinyard/v1/flow.ts';
import type { JobMove } from './moves.ts';

export const ROUTE_RULES = ['first-free', 'round-robin', 'shortest-queue', 'share'] as const;
export const MERGE_RULES = ['fifo', 'round-robin', 'priority'] as const;

/** How the jobs that leave one component are routed. */
export interface Route {
  readonly from: string;
  readonly rule: (typeof ROUTE_RULES)[number];
  /** Where they may go, the first choice first. A type that is listed in `byType` goes only where that says. */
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
  /** One for each component that has links out, and one for each that has links in. */
  readonly routes: readonly Route[];
  readonly merges: readonly Merge[];
  /** Sources that lose a job which is held. */
  readonly losing: readonly string[];
}

export interface RouterTypes {
  setup: RouterSetup;
  model: RouterModel;
  message: FlowObservation | Refused<FlowCommand>;
  command: FlowCommand;
  note: never;
  subject: undefined;
  candidate: JobMove;
}

interface Inlet {
  jobs: number;
  room: number;
}

export interface Way {
  readonly to: string;
  readonly share: number;
  /** Null for a sink. */
  readonly inlet: Inlet | null;
}

export interface Waiting {
  readonly job: string;
  readonly jobType: string;
  readonly from: string;
  readonly sinceMicros: number;
  /** Those that its route leaves it. Null until it has been routed. */
  ways: readonly Way[] | null;
  isHeld: boolean;
}

export interface RouterModel {
  /** Each with the place of the last way or link that a job took. */
  readonly routes: Map<string, Route & { last: number }>;
  readonly merges: Map<string, Merge & { last: number }>;
  readonly losing: readonly string[];
  /** These three are of the present level of detail. Ways are by where they begin, and the longest waiting job is first. */
  ways: Map<string, Way[]>;
  inlets: Map<string, Inlet>;
  waiting: Waiting[];
  /** False from when it has lost track until the plant's report has come. */
  inStep: boolean;
  isAsking: boolean;
  refusal: string | null;
}

export function createModel({ routes, merges, losing }: RouterSetup): RouterModel {
  return {
    routes: new Map(routes.map((route) => [route.from, { ...route, last: -1 }])),
    merges: new Map(merges.map((merge) => [merge.to, { ...merge, last: -1 }])),
    losing,
    ways: new Map(),
    inlets: new Map(),
    waiting: [],
    inStep: false,
    isAsking: false,
    refusal: null,
  };
}
