import type { Message } from '../../proto/message.ts';
import { chartOf, type ChartHost } from './bind-chart.ts';
import type { Chart, ChartTimers } from './chart.ts';
import type {
  ControllerDefinition,
  ControllerTypes,
  Priority,
  Solver,
  SolverContext,
} from './define-controller.ts';
import { eventName } from './outline.ts';
import {
  createTracking,
  Resynchroniser,
  type Maintainer,
  type Tracking,
} from './resynchronisation.ts';
import { appended, NOTHING } from './short-list.ts';
import { describeState, type ChartState, type Stepper } from './stepper.ts';

/** Tells an actor that one of its timers has run out. */
export interface TimerFired {
  readonly type: 'TimerFired';
  readonly serial: number;
  /** The timer's name in transcripts, such as `after idlePeriod`. */
  readonly name: string;
}

/** Starts a timer, or cancels it when there is no delay. A serial number is never used again. */
export interface TimerChange {
  readonly serial: number;
  readonly delayMicros?: number;
  readonly name?: string;
}

/** All that comes of a turn, as data. */
export interface TurnOutput {
  commands: readonly Message[];
  notes: readonly { readonly to: string; readonly note: Message }[];
  timers: readonly TimerChange[];
}

interface GaugeRange {
  readonly gauge: string;
  readonly min?: number | undefined;
  readonly max?: number | undefined;
}

/** When an actor changes its solver. */
export interface Switches {
  /** Switches at a time, earliest first. Once one is due, the `rules` no longer apply. */
  readonly timed: readonly { readonly atMicros: number; readonly solver: string }[];
  /** The first rule that holds in a turn applies. While none holds, the solver stays. */
  readonly rules: readonly { readonly when: readonly GaugeRange[]; readonly solver: string }[];
}

export interface ActorOptions<T extends ControllerTypes> {
  readonly name: string;
  readonly controller: ControllerDefinition<T>;
  readonly setup: T['setup'];
  /** The checked values of the controller's `settings`. */
  readonly settings?: object | undefined;
  /** The name of the solver to begin with. Without it, the controller's first solver is used. */
  readonly solver?: string | undefined;
  readonly switches?: Switches | undefined;
}

/** Everything that an actor remembers, as plain data. */
export type ActorMemory = Memory<ControllerTypes, unknown>;

interface Memory<T extends ControllerTypes, ChartForm> {
  readonly model: T['model'];
  solver: string;
  /** The time of the last timed switch of solver that the actor has made. */
  switchedMicros?: number;
  /** The actor's place in its chart. Null until the first turn. */
  chart: ChartForm | null;
  readonly timers: Map<number, { readonly id: string | undefined; readonly event: Message }>;
  nextSerial: number;
  /** Whether the model is in step. Only a controller with `resynchronise` has this. */
  tracking?: Tracking;
}

/**
 * One running controller. To the controller's own functions it is the `Turn`. They may destructure or
 * spread that, so each member of `Turn` is an own property here, and each function an arrow.
 */
export class Actor<T extends ControllerTypes> implements ChartHost<T>, ChartTimers {
  readonly actor: string;
  readonly settings: NonNullable<T['settings']>;
  readonly random: () => number;
  nowMicros = 0;
  model!: T['model'];
  inStep = true;
  solver = '';
  priority: Priority<T['candidate']> | undefined;
  readonly #controller: ControllerDefinition<T>;
  readonly #chart: Chart<ChartHost<T>>;
  readonly #stepper: Stepper;
  readonly #switches: Switches | undefined;
  readonly #maintainers: Map<string, Maintainer>;
  readonly #resynchroniser: Resynchroniser | undefined;
  #memory!: Memory<T, ChartState>;
  #solver!: Solver<T['candidate']>;
  #output!: TurnOutput;

  /** With `interpret`, XState's own code steps the chart even where it could be compiled. */
  constructor(
    { name, controller, setup, settings = {}, solver, switches }: ActorOptions<T>,
    random: () => number,
    interpret = false,
  ) {
    this.actor = name;
    this.settings = settings;
    this.random = random;
    this.#controller = controller;
    this.#switches = switches;
    this.#chart = chartOf(controller);
    this.#stepper = interpret ? this.#chart.interpreter : this.#chart.fastest;
    this.#maintainers = new Map(
      Object.entries(controller.maintain ?? {}) as [string, Maintainer][],
    );
    const { resynchronise } = controller;
    this.#resynchroniser = resynchronise && new Resynchroniser(resynchronise, this.#maintainers);
    this.#adopt({
      model: controller.model(setup),
      solver: solver ?? Object.keys(controller.solvers)[0]!,
      chart: null,
      timers: new Map(),
      nextSerial: 1,
      ...(resynchronise && { tracking: createTracking(resynchronise.atStart === false) }),
    });
  }

  get tracking(): Tracking {
    // Memory from before the controller had `resynchronise` counts as in step.
    return (this.#memory.tracking ??= createTracking(true));
  }

  /** The chart's active state. During a step, the state that the step began in. */
  get state(): string {
    return this.#memory.chart ? describeState(this.#memory.chart) : '(starting)';
  }

  get waitsFor(): string | undefined {
    if (this.inStep) return this.#controller.waitsFor?.(this);
    const { refusal } = this.tracking;
    if (refusal) return `help, as the plant refused its ${refusal.text}`;
    return this.#controller.resynchronise!.waitsFor?.(this) ?? 'a report';
  }

  takeTurn(nowMicros: number, mail: readonly Message[]): TurnOutput {
    const memory = this.#memory;
    this.nowMicros = nowMicros;
    this.#output = { commands: NOTHING, notes: NOTHING, timers: NOTHING };

    // The model learns of the whole batch first, so that no decision is made on half the news.
    const events = this.#maintain(mail);
    if (this.#switches) this.#switchSolver(this.#switches);

    this.#chart.host = this;
    memory.chart ??= this.#stepper.start();
    for (const message of events) {
      const event = message.type === 'TimerFired' ? this.#expire(message as TimerFired) : message;
      if (event) memory.chart = this.#stepper.step(memory.chart, event);
    }
    return this.#output;
  }

  /** Returns the live memory as plain data, not a copy. Serialise it before the next turn. */
  persist(): ActorMemory {
    const { chart } = this.#memory;
    return { ...this.#memory, chart: chart && this.#stepper.persist(chart) };
  }

  restore(persisted: ActorMemory): void {
    const memory = persisted as Memory<T, object>;
    this.#adopt({ ...memory, chart: memory.chart && this.#stepper.restore(memory.chart) });
  }

  readonly command = (command: T['command']): void => {
    this.#output.commands = appended(this.#output.commands, command);
  };

  readonly tell = (actor: string, note: T['note']): void => {
    this.#output.notes = appended(this.#output.notes, { to: actor, note });
  };

  readonly decide = (subject?: T['subject']): boolean => {
    if (!this.inStep) return false;
    const candidates = this.#controller.candidates(this, subject);
    if (candidates.length === 0) return false;

    const { solver } = this.#memory;
    const context: SolverContext = {
      actor: this.actor,
      nowMicros: this.nowMicros,
      random: this.random,
    };
    // A copy, because a solver may well sort its list and take from it.
    const picked = this.#solver(candidates.slice(), context);
    if (picked === null) return false;
    if (!candidates.includes(picked)) {
      throw new Error(
        `The solver "${solver}" returned ${describePick(picked)}. ` +
          'It must return one of the candidates that it was given, or null to wait.',
      );
    }
    this.#controller.defineTask(this, picked);
    return true;
  };

  readonly useSolver = (name: string): void => {
    const { solvers } = this.#controller;
    if (!Object.hasOwn(solvers, name)) {
      throw new Error(`There is no solver "${name}". Use ${Object.keys(solvers).join(' or ')}.`);
    }
    this.solver = this.#memory.solver = name;
    this.#solver = solvers[name]!;
    this.priority = this.#solver.priority;
  };

  askForReport(): void {
    this.inStep = this.tracking.inStep = false;
    this.tracking.isAsking = true;
    this.#controller.resynchronise!.ask(this);
  }

  startTimer(id: string | undefined, delayMicros: number, event: Message): void {
    const serial = this.#memory.nextSerial++;
    this.#memory.timers.set(serial, { id, event });
    this.#changeTimer({ serial, delayMicros, name: eventName(event.type) });
  }

  cancelTimer(id: string): void {
    for (const [serial, timer] of this.#memory.timers) {
      if (timer.id !== id) continue;
      this.#memory.timers.delete(serial);
      this.#changeTimer({ serial });
    }
  }

  #adopt(memory: Memory<T, ChartState>): void {
    this.#memory = memory;
    this.model = memory.model;
    this.inStep = !this.#resynchroniser || this.tracking.inStep;
    this.useSolver(memory.solver);
  }

  /** Folds the mail into the model, and returns it in the order that the chart is to get it. */
  #maintain(mail: readonly Message[]): readonly Message[] {
    const { model, nowMicros } = this;
    if (!this.#resynchroniser) {
      for (const message of mail) this.#maintainers.get(message.type)?.(model, message, nowMicros);
      return mail;
    }
    const { tracking } = this;
    const events = this.#resynchroniser.maintain(tracking, model, mail, nowMicros);
    this.inStep = tracking.inStep;
    return events;
  }

  #changeTimer(change: TimerChange): void {
    this.#output.timers = appended(this.#output.timers, change);
  }

  #switchSolver({ timed, rules }: Switches): void {
    const due = timed.findLast(({ atMicros }) => atMicros <= this.nowMicros);
    if (due) {
      if (due.atMicros !== this.#memory.switchedMicros) this.useSolver(due.solver);
      this.#memory.switchedMicros = due.atMicros;
      return;
    }
    const holds = ({ gauge, min = -Infinity, max = Infinity }: GaugeRange): boolean => {
      const value = this.#controller.gauges![gauge]!(this);
      return min <= value && value <= max;
    };
    const rule = rules.find(({ when }) => when.every(holds));
    if (rule) this.useSolver(rule.solver);
  }

  /** Returns the timer's event, or nothing if an earlier message of the batch has cancelled it. */
  #expire({ serial }: TimerFired): Message | undefined {
    const timer = this.#memory.timers.get(serial);
    this.#memory.timers.delete(serial);
    return timer?.event;
  }
}

function describePick(picked: unknown): string {
  if (picked instanceof Promise) return 'a promise, but a solver cannot be async';
  return typeof picked === 'object' ? 'an object of its own' : `${picked as string}`;
}
