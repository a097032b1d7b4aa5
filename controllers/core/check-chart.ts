import type { AnyStateMachine, AnyStateNode, AnyTransitionDefinition } from 'xstate';

const SUPPORTED_BUILT_INS = new Set([
  'xstate.assign',
  'xstate.raise',
  'xstate.cancel',
  'xstate.enqueueActions',
]);

const HOME_OF = { action: 'actions', guard: 'guards', delay: 'delaysMicros' } as const;

/** An action or guard as a chart holds it: a name, a name with parameters, or a function. */
export type Reference =
  string | { type?: string; params?: unknown; delay?: unknown; guards?: Reference[] };

/** Refuses, on load, what XState would pass in silence or the runtime cannot save and replay. */
export function checkChart(machine: AnyStateMachine): void {
  for (const node of stateNodesOf(machine.root)) {
    try {
      checkNode(machine, node);
    } catch (error) {
      throw new Error(`In state "${node.id}": ${(error as Error).message}`, { cause: error });
    }
  }
}

export function stateNodesOf(node: AnyStateNode): AnyStateNode[] {
  return [node, ...Object.values(node.states).flatMap(stateNodesOf)];
}

export function unknownName(kind: keyof typeof HOME_OF, name: string): Error {
  return new Error(
    `The ${kind} "${name}" is not implemented. Add it to the controller's \`${HOME_OF[kind]}\`.`,
  );
}

export function unsupportedAction(what: string): Error {
  return new Error(
    `A controller's chart cannot use ${what.replace('xstate.', '')}, because the run could not be ` +
      'replayed. In a named action, use turn.command to start work in the plant and turn.tell to ' +
      'reach another actor. Use `after` to wait.',
  );
}

function checkNode(machine: AnyStateMachine, node: AnyStateNode): void {
  if (node.invoke.length > 0) throw unsupportedAction('invoke');
  const transitions: AnyTransitionDefinition[] = [
    ...[...node.transitions.values()].flat(),
    ...(node.always ?? []),
  ];
  const actions = [...node.entry, ...node.exit, ...transitions.flatMap(({ actions }) => actions)];
  for (const action of actions) checkAction(machine, action as Reference);
  for (const { guard } of transitions) if (guard) checkGuard(machine, guard as Reference);
}

function checkAction(machine: AnyStateMachine, reference: Reference): void {
  const action = implementationOf(machine, 'action', reference);
  if (action.type?.startsWith('xstate.') && !SUPPORTED_BUILT_INS.has(action.type)) {
    throw unsupportedAction(action.type);
  }
  const { delay } = action;
  if (typeof delay === 'string' && !Object.hasOwn(machine.implementations.delays, delay)) {
    throw unknownName('delay', delay);
  }
  if (typeof delay === 'number' && !(delay >= 0 && delay < Infinity)) {
    throw new Error(`A delay must be zero or more, not ${delay} ms.`);
  }
}

function checkGuard(machine: AnyStateMachine, reference: Reference): void {
  const operands = implementationOf(machine, 'guard', reference).guards ?? [];
  for (const operand of operands) checkGuard(machine, operand);
}

export function implementationOf(
  machine: AnyStateMachine,
  kind: 'action' | 'guard',
  reference: Reference,
): Exclude<Reference, string> {
  if (typeof reference === 'function') return reference;
  const name = typeof reference === 'string' ? reference : String(reference.type);
  const implementations = machine.implementations[HOME_OF[kind]] as Record<string, object>;
  if (!Object.hasOwn(implementations, name)) throw unknownName(kind, name);
  return implementations[name]!;
}
