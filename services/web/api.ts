/**
 * The types that the viewer's server sends to its page. Times are microseconds. They are private to
 * the two, and may change in any release.
 */
import type { Floor } from '../../plant/kernel/floor.ts';
import type { WallClock } from '../../plant/kernel/wall-clock.ts';

/** Which run is meant: 0 is the run itself, and 1 is its what-if fork. */
export type Side = 0 | 1;

export interface Info {
  readonly mode: 'run' | 'experiment';
  readonly name: string;
  /** The name of the kind of plant. Absent for an experiment. */
  readonly kind?: string;
  readonly facts: readonly string[];
  readonly actors: readonly string[];
  readonly roles: readonly {
    readonly role: string;
    readonly solver: string;
    readonly solvers: readonly string[];
  }[];
  /** The names of the resources that a what-if can break down. */
  readonly targets: readonly string[];
  /** Why the run cannot be forked for a what-if. Absent if it can. */
  readonly whyNoFork?: string | undefined;
  readonly whyNoSave?: string | undefined;
  /** What the Design tab starts from, for a kind that has a design view on the page. */
  readonly design?: object | undefined;
  /** The components to focus on. Absent unless the page can change the level of detail. */
  readonly focusable?: readonly string[] | undefined;
  /** Maps the run's time to dates. Absent if the run has no dates. */
  readonly clock?: WallClock | undefined;
}

export interface TimelineMark {
  readonly atMicros: number;
  readonly title: string;
  readonly detail: string;
  /** The ID of the figure to select when the user jumps to this mark. */
  readonly id?: string | undefined;
  readonly actor?: string | undefined;
  readonly isFailure?: boolean;
}

export interface Status {
  readonly label: string;
  /** `running` is still being simulated. `live` has caught up with a live twin, and waits. */
  readonly phase: 'running' | 'live' | 'done';
  readonly startMicros: number;
  /** The time up to which the run has been simulated, and so can be shown. */
  readonly horizonMicros: number;
  readonly headline: string;
  readonly isGood: boolean;
  readonly kpis: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
  /** The failures and late items, cut off at a limit. `findingCount` counts them all. */
  readonly findings: readonly TimelineMark[];
  readonly findingCount: number;
  /** The injected faults that have taken effect on the plant or an actor, up to a limit. */
  readonly faults: readonly TimelineMark[];
  /**
   * For the fork of a live twin: the KPIs that the twin would reach if it also ran ahead, without
   * the change.
   */
  readonly baseline?: Readonly<Record<string, number>> | undefined;
  readonly forkMicros?: number | undefined;
  /** The speed of a paced run's clock, as a multiple of the wall clock's. Absent if unpaced. */
  readonly speed?: number | undefined;
  /** Whether a live twin's journal has stopped growing, though the run has not ended. */
  readonly isSilent?: boolean;
}

export interface Frame {
  readonly atMicros: number;
  readonly floors: readonly Floor[];
  /** The view of the actor that the request named. Absent if it named none. */
  readonly actor?: ActorView | undefined;
}

/** One line of a history, which describes a message or a task. */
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
  /** The boxes to draw, outer ones first. One without a name stands for any state of its parent. */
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
  /** The fields that are equal in all rows. `columns` names those in which the rows differ. */
  readonly common: readonly (readonly [field: string, value: string])[];
  readonly columns: readonly string[];
  /** The chosen candidate and the first few others, each with a cell for each column. */
  readonly rows: readonly (readonly string[])[];
  readonly count: number;
  /** The index of the chosen candidate in `rows`, or -1 if the solver chose to wait. */
  readonly chosen: number;
}

export interface Branch {
  readonly key: string;
  /** The value as text, or a short preview if it is an object or a collection. */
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
  /** The actor's recent messages, the latest first. */
  readonly messages: readonly Line[];
}

export interface Plot {
  /** The chart's markup. It is made by the report's code, which escapes all text. */
  readonly html: string;
  /**
   * Present if the x axis is the run's time. `from` and `to` are the axis's ends in microseconds,
   * and `left` and `right` are their positions as shares of the chart's width.
   */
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
  /** The solvers to switch to, keyed by role. */
  readonly solvers: Readonly<Record<string, string>>;
  readonly breakdown?: { readonly target: string; readonly for: string } | undefined;
}

export interface Refocus {
  readonly atMicros: number;
  /** An entry of `plant.detail`. */
  readonly detail:
    { readonly level: 0 | 'coarsest' } | { readonly focus: string; readonly distance: number };
}
