/** Finds mistakes in a controller that loads and runs, but not as its author meant. */
import type { AnyStateMachine } from 'xstate';
import type { Message } from '../../proto/message.ts';
import { stateNodesOf, type Reference } from './check-chart.ts';
import type { ControllerDefinition, ControllerTypes } from './define-controller.ts';
import { didYouMean, isSlipOf, nearestName } from './nearest-name.ts';
import { transitionsOf, type OutlinedTransition } from './outline.ts';

type AnyController = ControllerDefinition<ControllerTypes>;

/** The fields of XState's built-in actions that matter here. Other actions have neither. */
interface BuiltInAction {
  readonly type?: string;
  readonly event?: Message | (() => Message);
}

const RUNTIME_MESSAGES = ['Refused', 'Restarted'];

/**
 * One sentence or two for each misspelt message and each `always` that decides only once.
 *
 * `knownMessages` are the types of all observations and notes of the controller's protocol. Without
 * them any name could be a message, so only a plain slip of a name that is used elsewhere is reported.
 */
export function chartWarnings(
  controller: AnyController,
  knownMessages?: readonly string[],
): string[] {
  return [
    ...unknownMessages(controller, knownMessages),
    ...unknownEvents(controller, knownMessages),
    ...singleDecisions(controller),
  ];
}

function unknownMessages(
  { maintain = {}, resynchronise }: AnyController,
  knownMessages: readonly string[] | undefined,
): string[] {
  const { outOfStepOn = [], alwaysMaintain = [], progressOn = [] } = resynchronise ?? {};
  const maintained = Object.keys(maintain);
  const check = (part: string, types: readonly string[], usedElsewhere: string[]): string[] =>
    types.flatMap((type) => {
      const known = [...RUNTIME_MESSAGES, 'TimerFired', ...(knownMessages ?? usedElsewhere)];
      const hint = hintFor(type, known, knownMessages !== undefined);
      return hint === undefined
        ? []
        : `\`${part}\` has "${type}", which is no known message.${hint}`;
    });
  return [
    ...check('maintain', maintained, []),
    ...check('resynchronise', [...alwaysMaintain, ...progressOn], maintained),
  ].concat(
    // The added states take these as events, so `unknownEvents` has them too.
    resynchronise?.ownStates ? check('resynchronise', outOfStepOn, maintained) : [],
  );
}

function unknownEvents(
  { chart, maintain = {} }: AnyController,
  knownMessages: readonly string[] | undefined,
): string[] {
  const { raised, areAll } = raisedEvents(chart);
  const known = [...RUNTIME_MESSAGES, ...raised, ...(knownMessages ?? Object.keys(maintain))];
  return stateNodesOf(chart.root).flatMap((node) =>
    [...node.transitions.keys()].flatMap((type) => {
      if (type.startsWith('xstate.') || type.endsWith('*')) return [];
      const hint = hintFor(type, known, knownMessages !== undefined && areAll);
      if (hint === undefined) return [];
      return `In state "${node.id}": the event "${type}" is no known message.${hint}`;
    }),
  );
}

/** What to add to a warning about this name, or `undefined` if the name may well be right. */
function hintFor(type: string, known: readonly string[], areAll: boolean): string | undefined {
  if (known.includes(type)) return undefined;
  if (areAll) return didYouMean(nearestName(type, known));
  const meant = known.find((name) => isSlipOf(type, name));
  return meant === undefined ? undefined : didYouMean(meant);
}

/** The events that a chart raises. They are not all known if it works any out as it runs. */
function raisedEvents(chart: AnyStateMachine): { raised: string[]; areAll: boolean } {
  const actions = [
    ...stateNodesOf(chart.root).flatMap(({ entry, exit }) => [...entry, ...exit]),
    ...stateNodesOf(chart.root).flatMap((node) =>
      node.config.initial ? node.initial.actions : [],
    ),
    ...transitionsOf(chart).flatMap(({ definition }) => definition.actions),
  ].map((action) => resolve(chart, action as Reference));
  const events = actions.filter(({ type }) => type === 'xstate.raise').map(({ event }) => event);
  return {
    raised: events.flatMap((event) => (typeof event === 'object' ? event.type : [])),
    areAll:
      events.every((event) => typeof event === 'object') &&
      actions.every(({ type }) => type !== 'xstate.enqueueActions'),
  };
}

function singleDecisions({ chart, actions = {} }: AnyController): string[] {
  if (Object.hasOwn(actions, 'decide')) return [];
  return transitionsOf(chart)
    .filter((transition) => decidesOnce(chart, transition))
    .map(
      ({ source }) =>
        `In state "${source.id}": an \`always\` that stays in its state is not taken again until ` +
        'the next message, so `decide` makes one decision and leaves the rest. Use `decideAll`.',
    );
}

/** XState tries an `always` again only after a change of state or context, or a raised event. */
function decidesOnce(
  chart: AnyStateMachine,
  { source, target = source, definition }: OutlinedTransition,
): boolean {
  if (target !== source || !source.always?.includes(definition)) return false;
  const reentry = definition.reenter ? [...source.exit, ...source.entry] : [];
  const actions = [...definition.actions, ...reentry] as Reference[];
  const names = actions.map(nameOf);
  const causesAnotherStep = (action: Reference): boolean =>
    /^xstate\.(assign|raise|enqueueActions)$/.test(resolve(chart, action).type ?? '');
  return (
    names.includes('decide') && !names.includes('decideAll') && !actions.some(causesAnotherStep)
  );
}

function nameOf(action: Reference): string | undefined {
  return typeof action === 'string' ? action : action.type;
}

/** XState's `setup` and `provide` can give a built-in action a name of the chart's own. */
function resolve(chart: AnyStateMachine, action: Reference): BuiltInAction {
  if (typeof action === 'function') return action;
  const named = chart.implementations.actions as Record<string, BuiltInAction | undefined>;
  return named[nameOf(action) ?? ''] ?? {};
}
