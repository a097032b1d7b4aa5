/** Runs of a network, or of one part alone between a source and a sink, to see how it behaves. */
import { sum } from 'd3-array';
import type { RouterSetup } from '../../../../controllers/flow/model.ts';
import { router } from '../../../../controllers/flow/router.ts';
import { ROUTER, type FlowConfig } from '../../../../plant/flow/config.ts';
import { flowPlant } from '../../../../plant/flow/flow-plant.ts';
import type { FlowState } from '../../../../plant/flow/state.ts';
import type { Distribution } from '../../../../plant/kernel/distributions.ts';
import { areaUntil } from '../../../../plant/kernel/level.ts';
import { loadProtoFile, protocolOf } from '../../../codec/protocol.ts';
import { Run } from '../../../runtime/run.ts';
import type { Twin } from '../../../runtime/twin.ts';
import type { AnyController } from '../../../scenario/roles.ts';
import { componentOf } from '../components.ts';
import type { FlowNetwork } from '../network.ts';

const PILOT = { jobs: 3000, instants: 1_000_000 };
/** The names of a trial's source and sink, which no user's component can have. */
const [IN, OUT] = ['<in', '<out'];

const protocol = protocolOf(loadProtoFile('flow.proto'), 'Flow');

export interface Model {
  readonly network: FlowNetwork;
  readonly setup: RouterSetup;
}

export interface Trial {
  /** When each job entered the part, and when each left. */
  readonly entries: readonly number[];
  readonly exits: readonly number[];
  readonly meanStayMicros: number;
  passed(name: string): number;
}

/**
 * Runs the whole network for a while. Returns a function that gives a component's mean time from
 * one job to the next, in microseconds.
 */
export function pilot(model: Model): (name: string) => number {
  const run = start(model);
  const state = run.plantState as FlowState;
  for (
    let instants = 0;
    state.counts.completed < PILOT.jobs && instants < PILOT.instants && !run.step();
  ) {
    instants++;
  }
  return (name) => run.nowMicros / state.nodes.get(name)!.passed;
}

/**
 * Runs one part alone, between a source and a sink that never blocks. `originals` are its
 * components, in the order of the flow.
 */
export function tryAlone(
  { network, setup }: Model,
  originals: readonly string[],
  interarrival: Distribution,
  jobs: number,
): Trial {
  const inside = new Set(originals);
  const [first, last] = [originals[0]!, originals.at(-1)!];
  const components = [
    componentOf(IN, { type: 'source', interarrival, jobs, whenBlocked: 'wait' }, []),
    ...network.components.filter(({ name }) => inside.has(name)),
    componentOf(OUT, { type: 'sink' }, []),
  ];
  const links = [
    [IN, first] as const,
    ...network.links.filter(([from, to]) => inside.has(from) && inside.has(to)),
    [last, OUT] as const,
  ];
  const run = start({ network: { components, links }, setup });
  const { nodes } = run.plantState as FlowState;
  const passed = (name: string): number => nodes.get(name)!.passed;
  const [source, sink] = [nodes.get(IN)!, nodes.get(OUT)!];
  const [entries, exits]: [number[], number[]] = [[], []];
  for (let hasEnded = false; !hasEnded;) {
    hasEnded = run.step() !== undefined;
    while (entries.length < source.passed) entries.push(run.nowMicros);
    while (exits.length < sink.passed) exits.push(run.nowMicros);
  }
  const stayMicros = sum(originals, (name) =>
    areaUntil(nodes.get(name)!.levels.jobs, run.nowMicros),
  );
  return { entries, exits, meanStayMicros: stayMicros / entries.length, passed };
}

/** Starts a trial run. Its seed is fixed, so that a scenario has the same levels under any seed. */
function start({ network, setup }: Model): Run {
  const config: FlowConfig = {
    ...network,
    groups: [],
    schedule: [],
    keepsNotes: false,
    places: new Map(),
  };
  const actors = [
    { name: ROUTER, role: 'router', controller: router as unknown as AnyController, setup },
  ];
  return new Run(
    { plant: flowPlant as unknown as Twin['plant'], config, protocol, actors },
    { seed: 0, replication: 0 },
  );
}
