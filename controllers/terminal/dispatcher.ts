import { createMachine } from 'xstate';
import { SECOND } from '../../proto/time.ts';
import { defineController, type Turn } from '../core/define-controller.ts';
import { describeWait } from '../core/describe-wait.ts';
import { chargeFlat, topUp } from './charging.ts';
import { directTrucks } from './doors.ts';
import { feasibleJobs, startJob } from './jobs.ts';
import { maintain } from './maintain.ts';
import { createModel, type DispatcherTypes } from './model.ts';
import { solvers } from './solvers.ts';

const chart = createMachine({
  id: 'dispatcher',
  initial: 'resynchronising',
  states: {
    resynchronising: {
      description:
        'It has asked the plant for its whole state. Forklifts go on with what they have.',
      entry: 'askForReport',
      always: { guard: 'isInStep', target: 'running' },
    },
    running: {
      initial: 'deciding',
      on: { Refused: 'faulted', '*': '.deciding' },
      states: {
        deciding: {
          entry: 'dispatch',
          always: [
            { guard: 'isEmpty', target: 'idle' },
            { guard: 'trucksAreQueuing', target: 'congested' },
            { guard: 'hasNoHands', target: 'shortHanded' },
            { guard: 'inboundHasEnded', target: 'draining' },
            { target: 'working' },
          ],
        },
        idle: {},
        working: {},
        congested: {
          description: 'Inbound trucks wait in the yard, as every unloading door is taken.',
        },
        shortHanded: { description: 'No forklift or no worker is free.' },
        draining: {
          description: 'The last inbound truck has come, so outbound ones need not be full.',
        },
      },
    },
    faulted: {
      description: 'The plant refused a command, so the model is wrong and not safe to act on.',
      after: { retryPeriod: 'resynchronising' },
    },
  },
});

/** Brings trucks to docks and sends them off, and gives forklifts their pallets and their charge. */
export const terminalDispatcher = defineController<DispatcherTypes>({
  chart,
  model: createModel,
  maintain,
  guards: {
    isInStep: ({ model }) => model.inStep,
    isEmpty: ({ model }) => model.backlog === 0,
    trucksAreQueuing: ({ model }) => model.inboundQueue.length > 0,
    hasNoHands: ({ model }) => model.ready.length === 0 || model.freeWorkers === 0,
    inboundHasEnded: ({ model }) => model.inboundEnded,
  },
  delaysMicros: { retryPeriod: () => 10 * SECOND },
  actions: { dispatch, askForReport },
  candidates: feasibleJobs,
  solvers,
  gauges: {
    backlog: ({ model }) => model.backlog,
    waitingTrucks: ({ model }) => model.inboundQueue.length,
  },
  defineTask: startJob,
  reliable: true,
  waitsFor: (view) => describeWait(view.model, () => feasibleJobs(view), 'jobs'),
});

function askForReport(turn: Turn<DispatcherTypes>): void {
  turn.model.inStep = false;
  turn.command({ type: 'ReportTerminal' });
}

function dispatch(turn: Turn<DispatcherTypes>): void {
  if (!turn.model.inStep) return;
  directTrucks(turn);
  chargeFlat(turn);
  while (turn.decide());
  topUp(turn);
}
