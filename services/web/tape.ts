/**
 * A run that can be viewed at any of its times. It is run through once, and each seek runs it again
 * from the nearest checkpoint.
 */
import { setImmediate as yieldToEvents, setTimeout as sleep } from 'node:timers/promises';
import { bisectLeft, bisectRight, sum } from 'd3-array';
import type { PlantFault } from '../../plant/kernel/define-plant.ts';
import { logTask, type TaskLog } from '../report/task-log.ts';
import type { Run } from '../runtime/run.ts';
import type { Ending, RunSettings, RunState, Twin } from '../runtime/twin.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { messageOf } from '../system/environment-error.ts';
import { MessageIndex } from './message-index.ts';
import { Playhead, type OutsideMessages } from './playhead.ts';
import { copySharing, objectsWithin } from './share-copy.ts';

/** The computing time between two checkpoints, which is the longest that a seek has to run. */
const CHECKPOINT_MILLIS = 70;
/** The share of the time that making checkpoints should take. Far past it, they are spaced out. */
const CHECKPOINT_SHARE = 0.25;
/** When the checkpoints hold more objects than this in all, every other one is dropped. */
const MAX_OBJECTS = 4_000_000;
const SLICE_MILLIS = 15;
const FOLLOW_MILLIS = 200;

export interface TapeInput {
  readonly scenario: Scenario;
  readonly outside?: OutsideMessages | undefined;
  /** For a recorded run: how far its journal goes, and whether that is all. */
  readonly extent?: (() => { readonly micros: number; readonly isFinal: boolean }) | undefined;
  /**
   * Ends the run once it has had all its input and has no work left, though its twin is endless.
   */
  readonly runsAhead?: boolean;
}

interface Checkpoint {
  readonly micros: number;
  readonly state: RunState;
  readonly size: number;
}

export class Tape {
  readonly scenario: Scenario;
  readonly tasks: TaskLog = new Map();
  readonly messages: MessageIndex;
  readonly warnings: string[];
  /** The injected faults that have taken effect on the plant or an actor so far. */
  readonly faults: (PlantFault & { readonly atMicros: number })[] = [];
  /** When the horizon last moved, by `performance.now()`. */
  movedMillis = performance.now();
  readonly startMicros: number;
  /** The time up to which the run has been simulated. */
  horizonMicros: number;
  /** Whether the tape has caught up with the live twin that it follows. */
  isCaughtUp = false;
  ending: Ending | undefined;
  readonly #input: TapeInput;
  readonly #shared: ReadonlySet<unknown>;
  readonly #recorder: Playhead;
  readonly #instants: number[] = [];
  #checkpoints: Checkpoint[] = [];
  #checkpointMillis = CHECKPOINT_MILLIS;
  #cursor: Playhead | undefined;

  constructor(input: TapeInput) {
    const { twin, kindName, warnings } = (this.scenario = input.scenario);
    this.#input = input;
    this.#shared = objectsWithin([twin.config, twin.faults, twin.actors.map(({ setup }) => setup)]);
    this.warnings = [...warnings];
    this.messages = new MessageIndex(twin.protocol);
    this.#recorder = this.#playFrom(undefined, twin, {
      journal: { title: { kind: kindName, scenario: null, files: [] }, sink: this.messages.sink },
      onTask: (task, endMicros) => logTask(this.tasks, task, endMicros),
      onMessage: ({ channel, message, timeMicros: atMicros }) => {
        if (channel === 'fault') this.faults.push({ ...(message as PlantFault), atMicros });
      },
    });
    this.horizonMicros = this.startMicros = this.#recorder.run.nowMicros;
  }

  /** The recording run, which stands at the horizon. */
  get head(): Run {
    return this.#recorder.run;
  }

  /**
   * Runs to the end and keeps checkpoints. It works in slices, between which the server answers.
   */
  async record(signal: AbortSignal): Promise<void> {
    const { scenario, extent } = this.#input;
    for (let workMillis = 0; !signal.aborted && !this.ending;) {
      const { micros = Infinity, isFinal = true } = extent?.() ?? {};
      const untilMicros = Math.min(micros, scenario.untilMicros ?? Infinity);
      const startedMillis = performance.now();
      const ending = this.#runSlice(
        Math.max(untilMicros, this.horizonMicros),
        startedMillis + SLICE_MILLIS,
      );
      workMillis += performance.now() - startedMillis;
      const horizonMicros = ending?.timeMicros ?? this.head.nowMicros;
      if (horizonMicros !== this.horizonMicros) this.movedMillis = performance.now();
      this.horizonMicros = horizonMicros;
      const isWaiting = ending?.status === 'stopped' && !isFinal;
      this.isCaughtUp ||= isWaiting;
      if (!isWaiting) this.ending = ending;
      if (!this.ending && workMillis > this.#checkpointMillis) {
        this.#keepCheckpoint();
        workMillis = 0;
      }
      if (this.ending) this.#warmUp();
      await (isWaiting ? sleep(FOLLOW_MILLIS) : yieldToEvents());
    }
  }

  /**
   * Returns the run as it stands after all events at this time. It is valid until the next call.
   */
  at(wantedMicros: number): Run {
    const micros = this.clamp(wantedMicros);
    const nearest = this.#checkpointBefore(micros);
    const cursorMicros = this.#cursor?.run.nowMicros ?? Infinity;
    if (cursorMicros > micros || cursorMicros < (nearest?.micros ?? 0)) {
      this.#cursor = this.#playFrom(nearest);
    }
    return this.#cursor!.runTo(micros);
  }

  /**
   * Returns a separate playhead at the last checkpoint before this time, or else at the start.
   * `twin` may replace the actors with ones that behave the same, such as instrumented copies.
   */
  playBefore(micros: number, twin?: Twin): Playhead {
    return this.#playFrom(this.#checkpointBefore(micros - 1), twin);
  }

  clamp(micros: number): number {
    return Math.max(this.startMicros, Math.min(Math.round(micros), this.horizonMicros));
  }

  /** Returns the nearest instant after this time (1) or before it (-1), or `undefined` if none. */
  instantBeside(micros: number, direction: 1 | -1): number | undefined {
    const instants = this.#instants;
    return instants[
      direction > 0 ? bisectRight(instants, micros) : bisectLeft(instants, micros) - 1
    ];
  }

  /** Stops the recording with a warning. The run can still be viewed as far as it has come. */
  abandon(cause: string): void {
    this.warnings.push(cause);
    this.ending = { status: 'stopped', timeMicros: this.horizonMicros };
  }

  /**
   * Runs one stretch again, to have V8 optimise the code anew. The end of a run takes new paths,
   * for which V8 drops its fast code, and the user's first seek would pay for that.
   */
  #warmUp(): void {
    const middle = this.#checkpoints[this.#checkpoints.length >> 1];
    if (this.#checkpoints.length > 2) this.playBefore(middle!.micros).runTo(middle!.micros);
  }

  #isSpent(): boolean {
    const { runsAhead, outside } = this.#input;
    if (!runsAhead || !outside) return false;
    const { nowMicros, nextMicros, workLeft } = this.head;
    return (
      nowMicros >= (outside.letters.at(-1)?.timeMicros ?? 0) &&
      (workLeft <= 0 || nextMicros === Infinity)
    );
  }

  #runSlice(untilMicros: number, deadlineMillis: number): Ending | undefined {
    let ending: Ending | undefined;
    for (
      let count = 1;
      !ending && (count % 32 > 0 || performance.now() < deadlineMillis);
      count++
    ) {
      ending = this.#recorder.step(untilMicros);
      if (ending?.status !== 'stopped') this.#instants.push(this.head.nowMicros);
      if (this.#isSpent()) ending ??= { status: 'completed', timeMicros: this.head.nowMicros };
    }
    this.head.journal.flush();
    return ending;
  }

  #keepCheckpoint(): void {
    const startedMillis = performance.now();
    try {
      const { copy: state, size } = copySharing(this.head.persist(), this.#shared);
      this.#checkpoints.push({ micros: this.horizonMicros, state, size });
    } catch (error) {
      this.warnings.push(`Going back in time runs it from the start, as ${messageOf(error)}.`);
      this.#checkpointMillis = Infinity;
      return;
    }
    const leastMillis = (performance.now() - startedMillis) / CHECKPOINT_SHARE;
    if (leastMillis > 4 * this.#checkpointMillis) this.#checkpointMillis *= 2;
    if (sum(this.#checkpoints, ({ size }) => size) <= MAX_OBJECTS) return;
    this.#checkpoints = this.#checkpoints.filter((_, index) => index % 2 === 1);
    this.#checkpointMillis *= 2;
  }

  #checkpointBefore(micros: number): Checkpoint | undefined {
    return this.#checkpoints.findLast((each) => each.micros <= micros);
  }

  #playFrom(
    checkpoint: Checkpoint | undefined,
    twin = this.scenario.twin,
    more?: Partial<RunSettings>,
  ): Playhead {
    const { seed, replication, from: first } = this.scenario;
    const origin = checkpoint
      ? { state: checkpoint.state, newActors: [], hasNewSeed: false }
      : first;
    const from = origin && { ...origin, state: copySharing(origin.state, this.#shared).copy };
    return new Playhead(
      twin,
      { seed, replication, from, ...more },
      this.#input.outside,
      checkpoint?.micros,
    );
  }
}
