import { toSeconds } from '../../proto/time.ts';
import { copyPlainData } from '../codec/plain-data.ts';
import type { MessageFilter } from '../run/recording/filter.ts';
import { resume } from '../run/recording/resume.ts';
import { takeSnapshot } from '../run/recording/snapshot.ts';
import { PLANT, type Envelope } from '../runtime/envelope.ts';
import { kpisOf } from '../runtime/kpis.ts';
import { Run } from '../runtime/run.ts';
import type { ActorSpec } from '../runtime/twin.ts';
import { ScenarioDocument } from '../scenario/document.ts';
import { readFaults, type Duration, type Fault } from '../scenario/faults.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { InputError } from '../text/errors.ts';
import { formatClock, quote } from '../text/format.ts';
import { suggest } from '../text/suggest.ts';
import { IsolatedController } from './isolate.ts';
import { MessageLog, microsOf } from './message-log.ts';
import {
  checkOptions,
  loadSubject,
  type Subject,
  type TestOptions,
  type TwinTypes,
} from './subject.ts';
import { TwinFailure } from './twin-failure.ts';

export interface SimulateOptions<T extends TwinTypes> extends TestOptions<T> {
  /** The faults to inject, in place of the scenario's. */
  readonly faults?: readonly Fault[];
  readonly strict?: boolean;
}

/** An actor that is named for its role has that role's types. */
type RoleOf<T extends TwinTypes, Name> = T['roles'][Name extends keyof T['roles']
  ? Name
  : keyof T['roles']];

/** A run that a test drives. Each method that advances it throws a `TwinFailure` if it fails. */
export class SimulatedTwin<T extends TwinTypes> extends MessageLog<T['command']> {
  readonly #subject: Subject;
  readonly #options: SimulateOptions<TwinTypes>;
  readonly #scenario: Scenario;
  readonly #run: Run;
  readonly #faults: Fault[];

  /** @internal */
  constructor(
    subject: Subject,
    options: SimulateOptions<TwinTypes>,
    scenario: Scenario,
    earlier: readonly Envelope[] = [],
  ) {
    super();
    this.#subject = subject;
    this.#options = options;
    this.#scenario = scenario;
    this.#faults = [...((scenario.document.data.faults ?? []) as Fault[])];
    for (const envelope of earlier) this.envelopes.push(envelope);
    const onMessage = (envelope: Envelope): void => void this.envelopes.push(envelope);
    this.#run = new Run(scenario.twin, { ...scenario, strict: options.strict, onMessage });
  }

  get nowSeconds(): number {
    return toSeconds(this.#run.nowMicros);
  }

  /** Whether all work is done. */
  get isComplete(): boolean {
    return this.#run.progress.isComplete;
  }

  /** The state of your own plant, or the report that a bundled one would give now. */
  get plant(): T['plant'] {
    const { plantState, nowMicros } = this.#run;
    return this.#scenario.kind.observe?.(plantState, nowMicros) ?? plantState;
  }

  get kpis(): Readonly<Record<string, number>> {
    const { plantState, nowMicros } = this.#run;
    return kpisOf(
      this.#scenario.twin,
      plantState,
      nowMicros,
      this.isComplete ? 'final' : undefined,
    );
  }

  get digest(): string {
    return this.#run.journal.digest;
  }

  /** A controller's active state, such as `running.idle`, its solver and its model. */
  actor<Name extends string>(
    name: Name,
  ): { readonly state: string; readonly solver: string; readonly model: RoleOf<T, Name>['model'] } {
    const actor = this.#run.link.inspect(this.#scenario.twin.actors.indexOf(this.#spec(name)));
    if (!actor) {
      throw new Error(
        `${name} is not running: it has crashed, or the twin has yet to take a step.`,
      );
    }
    return actor;
  }

  override transcript(filter: MessageFilter = {}): string {
    if (filter.actor !== undefined && filter.actor !== PLANT) this.#spec(filter.actor);
    return super.transcript(filter);
  }

  /** Runs the next instant. Returns false if there is none to run. */
  step(): boolean {
    return !this.isComplete && this.#step(Infinity) !== 'stopped';
  }

  /** Runs for this much simulated time, or until the work is done if that is sooner. */
  runFor(duration: Duration): this {
    const untilMicros = this.#run.nowMicros + microsOf(duration);
    while (!this.#step(untilMicros));
    return this;
  }

  /**
   * Runs until the condition holds, which is checked now and after every instant. Throws if the run
   * ends, or `within` passes, first.
   */
  runUntil(
    condition: (twin: this) => unknown,
    { within }: { readonly within?: Duration } = {},
  ): this {
    const untilMicros = within === undefined ? Infinity : this.#run.nowMicros + microsOf(within);
    for (let ending; !condition(this); ending = this.#step(untilMicros)) {
      if (!ending) continue;
      const last = this.transcript().split('\n').slice(-8).join('\n  ');
      const when = `${ending === 'completed' ? 'the work was done at' : 'the time was up at'} ${formatClock(this.#run.nowMicros)}`;
      throw new Error(`The condition did not hold when ${when}. The last messages:\n  ${last}`);
    }
    return this;
  }

  /** Runs until the work is done, or until the scenario's `until`. */
  run(): this {
    while (!this.#step(Infinity));
    return this;
  }

  /**
   * Injects a fault, which takes effect with the next step unless it has a later `at`. Times count
   * from the start of the run.
   */
  inject(fault: Fault): this {
    const timed = { ...fault, at: fault.at ?? this.nowSeconds };
    const document = new ScenarioDocument('inject', '', { faults: [timed] });
    this.#run.inject(readFaults(document, this.#scenario.twin)[0]!);
    this.#faults.push(timed);
    return this;
  }

  /** Changes a flow network's level of detail now. Its router learns of it with the next step. */
  setDetail(
    detail:
      | { readonly level: number | 'coarsest' }
      | { readonly focus: string; readonly distance?: number },
  ): this {
    const { kind, kindName, twin } = this.#scenario;
    if (!kind.detail) {
      throw new InputError(`A ${kindName} has no levels of detail to switch between.`);
    }
    this.#run.input('test', kind.detail.event(detail, twin.config));
    return this;
  }

  /** Returns an independent copy of this twin that goes on from here, with these changes. */
  async fork(changes: Omit<SimulateOptions<T>, 'plant'> = {}): Promise<SimulatedTwin<T>> {
    checkOptions(changes, ['strict']);
    const { controllers, set } = this.#options;
    const options = {
      ...this.#options,
      faults: this.#faults,
      ...changes,
      controllers: { ...controllers, ...changes.controllers },
      set: { ...set, ...changes.set },
    } as SimulateOptions<TwinTypes>;
    const hasStarted = this.#run.progress.watchdog.instants > 0;
    const snapshot = hasStarted && copyPlainData(takeSnapshot(this.#scenario, this.#run), 'twin');
    const earlier = this.envelopes.slice();
    const scenario = await loadSubject(this.#subject, options, options.faults);
    if (!snapshot) return new SimulatedTwin(this.#subject, options, scenario);
    return new SimulatedTwin(
      this.#subject,
      options,
      await resume(scenario, snapshot, 'The twin'),
      earlier,
    );
  }

  /** Returns a new copy of one actor without a plant, as it was at the start of the run. */
  isolate<Name extends string>(name: Name): IsolatedController<RoleOf<T, Name>> {
    return new IsolatedController(this.#spec(name), this.#scenario.seed) as never;
  }

  #spec(name: string): ActorSpec {
    const { actors } = this.#scenario.twin;
    const spec = actors.find((actor) => actor.name === name);
    if (spec) return spec;
    throw new InputError(
      `There is no actor ${quote(name)}. ${suggest(
        name,
        actors.map((actor) => actor.name),
      )}`,
    );
  }

  #step(untilMicros: number): 'completed' | 'stopped' | undefined {
    const wasComplete = this.isComplete;
    const ending = this.#run.step(Math.min(untilMicros, this.#scenario.untilMicros ?? Infinity));
    if (ending?.failure) throw new TwinFailure(ending.failure);
    if (this.isComplete && !wasComplete) {
      for (const warning of this.#run.idleFaults) console.warn(warning);
    }
    return ending?.status as 'completed' | 'stopped' | undefined;
  }
}
