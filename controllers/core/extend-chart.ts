/** Merges an extension's states and transitions into a chart. */
import type { AnyStateMachine, AnyStateNode } from 'xstate';
import {
  configOf,
  listOf,
  mapValues,
  withConfig,
  type StateConfig,
  type TransitionConfig,
  type Transitions,
} from './chart-config.ts';
import { stateNodesOf } from './check-chart.ts';
import { didYouMean, nearestName } from './nearest-name.ts';
import { stateName, transitionsOf } from './outline.ts';

export function extendChart(base: AnyStateMachine, addition: StateConfig): AnyStateMachine {
  const extended = withConfig(base, mergeStates(configOf(base), addition));
  checkNewStates(base, extended);
  return extended;
}

/** Added transitions are tried first, and added entry and exit actions run last. */
function mergeStates(base: StateConfig, addition: StateConfig): StateConfig {
  const { states, on, after, always, entry, exit } = addition;
  return {
    ...base,
    ...addition,
    ...(states && { states: mergeRecords(base.states, states, mergeStates) }),
    ...(on && { on: mergeRecords(base.on, on, mergeTransitions) }),
    ...(after && { after: mergeRecords(base.after, after, mergeTransitions) }),
    ...(always && base.always && { always: mergeTransitions(base.always, always) }),
    ...(entry !== undefined && { entry: [base.entry ?? [], entry].flat() }),
    ...(exit !== undefined && { exit: [base.exit ?? [], exit].flat() }),
  };
}

function mergeRecords<Value>(
  base: Readonly<Record<string, Value>> = {},
  addition: Readonly<Record<string, Value>>,
  merge: (base: Value, addition: Value) => Value,
): Record<string, Value> {
  const merged = mapValues(addition, (value, key) =>
    Object.hasOwn(base, key) ? merge(base[key]!, value) : value,
  );
  return { ...base, ...merged };
}

/** Behind a transition without a guard, the original ones could never be taken, and so are dropped. */
function mergeTransitions(base: Transitions, addition: Transitions): TransitionConfig[] {
  const added = listOf(addition);
  return added.some(({ guard }) => guard === undefined) ? added : [...added, ...listOf(base)];
}

/** A misspelt name of a state would otherwise add a state that is never entered. */
function checkNewStates(base: AnyStateMachine, extended: AnyStateMachine): void {
  const known = stateNodesOf(base.root).map(stateName);
  const targets = transitionsOf(extended).flatMap(({ definition }) => definition.target ?? []);
  for (const node of stateNodesOf(extended.root)) {
    const name = stateName(node);
    if (known.includes(name) || isEntered(node, targets)) continue;
    throw new Error(
      `The chart has no state "${name}" to extend, and no transition leads to it.` +
        didYouMean(nearestName(name, known)),
    );
  }
}

function isEntered(node: AnyStateNode, targets: readonly AnyStateNode[]): boolean {
  const parent = node.parent!;
  if (parent.type === 'parallel' || parent.initial.target.includes(node)) return true;
  const within = stateNodesOf(node);
  return targets.some((target) => within.includes(target));
}
