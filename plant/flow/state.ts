import type { FlowCommand, FlowObservation } from '../../proto/twinyard/v1/flow.ts';
import {
  addLevel,
  type ArrivalSource,
  type BreakdownClock,
  type Level,
  type PartStates,
  type Simulation,
  type Tally,
} from '../index.ts';
import { isWorkstation, type Component, type Detail, type FlowConfig } from './config.ts';

export interface NodeEvent<Type> {
  readonly type: Type;
  readonly node: Node;
}

export interface FlowPlantTypes {
  config: FlowConfig;
  state: FlowState;
  command: FlowCommand;
  observation: FlowObservation;
  event:
    | NodeEvent<'through'>
    | NodeEvent<'groupRepaired'>
    | { readonly type: 'detail'; readonly detail: Detail }
    | { readonly type: 'warmupEnded' };
}

export type FlowSimulation = Simulation<FlowPlantTypes>;

export interface Job {
  readonly id: string;
  type: string;
  readonly bornMicros: number;
  /** When the job is through with its component. */
  dueMicros: number;
  /** Where the job was before its component was simplified. The note is dropped when the job moves on. */
  note: Note | null;
}

interface Note {
  readonly part: string;
  /** When the job would have been through with `part`. */
  readonly dueMicros: number;
  readonly writtenMicros: number;
  /** The note of the next finer level. */
  readonly inner: Note | null;
}

/** A component at work, original or simplified. */
export interface Node {
  readonly spec: Component;
  /** The arrivals of a source, and the clock of a workstation that fails. Null for other nodes. */
  readonly arrivals: ArrivalSource | null;
  readonly clock: BreakdownClock | null;
  /** The jobs in the node, with the next to leave first. */
  jobs: Job[];
  /** Only a workstation is ever anything but open. */
  phase: 'open' | 'working' | 'emptying';
  /** Since when the node's first job has been able to leave, or null if it is not. */
  readyMicros: number | null;
  /** With a work limit: how many of its first jobs are known to be through. */
  through: number;
  /** The handle of the node's one pending event for jobs. */
  handle: number | null;
  /** The handle of the end of a group's time down. */
  repairHandle: number | null;
  /** When the last job to enter is through, and when a workstation began on its jobs. */
  lastDueMicros: number;
  startMicros: number;
  isDown: boolean;
  /** When the node is repaired, if it is down. */
  repairedMicros: number;
  passed: number;

  isActive: boolean;
  inlets: Link[];
  outlets: Link[];
  /** The router has been told of the first job, and has said what that waits for. */
  isOffered: boolean;
  heldFor: Link[] | null;
  /** Whether the node has been in use for all of the time that the statistics cover. */
  hasStatistics: boolean;
  readonly levels: Readonly<Record<'jobs' | 'busy' | 'blocked' | 'down', Level>>;
}

/** Where jobs enter a node. An assembly has one for each link. */
export interface Inlet {
  readonly name: string;
  readonly node: Node;
  /** For an assembly's inlet: how many parts it takes, and in `have` how many it has. */
  readonly need: number;
  have: number;
  /** What the router believes, if it follows this inlet. */
  told: { jobs: number; room: number } | null;
}

/** One of the original links, between the nodes that now stand for its ends. */
export interface Link {
  readonly index: number;
  readonly from: string;
  readonly to: string;
  readonly source: Node;
  readonly inlet: Inlet;
  /** Jobs pass only on the router's command. Over any other link they pass when there is room. */
  readonly isControlled: boolean;
}

export interface FlowState {
  readonly config: FlowConfig;
  readonly nodes: Map<string, Node>;
  /** The arrivals of each source and the clock of each workstation that fails, by component. */
  readonly sources: Map<string, ArrivalSource>;
  readonly clocks: Map<string, BreakdownClock>;
  /** By original component: the node in use that stands for it. */
  readonly standIns: Map<string, Node>;
  /** By link: the jobs that have passed while it was in use. */
  readonly traffic: number[];
  readonly hasCycles: boolean;
  /** Within one event: the nodes to look at again, and the inlets whose load may have changed. */
  readonly stirred: Node[];
  readonly changedInlets: Inlet[];
  /** How many nodes await an arrival, or have an event for jobs. */
  timedNodes: number;
  jobsToCreate: number;
  /** The nodes that wait for each other, each for the next. */
  cycle: Node[] | null;
  readonly wip: Level;
  /** The totals since the start of the run. */
  readonly counts: Record<'created' | 'completed' | 'lost' | 'assembled' | 'switches', number>;
  /** The totals since the warm-up. The tally also restarts `wip` and the nodes' levels. */
  readonly measured: Tally<Record<'completed' | 'created' | 'lost' | 'flowMicros', number>>;
  /** The completed jobs by type, since the warm-up. */
  readonly completedTypes: Map<string, number>;
}

export function createNode(spec: Component, parts: PartStates<FlowPlantTypes>): Node {
  const isOriginal = !('stages' in spec);
  return {
    spec,
    arrivals: parts.sources.get(spec.name) ?? null,
    clock: parts.clocks.get(spec.name) ?? null,
    jobs: [],
    phase: 'open',
    readyMicros: null,
    through: 0,
    handle: null,
    repairHandle: null,
    lastDueMicros: 0,
    startMicros: 0,
    isDown: false,
    repairedMicros: 0,
    passed: 0,
    isActive: isOriginal,
    inlets: [],
    outlets: [],
    isOffered: false,
    heldFor: null,
    hasStatistics: isOriginal,
    levels: {
      jobs: addLevel(parts.measured),
      busy: addLevel(parts.measured),
      blocked: addLevel(parts.measured),
      down: addLevel(parts.measured),
    },
  };
}

export function roomIn({ node, need, have }: Inlet): number {
  if (node.phase !== 'open') return 0;
  const { needs, capacity, workLimit = capacity } = node.spec;
  if (needs) return need - have;
  return Math.max(0, Math.min(capacity, workLimit + node.through) - node.jobs.length);
}

export function activeNodes({ nodes }: FlowState): Node[] {
  return [...nodes.values()].filter(({ isActive }) => isActive);
}

export function isWaitingForInput({ spec, phase, jobs }: Node): boolean {
  return isWorkstation(spec) && phase === 'open' && jobs.length > 0;
}
