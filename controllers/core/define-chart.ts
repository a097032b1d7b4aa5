import type { AnyStateMachine, MachineConfig } from 'xstate';
import { createMachine } from 'xstate';
import type { Message, Refused, Restarted } from '../../proto/message.ts';
import type { ControllerTypes } from './define-controller.ts';

/** What a chart may refer to, beside the messages. Names of a kind that is left out go unchecked. */
export interface ChartTypes {
  guard?: string;
  action?: string;
  delay?: string;
  /** The events that the chart raises for itself. */
  event?: Message;
  /** The chart's XState context. */
  context?: object;
}

/** One member of `ChartTypes`, or `Otherwise` where it is left out. */
export type Declared<Types, Kind extends string, Otherwise> =
  Types extends Record<Kind, infer Value extends Otherwise> ? Value : Otherwise;

/** A name in the form in which XState's types list guards and actions. */
type Named<Name extends string> = Name extends string ? { type: Name; params: undefined } : never;

/** The configuration of an XState machine, limited to a controller's messages and names. */
export type ChartConfig<T extends ControllerTypes, Types extends ChartTypes> = MachineConfig<
  Declared<Types, 'context', object>,
  | T['message']
  | Exclude<Refused<T['command']> | Restarted, { type: T['message']['type'] }>
  | (Types extends { event: infer Raised extends Message } ? Raised : never),
  never,
  Named<Declared<Types, 'action', string> | 'decide' | 'decideAll' | 'askForReport'>,
  Named<Declared<Types, 'guard', string> | 'isInStep' | 'isOutOfStep' | 'mayRetry'>,
  Declared<Types, 'delay', string> | 'retryPeriod'
>;

/**
 * XState's `createMachine` for the controller with the types `T`. The compiler rejects an event that
 * is none of `T`'s messages, and a guard, action or delay that `Types` does not list.
 */
export function defineChart<T extends ControllerTypes, Types extends ChartTypes = object>(
  config: Omit<ChartConfig<T, Types>, 'context'> &
    (Types extends { context: infer Context } ? { context: Context | (() => Context) } : unknown),
): AnyStateMachine {
  return createMachine(config as never);
}
