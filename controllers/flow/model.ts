/** The router's PlantTaskModel, and its ModelMaintainer. */
import type { Refused } from '../../proto/message.ts';
import type {
  FlowCommand,
  FlowObservation,
  FlowReport,
  JobReady,
} from '../../proto/twinyard/v1/flow.ts';
import type { ControllerDefinition } from '../core/define-controller.ts';
import { whileInStep } from '../core/while-in-step.ts';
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

export interface Inlet {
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

type Maintainers = ControllerDefinition<RouterTypes>['maintain'];

const observations: Maintainers = {
  JobReady(model, message, nowMicros) {
    model.waiting.push(waitingOf(message, nowMicros));
    model.refusal = null;
  },

  LoadChanged(model, { inlet: name, jobs, room }) {
    const inlet = model.inlets.get(name)!;
    inlet.jobs += jobs;
    inlet.room += room;
  },
};

export const maintain: Maintainers = {
  ...whileInStep(observations),
  DetailChanged: (model) => (model.inStep = false),
  Refused: (model, { reason }) => Object.assign(model, { inStep: false, refusal: reason }),
  FlowReport: rebuild,
};

/** A job that was held keeps its ways, so that no share is drawn for it twice. */
function rebuild(model: RouterModel, { links, inlets, waiting }: FlowReport): void {
  model.inlets = new Map(inlets.map(({ inlet, jobs, room }) => [inlet, { jobs, room }]));
  model.ways = new Map();
  const inletNames = new Map(links.map(({ from, to, inlet }) => [`${from}>${to}`, inlet]));
  for (const from of new Set(links.map((link) => link.from))) {
    const { targets } = model.routes.get(from)!;
    model.ways.set(
      from,
      targets.map(({ to, share }) => ({
        to,
        share,
        inlet: model.inlets.get(inletNames.get(`${from}>${to}`)!) ?? null,
      })),
    );
  }
  model.waiting = waiting
    .toSorted((a, b) => a.sinceMicros - b.sinceMicros)
    .map((each) => {
      const ways = model.ways.get(each.from)!.filter(({ to }) => each.heldFor.includes(to));
      return {
        ...waitingOf(each, each.sinceMicros),
        ...(ways.length > 0 && { ways, isHeld: true }),
      };
    });
  model.inStep = true;
  model.isAsking = false;
}

function waitingOf({ job, jobType, from }: Omit<JobReady, 'type'>, sinceMicros: number): Waiting {
  return { job, jobType, from, sinceMicros, ways: null, isHeld: false };
}
