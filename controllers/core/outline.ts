/** A chart's states and transitions by name, for coverage and for diagrams. */
import type { AnyStateMachine, AnyStateNode, AnyTransitionDefinition } from 'xstate';
import { stateNodesOf, type Reference } from './check-chart.ts';

export interface OutlinedTransition {
  readonly source: AnyStateNode;
  /** Absent for a transition that only runs actions. */
  readonly target: AnyStateNode | undefined;
  /** Such as `ToteMoved [isEmpty]`, `after idlePeriod` or `always`. */
  readonly trigger: string;
  /** Such as `working: ToteMoved → choosing`. No two in a chart are the same. */
  readonly name: string;
  readonly definition: AnyTransitionDefinition;
}

/** Such as `running.idle`. */
export function stateName({ path }: AnyStateNode): string {
  return path.join('.') || '(any state)';
}

/** Not the root, which is always active, nor history states, which never are. */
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

/** XState's own names for the events of `after` and `onDone` are hard to read. */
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
