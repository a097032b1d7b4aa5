import type { Message } from '../../proto/message.ts';
import type { Chart, ChartTimers } from './chart.ts';
import {
  chartOf,
  type ControllerDefinition,
  type ControllerTypes,
  type Priority,
  type Solver,
  type SolverContext,
  type Turn,
} from './define-controller.ts';
import { eventName } from './outline.ts';
import { appended, NOTHING } from './short-list.ts';
import { describeState, type ChartState, type Stepper } from './stepper.ts';

/** Tells an actor that one of its timers has run out. */
export interface TimerFired {
  readonly type: 'TimerFired';
  readonly serial: number;
  /** For people, such as `after idlePeriod`. */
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
  /** In order of time. The first of them ends the rules. */
  readonly timed: readonly { readonly atMicros: number; readonly solver: string }[];
  /** The first that holds in a turn applies. While none does, the solver stays. */
  readonly rules: readonly { readonly when: readonly GaugeRange[]; readonly solver: string }[];
}

export interface ActorOptions<T extends ControllerTypes> {
  readonly name: string;
  readonly controller: ControllerDefinition<T>;
  readonly setup: T['setup'];
  /** The checked values of the controller's `settings`. */
  readonly settings?: object | undefined;
  /** The controller's first solver when absent. */
  readonly solver?: string | undefined;
  readonly switches?: Switches | undefined;
}

/** Everything that an actor remembers, as plain data. */
export type ActorMemory = Memory<ControllerTypes, unknown>;

interface Memory<T extends ControllerTypes, ChartForm> {
  readonly model: T['model'];
  solver: string;
  /** The time of the last switch that it has made. */
  switchedMicros?: number;
  /** Null until the first turn. */
  chart: ChartForm | null;
  readonly timers: Map<number, { readonly id: string | undefined; readonly event: Message }>;
  nextSerial: number;
}

type Maintainer = (model: unknown, message: Message, nowMicros: number) => void;

/** One running controller. To the controller's own functions it is the `Turn`. */
export class Actor<T extends ControllerTypes> implements Turn<T>, ChartTimers {
  readonly actor: string;
  readonly settings: NonNullable<T['settings']>;
  readonly random: () => number;
  nowMicros = 0;
  readonly #controller: ControllerDefinition<T>;
  readonly #chart: Chart<Turn<T>>;
  readonly #stepper: Stepper;
  readonly #switches: Switches | undefined;
  readonly #maintainers: Map<string, Maintainer>;
  #memory: Memory<T, ChartState>;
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
    const model = controller.model(setup);
    this.#memory = { model, solver: '', chart: null, timers: new Map(), nextSerial: 1 };
    this.useSolver(solver ?? Object.keys(controller.solvers)[0]!);
  }

  get model(): T['model'] {
    return this.#memory.model;
  }

  get solver(): string {
    return this.#memory.solver;
  }

  get priority(): Priority<T['candidate']> | undefined {
    return this.#solver.priority;
  }

  /** The chart's active state. During a step, the state that the step began in. */
  get state(): string {
    return this.#memory.chart ? describeState(this.#memory.chart) : '(starting)';
  }

  get waitsFor(): string | undefined {
    return this.#controller.waitsFor?.(this);
  }

  takeTurn(nowMicros: number, mail: readonly Message[]): TurnOutput {
    const memory = this.#memory;
    this.nowMicros = nowMicros;
    this.#output = { commands: NOTHING, notes: NOTHING, timers: NOTHING };

    // The model learns of the whole batch first, so that no decision is made on half the news.
    for (const message of mail) {
      this.#maintainers.get(message.type)?.(memory.model, message, nowMicros);
    }
    if (this.#switches) this.#switchSolver(this.#switches);

    this.#chart.host = this;
    memory.chart ??= this.#stepper.start();
    for (const message of mail) {
      const event = message.type === 'TimerFired' ? this.#expire(message as TimerFired) : message;
      if (event) memory.chart = this.#stepper.step(memory.chart, event);
    }
    return this.#output;
  }

  /** The actor's memory as plain data. It is not a copy. */
  persist(): ActorMemory {
    const { chart } = this.#memory;
    return { ...this.#memory, chart: chart && this.#stepper.persist(chart) };
  }

  restore(persisted: ActorMemory): void {
    const memory = persisted as Memory<T, object>;
    this.#memory = { ...memory, chart: memory.chart && this.#stepper.restore(memory.chart) };
    this.useSolver(memory.solver);
  }

  command(command: T['command']): void {
    this.#output.commands = appended(this.#output.commands, command);
  }

  tell(actor: string, note: T['note']): void {
    this.#output.notes = appended(this.#output.notes, { to: actor, note });
  }

  decide(subject?: T['subject']): boolean {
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
  }

  useSolver(name: string): void {
    const { solvers } = this.#controller;
    if (!Object.hasOwn(solvers, name)) {
      throw new Error(`There is no solver "${name}". Use ${Object.keys(solvers).join(' or ')}.`);
    }
    this.#memory.solver = name;
    this.#solver = solvers[name]!;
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

  /** Nothing, if an earlier message of the same batch has cancelled the timer. */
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
