/** Turns a chart's actions and guards into functions of a step, for the table stepper. */
import type { AnyStateMachine } from 'xstate';
import type { Message } from '../../proto/message.ts';
import { implementationOf, unsupportedAction, type Reference } from './check-chart.ts';
import { NO_ACTORS } from './interpreter.ts';
import type { Delays } from './stepper.ts';

/** The step under way. */
export interface Step {
  context: object;
  event: Message;
  /** Events raised and not yet taken. Null until there is one. */
  raised: Message[] | null;
}

export type Action = (step: Step) => void;
export type Guard = (step: Step) => unknown;

/** The chart uses something that only XState's interpreter knows. */
export class NotCompilable extends Error {}

/** A value, or a function that gives it. */
type Expression<Value> = Value | ((args: object, params: unknown) => Value);

/** The fields of XState's built-in actions. */
interface BuiltIn {
  readonly type?: string;
  readonly assignment: Expression<Record<string, Expression<unknown>>>;
  readonly event: Expression<Message>;
  readonly id: string | undefined;
  readonly delay: string | Expression<number | undefined>;
  readonly sendId: Expression<string>;
}

const readEventAlone = new WeakSet<object>();

/** Marks a guard or action that can be handed the step itself, in place of XState's arguments. */
export function ofEventAlone<Result>(
  implementation: (args: { readonly event: Message }) => Result,
): typeof implementation {
  readEventAlone.add(implementation);
  return implementation;
}

export function compileGuard(machine: AnyStateMachine, reference: Reference): Guard {
  const guard = implementationOf(machine, 'guard', reference);
  if (typeof guard !== 'function' || 'check' in guard) throw new NotCompilable();
  if (readEventAlone.has(guard) && typeof reference === 'string') return guard;
  const paramsOf = compileParams(reference);
  return (step) => evaluate(guard, { context: step.context, event: step.event }, paramsOf(step));
}

export function compileAction(
  machine: AnyStateMachine,
  reference: Reference,
  delays: Delays,
): Action {
  const action = implementationOf(machine, 'action', reference);
  if (readEventAlone.has(action) && typeof reference === 'string') return action as Action;
  const perform = performerOf(machine, action, delays);
  const paramsOf = compileParams(reference);
  const { self, system } = NO_ACTORS;
  return (step) =>
    perform(step, { context: step.context, event: step.event, self, system }, paramsOf(step));
}

function performerOf(
  machine: AnyStateMachine,
  action: object,
  delays: Delays,
): (step: Step, args: object, params: unknown) => void {
  if (!('resolve' in action)) return (_, args, params) => evaluate(action, args, params);

  const { type, assignment, event, id, delay, sendId } = action as unknown as BuiltIn;
  switch (type) {
    case 'xstate.assign':
      return (step, args, params) => {
        step.context = { ...step.context, ...changesOf(assignment, { ...args, spawn }, params) };
      };
    case 'xstate.raise': {
      const named = machine.implementations.delays as Record<string, Expression<number>>;
      const duration = typeof delay === 'string' ? named[delay] : delay;
      return (step, args, params) => {
        const raised = evaluate(event, args, params);
        const delayMillis = evaluate(duration, args, params);
        if (typeof delayMillis !== 'number') (step.raised ??= []).push(raised);
        if (delayMillis !== undefined) delays.start(id, delayMillis, raised);
      };
    }
    case 'xstate.cancel':
      return (_, args, params) => delays.cancel(evaluate(sendId, args, params));
    default:
      throw new NotCompilable();
  }
}

function changesOf(assignment: BuiltIn['assignment'], args: object, params: unknown): object {
  if (typeof assignment === 'function') return assignment(args, params);
  return Object.fromEntries(
    Object.entries(assignment).map(([key, value]) => [key, evaluate(value, args, params)]),
  );
}

function compileParams(reference: Reference): (step: Step) => unknown {
  const params = typeof reference === 'object' ? reference.params : undefined;
  if (typeof params !== 'function') return () => params;
  return ({ context, event }) => evaluate(params, { context, event }, undefined);
}

function evaluate<Value>(expression: Expression<Value>, args: object, params: unknown): Value {
  if (typeof expression !== 'function') return expression;
  return (expression as (args: object, params: unknown) => Value)(args, params);
}

function spawn(): never {
  throw unsupportedAction('spawn');
}
