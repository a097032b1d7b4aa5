/** The one place that steps XState. It leans on the internals of the pinned version. */
import {
  createMachine,
  type AnyActorScope,
  type AnyMachineSnapshot,
  type AnyStateMachine,
  type StateValue,
} from 'xstate';
import type { Message } from '../../proto/message.ts';
import { checkChart, stateNodesOf, unknownName, unsupportedAction } from './check-chart.ts';

const MAX_MICROSTEPS = 1000;

/** The functions that a chart refers to by name. */
export interface ChartBindings<Host> {
  readonly guards: Readonly<Record<string, (host: Host) => boolean>>;
  readonly delaysMicros: Readonly<Record<string, (host: Host) => number>>;
  readonly actions: Readonly<Record<string, (host: Host, event: Message) => void>>;
}

/** XState neither saves nor restores its timers, so whoever steps a chart keeps them. */
export interface ChartTimers {
  startTimer(id: string | undefined, delayMicros: number, event: Message): void;
  /** The timer may have fired, or never have been started. */
  cancelTimer(id: string): void;
}

/** An actor's place in its chart. Opaque outside this file. */
export type ChartState = AnyMachineSnapshot;

type Action = Parameters<AnyActorScope['actionExecutor']>[0];

/** Steps a machine as a function of state and event, without XState's actors or clock. */
export class Chart<Host> {
  readonly #machine: AnyStateMachine;
  readonly #hasRegions: boolean;
  /** Reused, because XState's exported `transition` builds a throwaway actor on every call. */
  readonly #scope: AnyActorScope;
  /** Whose step this is. XState passes guards nothing but context and event. */
  #host!: Host & ChartTimers;

  constructor(chart: AnyStateMachine, bindings: ChartBindings<Host>) {
    if (typeof chart?.provide !== 'function') {
      throw new Error("A controller's `chart` must be a machine from XState's createMachine.");
    }
    const options = { maxIterations: MAX_MICROSTEPS, ...chart.config.options };
    this.#machine = createMachine(
      { ...chart.config, options },
      chart.implementations as never,
    ).provide({
      guards: mapValues(bindings.guards, (guard) => () => guard(this.#host)),
      delays: mapValues(bindings.delaysMicros, (delay) => () => delay(this.#host) / 1000),
      actions: mapValues(bindings.actions, (action) => ({ event }: { event: Message }) => {
        action(this.#host, event);
      }),
    });
    checkChart(this.#machine);
    failOnUnknownDelays(this.#machine);
    this.#hasRegions = stateNodesOf(this.#machine.root).some((node) => node.type === 'parallel');
    this.#scope = this.#createScope();
  }

  start(host: Host & ChartTimers): ChartState {
    this.#host = host;
    return this.#settle(this.#machine.getInitialSnapshot(this.#scope) as ChartState);
  }

  step(host: Host & ChartTimers, state: ChartState, event: Message): ChartState {
    // XState would go on taking the root's transitions after a final state.
    if (state.status !== 'active') return state;
    this.#host = host;
    const next = this.#machine.transition(state, event, this.#scope) as ChartState;
    return next === state ? state : this.#settle(next);
  }

  /** Plain data, though not a copy. Its key order sets the order of actions across regions. */
  persist(state: ChartState): unknown {
    return this.#machine.getPersistedSnapshot(state);
  }

  restore(persisted: unknown): ChartState {
    return this.#machine.restoreSnapshot(persisted as never, this.#scope) as ChartState;
  }

  #settle(state: ChartState): ChartState {
    if (state.status === 'error') throw state.error;
    if (Object.keys(state.children as object).length > 0) throw unsupportedAction('spawn');
    // A live state and a restored one list their regions in different orders, and `always`
    // transitions follow that order. Resolving after every step makes the two alike.
    return this.#hasRegions ? (this.#machine.resolveState(state) as ChartState) : state;
  }

  #execute(action: Action): void {
    if (action.type === 'xstate.raise') {
      const { event, id, delay } = action.params as { event: Message; id?: string; delay?: number };
      // A raise without a delay is listed too, although the step has already consumed it.
      if (delay === undefined) return;
      if (!(delay >= 0 && Number.isSafeInteger(Math.round(delay * 1000)))) {
        throw new RangeError(`The delay of ${event.type} must be zero or more, not ${delay} ms.`);
      }
      this.#host.startTimer(id, Math.round(delay * 1000), event);
    } else if (action.type === 'xstate.cancel') {
      this.#host.cancelTimer((action.params as { sendId: string }).sendId);
    } else if (action.type.startsWith('xstate.')) {
      throw unsupportedAction(action.type);
    } else if (action.exec) {
      action.exec(action.info, action.params);
    } else {
      throw unknownName('action', action.type);
    }
  }

  #createScope(): AnyActorScope {
    const refuse = (): never => {
      throw unsupportedAction('XState’s actor system');
    };
    const self = { send: refuse, getSnapshot: refuse };
    const system = { _sendInspectionEvent: (): void => {}, _bookId: refuse, get: refuse };
    const actionExecutor = (action: Action): void => this.#execute(action);
    return { self, system, actionExecutor, defer: refuse } as unknown as AnyActorScope;
  }
}

/** Such as `open.working`, or `arm.moving, gripper.closed` with regions. */
export function describeState(state: ChartState): string {
  const paths = (value: StateValue = {}): string[] =>
    typeof value === 'string'
      ? [value]
      : Object.entries(value).flatMap(([key, inner]) => {
          const below = paths(inner);
          return below.length === 0 ? [key] : below.map((path) => `${key}.${path}`);
        });
  return paths(state.value as StateValue).join(', ') || '(root)';
}

/** XState fires at once on a delay name that it does not know. Some names show only at run time. */
function failOnUnknownDelays(machine: AnyStateMachine): void {
  machine.implementations.delays = new Proxy(machine.implementations.delays, {
    get(delays, name: string) {
      if (!Object.hasOwn(delays, name)) throw unknownName('delay', name);
      return delays[name];
    },
  });
}

function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  map: (value: From) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value)]));
}
