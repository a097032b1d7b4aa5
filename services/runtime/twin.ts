/** What a run is given, and what comes of it. */
import type { ActorOptions } from '../../controllers/core/actor.ts';
import type { ControllerTypes } from '../../controllers/core/define-controller.ts';
import type { PlantDefinition, PlantTypes, Task } from '../../plant/kernel/define-plant.ts';
import type { KernelState } from '../../plant/kernel/kernel.ts';
import type { Module } from '../../proto/twinyard/v1/controller.ts';
import type { Via } from '../access/endpoint.ts';
import type { Protocol } from '../codec/protocol.ts';
import type { Check, CheckerState } from './checker.ts';
import type { Envelope } from './envelope.ts';
import type { MessageCounts } from './exchange.ts';
import type { Failure } from './failure.ts';
import type { DisturbancesState, FaultTarget } from './faults/disturbances.ts';
import type { FaultRule } from './faults/injector.ts';
import type { Inbox } from './inbox.ts';
import type { JournalSink, JournalState, JournalTitle } from './journal.ts';
import type { Link, SavedActor, TurnRequest } from './link.ts';
import type { TimersState } from './timers.ts';
import type { Watchdog } from './watchdog.ts';

export interface ActorSpec extends ActorOptions<ControllerTypes> {
  readonly role: string;
  /**
   * Where the actor runs, if not in this process. `modules` are the files that a host needs for it:
   * the twin's, then the role's.
   */
  readonly via?: Via | undefined;
  readonly modules?: readonly Module[];
  /** The name of the module whose whole controller plays the role in place of the twin's own. */
  readonly replacedBy?: string | undefined;
  /** Whether the controller has the `migrate` of the twin's own, as one that extends it does. */
  readonly hasUsualMigration?: boolean;
}

/** A KPI that a scenario adds to those of its plant. */
export interface OwnKpi {
  readonly name: string;
  compute(this: void, state: unknown, nowMicros: number, kpis: Record<string, number>): number;
}

/** A plant, its actors and the messages between them. */
export interface Twin<T extends PlantTypes = PlantTypes> {
  readonly plant: PlantDefinition<T>;
  readonly config: T['config'];
  readonly warmupMicros?: number;
  /**
   * The time at which the plant starts. Above 0 it starts in mid-run, and the actors begin with a
   * `Restarted` message.
   */
  readonly startMicros?: number | undefined;
  /**
   * Gives the saved state in which the plant starts, in place of the one that its `start` builds.
   */
  readonly savedKernel?: (() => KernelState<T>) | undefined;
  readonly ownKpis?: readonly OwnKpi[] | undefined;
  readonly protocol: Protocol;
  /** The actors. Their order here is the "actor order" in which turns are taken and applied. */
  readonly actors: readonly ActorSpec[];
  readonly faults?: readonly FaultRule[] | undefined;
  /**
   * The invariants to check. If this is set, the run also traces cause and effect, and fails if it
   * makes no progress for too long.
   */
  readonly checks?: readonly Check[] | undefined;
}

export interface RunSettings {
  readonly seed: number;
  readonly replication: number;
  readonly strict?: boolean | undefined;
  readonly from?: Resumption | undefined;
  /** Carries turns to the actors. Without a link, all actors run in this process. */
  readonly link?: Link | undefined;
  /** The queue of messages from outside. Only a run that takes such messages has one. */
  readonly inbox?: Inbox | undefined;
  /** Whether the run goes on when no work is left, as more may come. */
  readonly isEndless?: boolean | undefined;
  /**
   * How many instants may pass without progress before the run counts as stalled. The default is
   * 200,000 for a run with checks, and no limit for any other.
   */
  readonly patience?: number | undefined;
  readonly journal?: { readonly title: JournalTitle; readonly sink: JournalSink } | undefined;
  readonly onTask?: ((task: Task, endMicros: number) => void) | undefined;
  readonly onMessage?: ((envelope: Envelope) => void) | undefined;
  readonly onTransmission?: FaultTarget['onTransmission'];
}

/** What the run loop itself remembers. */
export interface RunLoopState {
  isComplete: boolean;
  /** The turns that have been asked for, and whose outputs have yet to apply. */
  round: readonly TurnRequest[] | null;
  readonly watchdog: Watchdog;
  readonly checker: CheckerState;
}

/** A run's complete state, as plain data. */
export interface RunState {
  readonly progress: RunLoopState;
  readonly tally: MessageCounts;
  readonly kernel: KernelState<PlantTypes>;
  readonly timers: TimersState;
  /** The saved actors, in actor order, with null for one that has yet to start. */
  readonly actors: (SavedActor | null)[];
  readonly journal: JournalState;
  readonly disturbances: DisturbancesState | undefined;
}

/** A saved state to resume from. The run takes ownership of `state`, and mutates it. */
export interface Resumption {
  readonly state: RunState;
  /** The actors whose controller has changed since the state was saved. They restart afresh. */
  readonly newActors: readonly string[];
  readonly hasNewSeed: boolean;
}

export interface Ending {
  readonly status: 'completed' | 'stopped' | 'failed';
  readonly timeMicros: number;
  readonly failure?: Failure;
}
