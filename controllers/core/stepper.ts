import type { StateValue } from 'xstate';
import type { Message } from '../../proto/message.ts';

/** A chart that needs more steps than this to settle after one event is in a loop. */
export const MAX_MICROSTEPS = 1000;

/** An actor's place in its chart. Only the stepper that made it knows more. */
export interface ChartState {
  readonly value: StateValue;
}

/** Steps a machine as a function of state and event, without XState's actors or clock. */
export interface Stepper<State extends ChartState = ChartState> {
  start(): State;
  step(state: State, event: Message): State;
  /** XState's persisted form, though not a copy. Its key order sets the order of regions. */
  persist(state: State): unknown;
  restore(persisted: unknown): State;
}

/** What becomes of a chart's `after`, delayed `raise` and `cancel`. */
export interface Delays {
  start(id: string | undefined, delayMillis: number, event: Message): void;
  cancel(id: string): void;
}

/** The active state in words, such as `open.working`, or `arm.moving, gripper.closed` with regions. */
export function describeState(state: ChartState): string {
  return activePaths(state.value).join(', ') || '(root)';
}

/** The paths of the active states that have no children, such as `open.working`. */
export function activePaths(value: StateValue = {}): string[] {
  if (typeof value === 'string') return [value];
  return Object.entries(value).flatMap(([key, inner]) => {
    const below = activePaths(inner);
    return below.length === 0 ? [key] : below.map((path) => `${key}.${path}`);
  });
}
