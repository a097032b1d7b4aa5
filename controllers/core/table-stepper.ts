import type { StateValue } from 'xstate';
import type { Message } from '../../proto/message.ts';
import type { Step } from './compile-behaviour.ts';
import type { Leaf, Transition } from './compile-chart.ts';
import type { Interpreter } from './interpreter.ts';
import { MAX_MICROSTEPS, type Stepper } from './stepper.ts';

interface TableState {
  readonly value: StateValue;
  readonly leaf: Leaf;
  readonly context: object;
}

/** Steps a compiled chart exactly as XState would, at a small part of the cost. */
export class TableStepper implements Stepper<TableState> {
  readonly #leaves: ReadonlyMap<string, Leaf>;
  readonly #interpreter: Interpreter;

  /** The interpreter takes the initial transition, which happens too seldom to be worth compiling. */
  constructor(leaves: readonly Leaf[], interpreter: Interpreter) {
    this.#leaves = new Map(leaves.map((leaf) => [JSON.stringify(leaf.value), leaf]));
    this.#interpreter = interpreter;
  }

  start(): TableState {
    return this.restore(this.#interpreter.start());
  }

  step(state: TableState, event: Message): TableState {
    const step: Step = { context: state.context, event, raised: null };
    let leaf = takeEvent(state.leaf, step);

    // An `always` that changed neither state nor context is not tried again until something has.
    let changed = true;
    for (let microsteps = 1; ; microsteps++) {
      if (microsteps > MAX_MICROSTEPS) {
        throw new Error(`Infinite loop detected: no stable state in ${MAX_MICROSTEPS} microsteps.`);
      }
      const transition: Transition | undefined = changed ? select(leaf.always, step) : undefined;
      if (transition) {
        const { context } = step;
        for (const action of transition.actions) action(step);
        changed = transition.to !== leaf || step.context !== context;
        leaf = transition.to;
      } else if (step.raised?.length) {
        step.event = step.raised.shift()!;
        leaf = takeEvent(leaf, step);
        changed = true;
      } else {
        const { context } = step;
        const same = leaf === state.leaf && context === state.context;
        return same ? state : { value: leaf.value, leaf, context };
      }
    }
  }

  persist({ value, context }: TableState): unknown {
    return { status: 'active', value, context, children: {}, historyValue: {} };
  }

  restore(persisted: unknown): TableState {
    const { value, context } = persisted as TableState;
    const leaf = this.#leaves.get(JSON.stringify(value));
    if (!leaf) throw new Error(`The chart has no state ${JSON.stringify(value)}.`);
    return { value: leaf.value, leaf, context };
  }
}

function takeEvent(leaf: Leaf, step: Step): Leaf {
  const transition = select(leaf.byEvent.get(step.event.type) ?? leaf.otherEvents, step);
  if (!transition) return leaf;
  for (const action of transition.actions) action(step);
  return transition.to;
}

function select(transitions: readonly Transition[], step: Step): Transition | undefined {
  for (const transition of transitions) {
    if (!transition.guard || transition.guard(step)) return transition;
  }
  return undefined;
}
