import type { Distribution } from '../index.ts';

export const ROUTER = 'router';
/** The capacity of what has no limit. It is a number that a message can carry. */
export const UNLIMITED = 2 ** 30;

type ComponentType =
  'source' | 'buffer' | 'machine' | 'assembly' | 'conveyor' | 'delay' | 'switch' | 'merge' | 'sink';

export interface Component {
  readonly name: string;
  readonly type: ComponentType;
  /** Of a machine, its batch. Of an assembly, all its parts. */
  readonly capacity: number;
  /** That a job spends in it, or from one job of a source to the next. */
  readonly time: Distribution;
  readonly meanMicros: number;
  /** The least time from one job's being through to the next one's, and its mean for a job of any component. */
  readonly gap?: Distribution | undefined;
  readonly meanGapMicros: number;
  /** Of a group: the most jobs that are not yet through. The rest of its capacity fills only when it is blocked. */
  readonly workLimit?: number | undefined;

  /** Of a machine, by the type of the job: its own time, and what it becomes. */
  readonly times?: ReadonlyMap<string, Distribution> | undefined;
  readonly makes?: ReadonlyMap<string, string> | undefined;
  readonly failures?: { readonly uptime: Distribution; readonly repair: Distribution } | undefined;
  /** Of an assembly: the parts by the component that they come from, and the type of what it makes. */
  readonly needs?: ReadonlyMap<string, number> | undefined;
  readonly product?: string | undefined;
  /** Of a conveyor that is only for these types. */
  readonly carries?: readonly string[] | undefined;
  readonly source?: SourceSpec | undefined;
}

interface SourceSpec {
  /** Each with the share of it and all before it. */
  readonly jobTypes: readonly (readonly [type: string, upTo: number])[];
  readonly jobs: number;
  readonly losesBlocked: boolean;
}

/** A delay that stands for other components, which is its relation of creation. */
export interface Group extends Component {
  /** From 1, as the original model is level 0. */
  readonly level: number;
  /** In the order of the flow. A stage of several is parallel lines. */
  readonly stages: readonly (readonly { readonly name: string; readonly share: number }[])[];
}

/** All of the model at one level, or the original around a component and a level coarser for each `distance` further. */
export type Detail =
  { readonly level: number } | { readonly focus: string; readonly distance: number };

export interface FlowConfig {
  readonly components: readonly Component[];
  readonly links: readonly (readonly [from: string, to: string])[];
  /** The finest first. */
  readonly groups: readonly Group[];
  readonly schedule: readonly { readonly atMicros: number; readonly detail: Detail }[];
  /** Whether a job keeps a note of where it was when its component was simplified. */
  readonly keepsNotes: boolean;
  /** By component: where it is drawn. */
  readonly places: ReadonlyMap<string, readonly [x: number, y: number]>;
}

/** It takes jobs in until it is full, works on them together, and takes no more until the last has left. */
export function isWorkstation({ type }: Component): boolean {
  return type === 'machine' || type === 'assembly';
}
