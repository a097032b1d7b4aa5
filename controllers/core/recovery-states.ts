/** Puts a controller's chart into the state `running`, beside the two states in which it recovers. */
import type { AnyStateMachine } from 'xstate';
import {
  configOf,
  listOf,
  mapValues,
  withConfig,
  type StateConfig,
  type TransitionConfig,
  type Transitions,
} from './chart-config.ts';
import { upsetsOf, type AnyResynchronisation } from './resynchronisation.ts';

/** Marks a chart that has the states, since a controller may be defined again from its own parts. */
const TAG = 'twinyard.resynchronises';

const FAULTED: StateConfig = {
  description: 'The plant refused a command, so the model is wrong and not safe to act on.',
  after: { retryPeriod: { guard: 'mayRetry', target: 'resynchronising' } },
};

/** The chart that a controller with this `resynchronise` part runs. */
export function withRecoveryStates(
  chart: AnyStateMachine,
  part: AnyResynchronisation,
): AnyStateMachine {
  if (part.ownStates || chart.root.tags.includes(TAG)) return chart;
  const { id, context, options, ...own } = configOf(chart);
  const root = `#${chart.id.replaceAll('.', '\\.')}`;
  const exits = new Map(
    upsetsOf(part).map((type) => [
      type,
      `${root}.${type === 'Refused' ? 'faulted' : 'resynchronising'}`,
    ]),
  );
  const running = withExits(movedDown(own, root), exits, true);
  const resynchronising = resynchronisingState(part);
  const { atStart = true } = part;
  return withConfig(chart, {
    ...{ id, context, options, tags: TAG },
    initial: atStart ? 'resynchronising' : 'running',
    states: atStart
      ? { resynchronising, running, faulted: FAULTED }
      : { running, faulted: FAULTED, resynchronising },
  });
}

function resynchronisingState({ outOfStepOn = [] }: AnyResynchronisation): StateConfig {
  // One of these messages can follow the report in the same mail, and call for another report.
  const askAgain = { guard: 'reportIsOutdated', target: 'resynchronising', reenter: true };
  return {
    description: 'The controller has asked the plant for a report, and waits for it.',
    entry: 'askForReport',
    always: [{ guard: 'isInStep', target: 'running' }, ...(outOfStepOn.length ? [askAgain] : [])],
  };
}

/** Points every target of the form `#chart.state` at that state's new place within `running`. */
function movedDown(state: StateConfig, root: string): StateConfig {
  const move = (target: string): string =>
    `${target}.`.startsWith(`${root}.`) ? `${root}.running${target.slice(root.length)}` : target;
  const moveAll = (transitions: Transitions): TransitionConfig[] =>
    listOf(transitions).map(({ target, ...rest }) =>
      target === undefined ? rest : { ...rest, target: [target].flat().map(move) },
    );
  const { on, after, always, onDone, states } = state;
  return {
    ...state,
    ...(on && { on: mapValues(on, moveAll) }),
    ...(after && { after: mapValues(after, moveAll) }),
    ...(always && { always: moveAll(always) }),
    ...(onDone && { onDone: moveAll(onDone) }),
    ...(states && { states: mapValues(states, (child) => movedDown(child, root)) }),
  };
}

/**
 * Adds the transitions out of `running`. An inner state that takes one of their events, by name or
 * by `*`, would hide it from `running`, and so gets the transition too.
 */
function withExits(
  state: StateConfig,
  exits: ReadonlyMap<string, string>,
  isRunning: boolean,
): StateConfig {
  const on = { ...state.on };
  for (const [type, target] of exits) {
    if (Object.hasOwn(on, type)) on[type] = leading(listOf(on[type]), type, target);
    else if (isRunning || Object.hasOwn(on, '*')) on[type] = target;
  }
  const states = state.states && mapValues(state.states, (child) => withExits(child, exits, false));
  return { ...state, on, ...(states && { states }) };
}

/** The chart's own transitions for an upsetting message keep their guards and actions. */
function leading(own: TransitionConfig[], type: string, target: string): TransitionConfig[] {
  if (own.some((transition) => transition.target !== undefined)) {
    throw new Error(
      `The chart cannot have a target for ${type}, because \`resynchronise\` handles that. ` +
        'Remove the target, or set `ownStates`.',
    );
  }
  const isCovered = own.some(({ guard }) => guard === undefined || guard === 'isOutOfStep');
  const all = isCovered ? own : [...own, { guard: 'isOutOfStep' }];
  return all.map((transition) => ({ ...transition, target }));
}
