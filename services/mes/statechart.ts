/** The life of a job order, as OPC 10031-4 has it. */
import { createMachine, transition } from 'xstate';
import type { JobProgress } from '../scenario/job-order-handler.ts';

/** The states of a job order, with the standard's numbers. */
export const STATES = {
  NotAllowedToStart: 1,
  AllowedToStart: 2,
  Running: 3,
  Interrupted: 4,
  Ended: 5,
  Aborted: 6,
} as const;

export type JobState = keyof typeof STATES | 'Removed';

/** The methods of a job order receiver. The first three take a whole order, the rest its ID. */
export const METHODS = [
  'Store',
  'StoreAndStart',
  'Update',
  'Start',
  'RevokeStart',
  'Pause',
  'Resume',
  'Stop',
  'Abort',
  'Cancel',
  'Clear',
] as const;

export type JobOrderMethod = (typeof METHODS)[number];

/** What a transition asks of the job order handler. */
export type Effect = 'release' | 'recall' | 'pause' | 'resume' | 'halt';

const chart = createMachine({
  id: 'jobOrder',
  initial: 'Removed',
  states: {
    Removed: {
      description: 'There is no such job order, or not any more.',
      on: {
        Store: 'NotAllowedToStart',
        StoreAndStart: { target: 'AllowedToStart', actions: 'release' },
      },
    },
    NotAllowedToStart: {
      on: {
        Update: 'NotAllowedToStart',
        Start: { target: 'AllowedToStart', actions: 'release' },
        Abort: 'Aborted',
        Cancel: 'Removed',
      },
    },
    AllowedToStart: {
      on: {
        Update: { target: 'AllowedToStart', actions: ['recall', 'release'] },
        RevokeStart: { target: 'NotAllowedToStart', actions: 'recall' },
        Abort: { target: 'Aborted', actions: 'recall' },
        Cancel: { target: 'Removed', actions: 'recall' },
        began: 'Running',
        failed: 'Aborted',
      },
    },
    Running: {
      on: {
        Pause: { target: 'Interrupted', actions: 'pause' },
        Stop: { target: 'Ended', actions: 'halt' },
        Abort: { target: 'Aborted', actions: 'halt' },
        finished: 'Ended',
        failed: 'Aborted',
      },
    },
    Interrupted: {
      on: {
        Resume: { target: 'Running', actions: 'resume' },
        Stop: { target: 'Ended', actions: 'halt' },
        Abort: { target: 'Aborted', actions: 'halt' },
      },
    },
    Ended: { on: { Clear: 'Removed' } },
    Aborted: { on: { Clear: 'Removed' } },
  },
});

/**
 * Returns the next state and the effects of an event, or `undefined` if the state does not allow
 * the event.
 */
export function step(
  state: JobState,
  type: JobOrderMethod | JobProgress,
): { state: JobState; effects: Effect[] } | undefined {
  if (!chart.states[state]!.transitions.has(type)) return undefined;
  const [{ value }, actions] = transition(
    chart,
    chart.resolveState({ value: state, context: {} }),
    { type },
  );
  return { state: value as JobState, effects: actions.map((action) => action.type as Effect) };
}

export function takesOrder(method: JobOrderMethod): boolean {
  return METHODS.indexOf(method) < 3;
}

export function isOver(state: JobState): boolean {
  return state === 'Ended' || state === 'Aborted';
}
