/**
 * Works out once, from XState's own state nodes, what XState works out at every event: which
 * transitions a state can take, and which actions each of them runs.
 *
 * It covers nested states with `on`, `always` and `after`. Regions, history, final states, partial
 * wildcards, `enqueueActions` and combined guards are left to the interpreter.
 */
import type { AnyStateMachine, AnyStateNode, AnyTransitionDefinition, StateValue } from 'xstate';
import { stateNodesOf, type Reference } from './check-chart.ts';
import {
  compileAction,
  compileGuard,
  NotCompilable,
  type Action,
  type Guard,
} from './compile-behaviour.ts';
import type { Delays } from './stepper.ts';

/** A state without children, together with all that it inherits. Lists are in order of priority. */
export interface Leaf {
  readonly value: StateValue;
  readonly byEvent: Map<string, readonly Transition[]>;
  readonly otherEvents: Transition[];
  readonly always: Transition[];
}

export interface Transition {
  readonly guard: Guard | null;
  /** Exits, the transition's own actions, then entries. */
  readonly actions: readonly Action[];
  readonly to: Leaf;
}

/** Returns the chart's compiled states, or nothing if the chart needs the interpreter. */
export function compileChart(machine: AnyStateMachine, delays: Delays): Leaf[] | undefined {
  try {
    return compileLeaves(machine, delays);
  } catch (error) {
    if (error instanceof NotCompilable) return undefined;
    throw error;
  }
}

function compileLeaves(machine: AnyStateMachine, delays: Delays): Leaf[] {
  const leaves = new Map<AnyStateNode, Leaf>();
  for (const node of stateNodesOf(machine.root)) {
    if (node.type === 'compound') continue;
    if (node.type !== 'atomic' || Object.keys(node.states).length > 0) throw new NotCompilable();
    leaves.set(node, { value: valueOf(node), byEvent: new Map(), otherEvents: [], always: [] });
  }

  for (const [node, leaf] of leaves) {
    const compile = (transition: AnyTransitionDefinition): Transition => {
      const { actions, to } = route(node, transition);
      return {
        guard: transition.guard ? compileGuard(machine, transition.guard as Reference) : null,
        actions: actions.map((action) => compileAction(machine, action as Reference, delays)),
        to: leaves.get(to)!,
      };
    };
    const active = lineage(node);
    const matching = (...descriptors: string[]): Transition[] =>
      active
        .flatMap(({ transitions }) => descriptors.flatMap((key) => transitions.get(key) ?? []))
        .map(compile);

    leaf.always.push(...active.flatMap(({ always }) => always ?? []).map(compile));
    leaf.otherEvents.push(...matching('*'));
    for (const type of new Set(active.flatMap(({ transitions }) => [...transitions.keys()]))) {
      if (type.endsWith('.*')) throw new NotCompilable();
      leaf.byEvent.set(type, matching(type, '*'));
    }
  }
  return [...leaves.values()];
}

/** The actions that a transition runs when it is taken in this leaf, and the leaf that it ends in. */
function route(
  from: AnyStateNode,
  { source, target: targets = [], reenter, actions }: AnyTransitionDefinition,
): { actions: readonly unknown[]; to: AnyStateNode } {
  const [target] = targets;
  if (!target) return { actions, to: from };

  // The domain is the innermost state that the transition does not leave.
  const aboveSource = lineage(source).slice(1);
  const domain =
    !reenter && lineage(target).includes(source)
      ? source
      : lineage(target).find((node) => node !== target && aboveSource.includes(node));
  if (!domain || targets.length > 1) throw new NotCompilable();

  const exits = lineage(from, domain).flatMap(({ exit }) => exit);
  const entries = lineage(target, domain)
    .reverse()
    .flatMap(({ entry }) => entry);
  let to = target;
  while (to.type === 'compound') {
    if (to !== domain) entries.push(...to.initial.actions);
    to = to.initial.target[0]!;
    entries.push(...to.entry);
  }
  return { actions: [...exits, ...actions, ...entries], to };
}

/** A state and its ancestors, innermost first, up to the root or to just below `top`. */
function lineage(node: AnyStateNode | undefined, top?: AnyStateNode): AnyStateNode[] {
  return node && node !== top ? [node, ...lineage(node.parent, top)] : [];
}

function valueOf({ path }: AnyStateNode): StateValue {
  const nest = (inner: StateValue, key: string): StateValue => ({ [key]: inner });
  return path.slice(0, -1).reduceRight(nest, path.at(-1) ?? {});
}
