import type { AnyStateMachine } from 'xstate';
import type { KeysFor } from '../../proto/keys.ts';
import type { Message, OfType } from '../../proto/message.ts';
import { chartOf } from './bind-chart.ts';
import type { ControllerMigration } from './migrate-memory.ts';
import { withRecoveryStates } from './recovery-states.ts';
import { checkResynchronisation, type Resynchronisation } from './resynchronisation.ts';

/** The types that make up one kind of controller. */
export interface ControllerTypes {
  /** What the controller is told before its first turn. */
  setup: unknown;
  /** The PlantTaskModel: plain data, kept outside the chart's context. */
  model: unknown;
  /** All that the controller can receive: observations, notes, `Refused` and `Restarted`. */
  message: Message;
  command: Message;
  /** What the controller can send to other actors. */
  note: Message;
  /** What a decision is about, such as the machine that has fallen idle. */
  subject: unknown;
  /** One task that the controller could start next. */
  candidate: object;
  /** The values of the controller's `settings`, if it declares any. */
  settings?: object;
}

/** What a controller knows. */
export interface View<T extends ControllerTypes> {
  /** The actor's name. */
  readonly actor: string;
  readonly nowMicros: number;
  readonly model: T['model'];
  /** The controller's declared settings, as the scenario sets them under its role. */
  readonly settings: NonNullable<T['settings']>;
  /** False while a controller with `resynchronise` cannot trust its model, and else true. */
  readonly inStep: boolean;
  /** The name of the solver in use. */
  readonly solver: string;
  /** The rule of the solver in use, if that was made by `byPriority`. */
  readonly priority: Priority<T['candidate']> | undefined;
}

/**
 * What an action can do. Commands and notes leave when the turn ends. A turn may be destructured or
 * spread, as its functions do not depend on `this`.
 */
export interface Turn<T extends ControllerTypes> extends View<T> {
  command(command: T['command']): void;
  tell(actor: string, note: T['note']): void;
  /**
   * Lists the candidates, has the solver pick one and defines its task. Returns false if none was
   * picked, or if the model is out of step.
   */
  decide(subject?: T['subject']): boolean;
  /** Switches to another of the controller's solvers. */
  useSolver(name: string): void;
  /** The next number in [0, 1) of the actor's own seeded stream. */
  random(): number;
}

export interface SolverContext {
  readonly actor: string;
  readonly nowMicros: number;
  /** The next number in [0, 1) of the actor's own seeded stream. */
  readonly random: () => number;
}

/** Ranks a candidate on its own. The candidate with the lowest value goes first. */
export type Priority<Candidate> = (candidate: Candidate, nowMicros: number) => number;

/** Picks one of the candidates, of which there is at least one, or returns `null` to wait. */
export interface Solver<Candidate> {
  (candidates: readonly Candidate[], context: SolverContext): Candidate | null;
  /** A promise that no candidate is picked over one with a lower value of this. */
  readonly priority?: Priority<Candidate>;
}

/**
 * The controller functions of McGinnis's architecture. The seventh, the TaskCommunicator, is the
 * runtime's mailbox together with `Turn.command` and `Turn.tell`.
 */
export interface ControllerDefinition<T extends ControllerTypes> {
  /** EventDirector: an XState machine that gets every message as an event. */
  readonly chart: AnyStateMachine;
  /** PlantTaskModel: what the controller believes before any message. */
  model(setup: T['setup']): T['model'];
  /** ModelMaintainer: a turn's whole mail is folded in before the chart sees any of it. */
  readonly maintain: {
    readonly [Type in T['message']['type']]?: (
      model: T['model'],
      message: OfType<T['message'], Type>,
      nowMicros: number,
    ) => void;
  };
  /** ModelQuerier: the chart's named guards. The event may also be the chart's own, such as a timer's. */
  readonly guards?: Readonly<Record<string, (view: View<T>, event: T['message']) => boolean>>;
  /** ModelQuerier: the chart's named delays. Numbers in the chart itself are milliseconds. */
  readonly delaysMicros?: Readonly<Record<string, (view: View<T>) => number>>;
  /** The chart's named actions. `decide` and `decideAll` are built in. */
  readonly actions?: Readonly<Record<string, (turn: Turn<T>, event: T['message']) => void>>;
  /** AnalysisFormer: the feasible tasks. */
  candidates(view: View<T>, subject: T['subject']): readonly T['candidate'][];
  /** Solver: by name. The first is the default. */
  readonly solvers: Readonly<Record<string, Solver<T['candidate']>>>;
  /** ModelQuerier: figures by name, on which a scenario's rules may switch the solver. */
  readonly gauges?: Readonly<Record<string, (view: View<T>) => number>>;
  /** TaskDefiner: turns the pick into commands and notes, and records it in the model. */
  defineTask(turn: Turn<T>, picked: T['candidate']): void;
  /**
   * TaskCommunicator: where messages can be lost, those to and from this controller are numbered,
   * acknowledged and sent again, so that each arrives once and in its sender's order.
   */
  readonly reliable?: boolean;
  /** How the model gets back in step after a restart or a refusal. It implies `reliable`. */
  readonly resynchronise?: Resynchronisation<T>;
  /** Completes "waits for …" in the report of a stalled run. */
  waitsFor?(view: View<T>): string | undefined;
  /** The keys that a scenario may set under the controller's role. `View.settings` has their values. */
  readonly settings?: KeysFor<NonNullable<T['settings']>>;
  /** The version of the layout of the model and the chart, from 1. Raise it when either changes. */
  readonly stateVersion?: number;
  /** Turns the model of a snapshot of any earlier `stateVersion` into a model of the present one. */
  migrate?(saved: unknown, migration: ControllerMigration<T['setup']>): T['model'];
}

/** What a controller that never decides has for its solver. */
export const NO_SOLVER = 'none';

/** The parts that only a controller which calls `decide` needs. */
type Deciding = 'candidates' | 'solvers' | 'defineTask';

export type ControllerParts<T extends ControllerTypes> = Parameters<typeof defineController<T>>[0];

/**
 * Declares a controller, and checks that the runtime can step its chart. A controller moves
 * nothing, does no I/O, and keeps all that it remembers in its model or its chart's context.
 */
export function defineController<T extends ControllerTypes>(
  parts: Omit<ControllerDefinition<T>, Deciding | 'maintain'> & Partial<ControllerDefinition<T>>,
): ControllerDefinition<T> {
  const controller = completeController<T>(parts);
  chartOf(controller);
  return controller;
}

/** Checks a controller's parts and fills in those that are left out. It does not compile the chart. */
export function completeController<T extends ControllerTypes>(
  parts: ControllerParts<T>,
): ControllerDefinition<T> {
  const decides = Boolean(parts.candidates ?? parts.solvers ?? parts.defineTask);
  if (decides && Object.keys(parts.solvers ?? {}).length === 0) {
    throw new Error('A controller needs at least one solver in `solvers`.');
  }
  for (const part of decides
    ? (['model', 'candidates', 'defineTask'] as const)
    : (['model'] as const)) {
    if (typeof parts[part] !== 'function') {
      throw new Error(`A controller needs a function \`${part}\`.`);
    }
  }
  const { chart, resynchronise } = parts;
  if (typeof chart?.provide !== 'function') {
    throw new Error(
      "A controller's `chart` must be a machine from defineChart or XState's createMachine.",
    );
  }
  if (resynchronise) checkResynchronisation(resynchronise, parts);
  return {
    maintain: {},
    candidates: cannotDecide,
    solvers: { [NO_SOLVER]: cannotDecide },
    defineTask: cannotDecide,
    ...parts,
    ...(resynchronise && {
      chart: withRecoveryStates(chart, resynchronise),
      reliable: parts.reliable ?? true,
    }),
  };
}

function cannotDecide(): never {
  throw new Error('To decide, a controller needs `candidates`, `solvers` and `defineTask`.');
}
