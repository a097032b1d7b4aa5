import { defineController, minBy, type Restarted } from 'twinyard/controller';
import { createMachine } from 'xstate';
import type { Command, Observation } from './messages.ts';

interface Line {
  setup: null;
  model: { waiting: number[]; isFilling: boolean };
  message: Observation | Restarted;
  command: Command;
  note: never;
  subject: undefined;
  candidate: { bottle: number };
}

export const controller = defineController<Line>({
  chart: createMachine({
    initial: 'idle',
    states: {
      idle: { always: { guard: 'bottleWaits', target: 'filling', actions: 'decide' } },
      filling: { always: { guard: 'nozzleIsFree', target: 'idle' } },
    },
  }),
  model: () => ({ waiting: [], isFilling: false }),
  maintain: {
    Arrived: (model, { bottle }) => model.waiting.push(bottle),
    Filled: (model) => (model.isFilling = false),
  },
  guards: {
    bottleWaits: ({ model }) => model.waiting.length > 0,
    nozzleIsFree: ({ model }) => !model.isFilling,
  },
  candidates: ({ model }) => model.waiting.map((bottle) => ({ bottle })),
  solvers: { oldest: (candidates) => minBy(candidates, ({ bottle }) => bottle) },
  defineTask(turn, { bottle }) {
    const { model } = turn;
    model.waiting = model.waiting.filter((other) => other !== bottle);
    model.isFilling = true;
    turn.command({ type: 'Fill', bottle });
  },
});
