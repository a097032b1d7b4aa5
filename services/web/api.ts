/** What the server tells the page. Times are microseconds. It is private to the two, and no promise. */
import type { Floor } from '../../plant/kernel/floor.ts';
import type { WallClock } from '../../plant/kernel/wall-clock.ts';

/** The run itself, and its fork. */
export type Side = 0 | 1;

export interface Info {
  readonly mode: 'run' | 'experiment';
  readonly name: string;
  /** The kind of plant, of a run. */
  readonly kind?: string;
  readonly facts: readonly string[];
  readonly actors: readonly string[];
  readonly roles: readonly {
    readonly role: string;
    readonly solver: string;
    readonly solvers: readonly string[];
  }[];
  /** What can break down. */
  readonly targets: readonly string[];
  /** Why there is no what-if, if so. */
  readonly whyNoFork?: string | undefined;
  readonly whyNoSave?: string | undefined;
  /** What the Design tab starts from, for a kind that has a design view on the page. */
  readonly design?: object | undefined;
  /** Of a plant whose level of detail the page can change. */
  readonly focusable?: readonly string[] | undefined;
  /** Of a run that has dates. */
  readonly clock?: WallClock | undefined;
}

export interface TimelineMark {
  readonly atMicros: number;
  readonly title: string;
  readonly detail: string;
  /** What to select there. */
  readonly id?: string | undefined;
  readonly actor?: string | undefined;
  readonly isFailure?: boolean;
}

export interface Status {
  readonly label: string;
  /** `live` waits for its twin to go on. */
  readonly phase: 'running' | 'live' | 'done';
  readonly startMicros: number;
  /** How far it is known. */
  readonly horizonMicros: number;
  readonly headline: string;
  readonly isGood: boolean;
  readonly kpis: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
  /** The first of them, and how many there are. */
  readonly findings: readonly TimelineMark[];
  readonly findingCount: number;
  /** The first that have struck the plant or an actor. */
  readonly faults: readonly TimelineMark[];
  /** Of a live twin's fork: the twin's KPIs if it ran ahead likewise, without the change. */
  readonly baseline?: Readonly<Record<string, number>> | undefined;
  readonly forkMicros?: number | undefined;
  /** Of a live twin. */
  readonly speed?: number | undefined;
  /** Its journal has stopped growing without an end. */
  readonly isSilent?: boolean;
}

export interface Frame {
  readonly atMicros: number;
  readonly floors: readonly Floor[];
  /** If one was asked for. */
  readonly actor?: ActorView | undefined;
}

/** A message or a task. */
export interface Line {
  readonly atMicros: number;
  readonly text: string;
}

export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export interface Diagram {
  readonly width: number;
  readonly height: number;
  /** Outer ones first. One without a name stands for any state of its parent. */
  readonly states: readonly (Box & {
    readonly name: string;
    readonly label: string;
    readonly hint: string;
    readonly isCompound: boolean;
    readonly isInitial: boolean;
  })[];
  readonly arrows: readonly {
    readonly points: readonly { x: number; y: number }[];
    readonly lines: readonly string[];
    readonly x: number;
    readonly y: number;
  }[];
}

export interface Decision {
  readonly atMicros: number;
  readonly solver: string;
  /** What all of its rows have in common, and the fields in which they differ. */
  readonly common: readonly (readonly [field: string, value: string])[];
  readonly columns: readonly string[];
  /** The chosen candidate, and the first few others. */
  readonly rows: readonly (readonly string[])[];
  readonly count: number;
  /** Among the rows. -1 if the solver chose to wait. */
  readonly chosen: number;
}

export interface Branch {
  readonly key: string;
  /** Its value, or for one that holds more a glimpse of that. */
  readonly text: string;
  readonly canOpen: boolean;
  readonly children?: readonly Branch[];
}

export interface ActorView {
  readonly name: string;
  readonly role: string;
  readonly state: string;
  readonly waitsFor: string | undefined;
  readonly model: readonly Branch[];
  /** The latest first, here and in decisions. */
  readonly messages: readonly Line[];
}

export interface Plot {
  /** Made by the report's code, which escapes all text. */
  readonly html: string;
  /** For one whose axis is the run's time: its ends, and where those are as shares of its width. */
  readonly time?: {
    readonly from: number;
    readonly to: number;
    readonly left: number;
    readonly right: number;
  };
}

export interface ExperimentView {
  readonly headline: string;
  readonly isGood: boolean;
  readonly kpis: readonly string[];
  readonly shown: readonly string[];
  readonly html: string;
}

export interface Change {
  readonly atMicros: number;
  /** By role. */
  readonly solvers: Readonly<Record<string, string>>;
  readonly breakdown?: { readonly target: string; readonly for: string } | undefined;
}

export interface Refocus {
  readonly atMicros: number;
  /** An entry of `plant.detail`. */
  readonly detail:
    { readonly level: 0 | 'coarsest' } | { readonly focus: string; readonly distance: number };
}
