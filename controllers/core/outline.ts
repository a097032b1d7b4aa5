/** A chart's states and transitions by name, for coverage and for diagrams. */
import type { AnyStateMachine, AnyStateNode, AnyTransitionDefinition } from 'xstate';
import { stateNodesOf, type Reference } from './check-chart.ts';

export interface OutlinedTransition {
  readonly source: AnyStateNode;
  /** The state that the transition leads to. Absent for a transition that only runs actions. */
  readonly target: AnyStateNode | undefined;
  /** The event and its guard, such as `ToteMoved [isEmpty]`, `after idlePeriod` or `always`. */
  readonly trigger: string;
  /** A name that is unique in its chart, such as `working: ToteMoved → choosing`. */
  readonly name: string;
  readonly definition: AnyTransitionDefinition;
}

/** A state's path, such as `running.idle`. */
export function stateName({ path }: AnyStateNode): string {
  return path.join('.') || '(any state)';
}

/** A chart's states, without the root, which is always active, and history states, which never are. */
export function statesOf(machine: AnyStateMachine): AnyStateNode[] {
  return stateNodesOf(machine.root).filter(({ parent, type }) => parent && type !== 'history');
}

export function transitionsOf(machine: AnyStateMachine): OutlinedTransition[] {
  const names = new Set<string>();
  return stateNodesOf(machine.root).flatMap((source) =>
    [...[...source.transitions.values()].flat(), ...(source.always ?? [])].map((definition) => {
      const target = definition.target?.[0];
      const trigger =
        eventName(definition.eventType as string) + guardOf(definition.guard as Reference);
      let name = `${stateName(source)}: ${trigger}${target ? ` → ${stateName(target)}` : ''}`;
      while (names.has(name)) name += '′';
      names.add(name);
      return { source, target, trigger, name, definition };
    }),
  );
}

/** A readable name for an event, such as `after idlePeriod` for XState's `xstate.after.idlePeriod.…`. */
export function eventName(type: string): string {
  if (type === '') return 'always';
  if (type === '*') return 'any other';
  if (type.startsWith('xstate.done.')) return 'done';
  const delay = /^xstate\.after\.([\d.]+(?=\.)|[^.]+)/.exec(type)?.[1];
  return delay === undefined ? type : `after ${delay}${/^[\d.]+$/.test(delay) ? ' ms' : ''}`;
}

/** Has the machine tell of each state that it enters and each transition that it takes. */
export function instrument(machine: AnyStateMachine, onVisit: (name: string) => void): void {
  for (const node of statesOf(machine)) {
    node.entry = [() => onVisit(stateName(node)), ...node.entry];
  }
  for (const { definition, name } of transitionsOf(machine)) {
    definition.actions = [() => onVisit(name), ...definition.actions];
  }
}

function guardOf(guard: Reference | undefined): string {
  if (guard === undefined) return '';
  return ` [${typeof guard === 'string' ? guard : (guard.type ?? 'guard')}]`;
}

export function hasChildren({ states }: AnyStateNode): boolean {
  return Object.keys(states).length > 0;
}
