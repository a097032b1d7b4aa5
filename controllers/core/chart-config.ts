/** A chart as it is written, in the few respects in which the runtime rewrites one. */
import { createMachine, type AnyStateMachine } from 'xstate';

export interface TransitionConfig {
  readonly target?: string | readonly string[] | undefined;
  readonly guard?: unknown;
  readonly actions?: unknown;
  readonly reenter?: boolean;
}

type OneTransition = TransitionConfig | string | undefined;

/** XState takes a target's name for a transition, and one transition for a list of them. */
export type Transitions = OneTransition | readonly OneTransition[];

export interface StateConfig {
  readonly states?: Readonly<Record<string, StateConfig>>;
  readonly on?: Readonly<Record<string, Transitions>>;
  readonly after?: Readonly<Record<string, Transitions>>;
  readonly always?: Transitions;
  readonly onDone?: Transitions;
  readonly [other: string]: unknown;
}

export function configOf(machine: AnyStateMachine): StateConfig {
  return machine.config as StateConfig;
}

/** A machine with another configuration, and the same implementations. */
export function withConfig(machine: AnyStateMachine, config: StateConfig): AnyStateMachine {
  return createMachine(config as never, machine.implementations as never);
}

/** The long form of transitions. An event with `undefined` is taken and does nothing. */
export function listOf(transitions: Transitions): TransitionConfig[] {
  const list = (Array.isArray(transitions) ? transitions : [transitions]) as OneTransition[];
  return list.map((each) => (typeof each === 'string' ? { target: each } : (each ?? {})));
}

export function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  map: (value: From, key: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value, key)]));
}
