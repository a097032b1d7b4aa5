// Generated from the .proto file of the same name by `npm run generate`.

/** From the router to the plant. */
export type FlowCommand = MoveJob | HoldJob | ReportFlow;

/** From the plant to the router. */
export type FlowObservation = JobReady | LoadChanged | DetailChanged | FlowReport;

/** Sends a job that is ready over a link, to a component with room. */
export interface MoveJob {
  readonly type: 'MoveJob';
  readonly job: string;
  readonly from: string;
  readonly to: string;
}

/**
 * Says that a job waits until one of these components has room. The plant finds deadlocks by this,
 * and a source that loses blocked jobs loses it.
 */
export interface HoldJob {
  readonly type: 'HoldJob';
  readonly job: string;
  readonly from: string;
  readonly to: readonly string[];
}

/** Asks for a FlowReport. */
export interface ReportFlow {
  readonly type: 'ReportFlow';
}

/** A job can leave a component whose links need a decision. The next is told of when it has left. */
export interface JobReady {
  readonly type: 'JobReady';
  readonly job: string;
  readonly jobType: string;
  readonly from: string;
}

/** By how much an inlet's figures have changed, beyond one more job and one place less for each MoveJob. */
export interface LoadChanged {
  readonly type: 'LoadChanged';
  readonly inlet: string;
  readonly jobs: number;
  readonly room: number;
}

/** The level of detail has changed, and with it the links that need decisions. Ask for a report. */
export interface DetailChanged {
  readonly type: 'DetailChanged';
  /** The simplified components that are now in use. */
  readonly groups: readonly string[];
}

/** It tells of everything that was observed before it. */
export interface FlowReport {
  readonly type: 'FlowReport';
  /** Those that need decisions. */
  readonly links: readonly FlowLink[];
  readonly inlets: readonly InletState[];
  readonly waiting: readonly WaitingJob[];
  /** Every component in use, simplified ones under their own names. */
  readonly components: readonly ComponentState[];
}

export interface FlowLink {
  readonly from: string;
  readonly to: string;
  /** Links into one component share an inlet, but for an assembly's. Empty for a sink, which is never full. */
  readonly inlet: string;
}

export interface InletState {
  readonly inlet: string;
  /** In its component. */
  readonly jobs: number;
  readonly room: number;
}

export interface WaitingJob {
  readonly job: string;
  readonly jobType: string;
  readonly from: string;
  readonly sinceMicros: number;
  /** As the last HoldJob for it had them. */
  readonly heldFor: readonly string[];
}

export interface ComponentState {
  readonly name: string;
  /** The next to leave first. */
  readonly jobs: readonly string[];
  /** How many have left it since the start. */
  readonly passed: number;
  readonly isDown: boolean;
}
