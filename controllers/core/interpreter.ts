/** Steps any chart with XState's own code. It leans on the internals of the pinned version. */
import type { AnyActorScope, AnyMachineSnapshot, AnyStateMachine } from 'xstate';
import type { Message } from '../../proto/message.ts';
import { stateNodesOf, unknownName, unsupportedAction } from './check-chart.ts';
import type { Delays, Stepper } from './stepper.ts';

type Scope = Parameters<AnyStateMachine['transition']>[2];
type Action = Parameters<AnyActorScope['actionExecutor']>[0];

function refuse(): never {
  throw unsupportedAction('XState’s actor system');
}

/** What a chart's own functions find in place of XState's actors. */
export const NO_ACTORS = {
  self: { send: refuse, getSnapshot: refuse },
  system: { _sendInspectionEvent: (): void => {}, _bookId: refuse, get: refuse },
};

export class Interpreter implements Stepper<AnyMachineSnapshot> {
  readonly #machine: AnyStateMachine;
  readonly #delays: Delays;
  readonly #hasRegions: boolean;
  /** One scope serves every step, because XState's exported `transition` builds a throwaway actor on every call. */
  readonly #scope: Scope;

  constructor(machine: AnyStateMachine, delays: Delays) {
    this.#machine = machine;
    this.#delays = delays;
    this.#hasRegions = stateNodesOf(machine.root).some((node) => node.type === 'parallel');
    const actionExecutor = (action: Action): void => this.#execute(action);
    this.#scope = { ...NO_ACTORS, actionExecutor, defer: refuse } as unknown as Scope;
  }

  start(): AnyMachineSnapshot {
    return this.#settle(this.#machine.getInitialSnapshot(this.#scope) as AnyMachineSnapshot);
  }

  step(state: AnyMachineSnapshot, event: Message): AnyMachineSnapshot {
    // XState would go on taking the root's transitions after a final state.
    if (state.status !== 'active') return state;
    const next = this.#machine.transition(state, event, this.#scope) as AnyMachineSnapshot;
    return next === state ? state : this.#settle(next);
  }

  persist(state: AnyMachineSnapshot): unknown {
    return this.#machine.getPersistedSnapshot(state);
  }

  restore(persisted: unknown): AnyMachineSnapshot {
    return this.#machine.restoreSnapshot(persisted as never, this.#scope) as AnyMachineSnapshot;
  }

  #settle(state: AnyMachineSnapshot): AnyMachineSnapshot {
    if (state.status === 'error') throw state.error;
    if (Object.keys(state.children as object).length > 0) throw unsupportedAction('spawn');
    // A live state and a restored one list their regions in different orders, and `always`
    // transitions follow that order. Resolving after every step makes the two alike.
    return this.#hasRegions ? (this.#machine.resolveState(state) as AnyMachineSnapshot) : state;
  }

  #execute(action: Action): void {
    if (action.type === 'xstate.raise') {
      const { event, id, delay } = action.params as { event: Message; id?: string; delay?: number };
      // A raise without a delay is listed too, although the step has already consumed it.
      if (delay !== undefined) this.#delays.start(id, delay, event);
    } else if (action.type === 'xstate.cancel') {
      this.#delays.cancel((action.params as { sendId: string }).sendId);
    } else if (action.type.startsWith('xstate.')) {
      throw unsupportedAction(action.type);
    } else if (action.exec) {
      action.exec(action.info, action.params);
    } else {
      throw unknownName('action', action.type);
    }
  }
}
