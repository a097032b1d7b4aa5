import {
  addLevel,
  arrivalSource,
  assemblePlant,
  breakdownClock,
  tally,
  type PartStates,
} from '../index.ts';
import { failOrRecover, repairGroup, resumeFailures } from './breakdowns.ts';
import { isWorkstation, ROUTER, type FlowConfig } from './config.ts';
import { describeDeadlock, describeJobsLeft, isAtStandstill } from './deadlock.ts';
import { changeDetail } from './detail.ts';
import { hasCycles } from './graph.ts';
import { migrateFlow } from './migrate.ts';
import { arrive, holdJob, moveJob, settle } from './movement.ts';
import { getThrough, openSource } from './nodes.ts';
import { flowKpis, restartCounts } from './outcome.ts';
import { flowReport } from './report.ts';
import {
  activeNodes,
  createNode,
  type FlowPlantTypes,
  type FlowSimulation,
  type FlowState,
} from './state.ts';
import { wire } from './wiring.ts';

/** A material-flow network, whose level of detail can change as in Huber and Dangelmaier. */
export const flowPlant = assemblePlant<FlowPlantTypes>({
  parts: {
    sources: arrivalSource({
      each: ({ components }) =>
        components.flatMap(({ name, time, source }) =>
          source ? [[name, { interarrival: time, count: source.jobs }]] : [],
        ),
      arrived: arrive,
    }),
    clocks: breakdownClock({
      each: ({ components }) =>
        components.flatMap(({ name, failures }) => (failures ? [[name, failures]] : [])),
      failed: failOrRecover,
      repaired: failOrRecover,
      hasKpis: false,
    }),
    measured: tally(
      { completed: 'total', created: 'total', lost: 'total', flowMicros: 'total' },
      { hasKpis: false },
    ),
  },
  start,
  commands: {
    MoveJob: moveJob,
    HoldJob: holdJob,
    ReportFlow: (state, _, simulation) => simulation.emit(ROUTER, flowReport(state)),
  },
  events: {
    through(state, { node }, simulation) {
      getThrough(state, node, simulation);
      settle(state, simulation);
    },
    groupRepaired: repairGroup,
    detail: changeDetail,
    warmupEnded: restartCounts,
  },
  workLeft: (state) =>
    state.jobsToCreate === 0 && !state.cycle && isAtStandstill(state)
      ? 0
      : state.jobsToCreate + state.wip.value,
  isAtRest: ({ timedNodes }) => timedNodes === 0,
  deadlock: describeDeadlock,
  describeWorkLeft: describeJobsLeft,
  kpis: flowKpis,
  resources: {
    names: ({ components }) => components.filter(isWorkstation).map(({ name }) => name),
    of: (event) => (event.type === 'through' ? event.node.spec.name : undefined),
  },
  invariants: {
    'jobs-are-conserved'(state) {
      const { created, completed, lost, assembled } = state.counts;
      const ids = [...state.nodes.values()].flatMap(({ jobs }) => jobs.map(({ id }) => id));
      const stayed = created - completed - lost - assembled;
      if (new Set(ids).size < ids.length) return 'a job is in two places';
      return ids.length === stayed || `${stayed} jobs came and stayed, but ${ids.length} are here`;
    },
    'capacities-are-kept'({ nodes }) {
      const over = [...nodes.values()].find(
        ({ jobs, spec, isActive }) => jobs.length > (isActive ? spec.capacity : 0),
      );
      return !over || `${over.spec.name} holds ${over.jobs.length} jobs`;
    },
  },
  stateVersion: 2,
  migrate: migrateFlow,
});

function start(
  config: FlowConfig,
  simulation: FlowSimulation,
  parts: PartStates<FlowPlantTypes>,
): FlowState {
  const { components, groups, links, schedule } = config;
  const nodes = new Map(
    [...components, ...groups].map((spec) => [spec.name, createNode(spec, parts)]),
  );
  const state: FlowState = {
    config,
    nodes,
    sources: parts.sources,
    clocks: parts.clocks,
    standIns: new Map(components.map(({ name }) => [name, nodes.get(name)!])),
    traffic: links.map(() => 0),
    hasCycles: hasCycles(links),
    stirred: [],
    changedInlets: [],
    timedNodes: 0,
    jobsToCreate: components.reduce((sum, { source }) => sum + (source?.jobs ?? 0), 0),
    cycle: null,
    wip: addLevel(parts.measured),
    counts: { created: 0, completed: 0, lost: 0, assembled: 0, switches: 0 },
    measured: parts.measured,
    completedTypes: new Map(),
  };
  wire(state);
  for (const { atMicros, detail } of schedule) {
    simulation.schedule(atMicros, { type: 'detail', detail });
  }
  // The parts are started here, so that their events of one instant fire in the order of the components.
  for (const node of activeNodes(state)) {
    resumeFailures(node, simulation);
    if (node.arrivals) openSource(state, node, simulation);
  }
  return state;
}
