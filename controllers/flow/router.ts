import { createMachine } from 'xstate';
import { SECOND } from '../../proto/time.ts';
import { defineController, type Turn } from '../core/define-controller.ts';
import { describeWait } from '../core/describe-wait.ts';
import { maintain } from './maintain.ts';
import { createModel, type RouterTypes } from './model.ts';
import { feasibleMoves, holdBlocked, routeNewJobs, solvers, startMove } from './moves.ts';

const chart = createMachine({
  id: 'router',
  initial: 'resynchronising',
  states: {
    resynchronising: {
      description: 'It has asked the plant which links need decisions, and what waits at them.',
      entry: 'askForReport',
      always: [
        { guard: 'isInStep', target: 'running' },
        { guard: 'reportIsOutdated', target: 'resynchronising', reenter: true },
      ],
    },
    running: {
      initial: 'deciding',
      on: {
        Refused: 'faulted',
        DetailChanged: { guard: 'hasLostTrack', target: 'resynchronising' },
        '*': '.deciding',
      },
      states: {
        deciding: {
          entry: 'dispatch',
          always: [{ guard: 'jobsAreWaiting', target: 'holding' }, { target: 'clear' }],
        },
        clear: { description: 'No job waits for a decision.' },
        holding: { description: 'Some jobs wait for room on the ways that they may take.' },
      },
    },
    faulted: {
      description: 'The plant refused a command, so the model is wrong and not safe to act on.',
      after: { retryPeriod: 'resynchronising' },
    },
  },
});

/** Decides where jobs go at a fork, and which goes first where links meet. */
export const router = defineController<RouterTypes>({
  chart,
  model: createModel,
  maintain,
  guards: {
    isInStep: ({ model }) => model.inStep,
    hasLostTrack: ({ model }) => !model.inStep,
    reportIsOutdated: ({ model }) => !model.isAsking,
    jobsAreWaiting: ({ model }) => model.waiting.length > 0,
  },
  delaysMicros: { retryPeriod: () => SECOND },
  actions: { dispatch, askForReport },
  candidates: feasibleMoves,
  solvers,
  gauges: { backlog: ({ model }) => model.waiting.length },
  defineTask: startMove,
  reliable: true,
  waitsFor: (view) => describeWait(view.model, () => feasibleMoves(view), 'moves'),
});

function askForReport(turn: Turn<RouterTypes>): void {
  turn.model.inStep = false;
  turn.model.isAsking = true;
  turn.command({ type: 'ReportFlow' });
}

function dispatch(turn: Turn<RouterTypes>): void {
  if (!turn.model.inStep) return;
  routeNewJobs(turn);
  while (turn.model.waiting.length > 0 && turn.decide());
  holdBlocked(turn);
}
