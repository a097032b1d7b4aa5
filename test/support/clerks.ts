/** A twin whose actors do as their mail tells them, for holding a link to its contract. */
import { defineTwin } from 'twinyard';
import { defineController } from 'twinyard/controller';
import { definePlant } from 'twinyard/plant';
import { createMachine } from 'xstate';

const clerk = defineController({
  chart: createMachine({
    initial: 'awake',
    on: {
      Add: { actions: 'report' },
      Draw: { actions: 'decide' },
      Forward: { actions: 'forward' },
      Throw: { actions: 'complain' },
      Echo: { actions: 'echo' },
      Refused: { actions: 'echo' },
      Restarted: { actions: 'echo' },
    },
    states: {
      awake: { on: { Sleep: 'asleep' } },
      asleep: { on: { Wake: 'awake' }, after: { 2000: { target: 'awake', actions: 'report' } } },
    },
  }),
  model: ({ sum }) => ({ sum }),
  maintain: { Add: (model, { amount }) => (model.sum += amount) },
  actions: {
    report: (turn) => turn.command({ type: 'Sum', sum: turn.model.sum, at: turn.nowMicros }),
    forward: (turn, { to }) => turn.tell(to, { type: 'Add', amount: turn.model.sum }),
    echo: (turn, heard) => turn.command({ type: 'Heard', heard }),
    complain(turn) {
      throw new Error(`${turn.actor} has had enough`);
    },
  },
  candidates: () => [{ type: 'Drew' }],
  solvers: { any: ([drew], { random }) => Object.assign(drew, { number: random() }) },
  defineTask: (turn, command) => turn.command(command),
  waitsFor: ({ model }) => `more than ${model.sum}`,
});

export default defineTwin({
  name: 'clerks',
  plant: definePlant({ start: () => ({}), commands: {}, events: {}, workLeft: () => 1 }),
  config: {},
  controllers: { clerk },
  actors: () =>
    ['ann', 'b.*>', 'cy'].map((name, n) => ({ name, role: 'clerk', setup: { sum: 100 * n } })),
});
