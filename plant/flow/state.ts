import type { FlowCommand, FlowObservation } from '../../proto/twinyard/v1/flow.ts';
import type { Simulation } from '../kernel/define-plant.ts';
import { createLevel, type Level } from '../kernel/level.ts';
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
    | NodeEvent<'arrival'>
    | NodeEvent<'through'>
    | NodeEvent<'upOrDown'>
    | { readonly type: 'detail'; readonly detail: Detail }
    | { readonly type: 'warmupEnded' };
}

export type FlowSimulation = Simulation<FlowPlantTypes>;

export interface Job {
  readonly id: string;
  type: string;
  readonly bornMicros: number;
  /** When it is through with its component. */
  dueMicros: number;
  /** Where it was before its component was simplified. It is dropped when the job moves on. */
  note: Note | null;
}

interface Note {
  readonly part: string;
  /** When it would have been through with that. */
  readonly dueMicros: number;
  readonly writtenMicros: number;
  /** Of the level below. */
  readonly inner: Note | null;
}

/** A component at work, original or simplified. */
export interface Node {
  readonly spec: Component;
  /** The next to leave first. */
  jobs: Job[];
  /** Only a workstation is ever anything but open. */
  phase: 'open' | 'working' | 'emptying';
  /** Its first job can leave, since then. */
  readyMicros: number | null;
  /** With a work limit: how many of its first jobs are known to be through. */
  through: number;
  /** Of its one event for jobs, and of that for its next failure or repair. */
  handle: number | null;
  failureHandle: number | null;
  /** When the last job to enter is through, and when a workstation began on its jobs. */
  lastDueMicros: number;
  startMicros: number;
  isDown: boolean;
  /** When it next fails, or is repaired. */
  turnMicros: number;
  created: number;
  passed: number;

  isActive: boolean;
  inlets: Link[];
  outlets: Link[];
  /** The router has been told of the first job, and has said what that waits for. */
  isOffered: boolean;
  heldFor: Link[] | null;
  /** It has been in use for all of the time that statistics are of. */
  hasStatistics: boolean;
  readonly levels: Readonly<Record<'jobs' | 'busy' | 'blocked' | 'down', Level>>;
}

/** Where jobs enter a node. An assembly has one for each link. */
export interface Inlet {
  readonly name: string;
  readonly node: Node;
  /** Of an assembly's, the parts that it takes, and those that it has. */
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
  /** By original component: the node in use that stands for it. */
  readonly standIns: Map<string, Node>;
  /** By link: the jobs that have passed while it was in use. */
  readonly traffic: number[];
  readonly hasCycles: boolean;
  /** Within one event: the nodes to look at again, and the inlets whose load may have changed. */
  readonly stirred: Node[];
  readonly changedInlets: Inlet[];
  /** How many nodes have an event for jobs. */
  timedNodes: number;
  jobsToCreate: number;
  /** The nodes that wait for each other, each for the next. */
  cycle: Node[] | null;
  readonly wip: Level;
  /** Since the start. */
  readonly counts: Record<'created' | 'completed' | 'lost' | 'assembled' | 'switches', number>;
  /** Since the warm-up. */
  measured: {
    readonly fromMicros: number;
    completed: number;
    created: number;
    lost: number;
    flowMicros: number;
  };
  /** By type, since the warm-up. */
  readonly completedTypes: Map<string, number>;
}

export function createNode(spec: Component): Node {
  const isOriginal = !('stages' in spec);
  return {
    spec,
    jobs: [],
    phase: 'open',
    readyMicros: null,
    through: 0,
    handle: null,
    failureHandle: null,
    lastDueMicros: 0,
    startMicros: 0,
    isDown: false,
    turnMicros: 0,
    created: 0,
    passed: 0,
    isActive: isOriginal,
    inlets: [],
    outlets: [],
    isOffered: false,
    heldFor: null,
    hasStatistics: isOriginal,
    levels: {
      jobs: createLevel(),
      busy: createLevel(),
      blocked: createLevel(),
      down: createLevel(),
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
