import { describe, expect, test } from 'vitest';
import { Actor } from '../../../controllers/core/actor.ts';
import { controllerWith } from '../../support/toy-twin.ts';

const actorOf = (chart, parts) =>
  new Actor({ name: 'a', controller: controllerWith(chart, parts), settings: { n: 3 } }, () => 0.5);
const said = ({ commands }) => commands.map(({ type }) => type).join(' ');

test.each([
  ['destructured', (turn) => turn],
  ['spread', (turn) => ({ ...turn })],
])('every member of a turn works when it is %s', (_, copy) => {
  const seen = [];
  const act = (turn) => {
    const { command, tell, decide, useSolver, random } = copy(turn);
    command({ type: `drew-${random()}` });
    tell('b', { type: 'Hello' });
    useSolver('last');
    decide();
    const { actor, nowMicros, model, settings, solver, priority, inStep } = copy(turn);
    seen.push(actor, nowMicros, model, settings, solver, priority(), inStep);
  };
  const output = actorOf(
    { entry: 'act' },
    {
      model: () => ({ tasks: [{ type: 'one' }, { type: 'two' }] }),
      actions: { act },
      candidates: (view) => copy(view).model.tasks,
      solvers: {
        first: (all) => all[0],
        last: Object.assign((all) => all.at(-1), { priority: () => 9 }),
      },
      defineTask: ({ command }, task) => command(task),
    },
  ).takeTurn(7, []);
  expect([said(output), output.notes]).toEqual([
    'drew-0.5 two',
    [{ to: 'b', note: { type: 'Hello' } }],
  ]);
  expect(seen).toEqual(['a', 7, { tasks: expect.any(Array) }, { n: 3 }, 'last', 9, true]);
});

describe('decideAll', () => {
  const queue = {
    model: () => ({ tasks: ['a', 'b', 'c'].map((type) => ({ type })) }),
    candidates: ({ model }) => model.tasks,
    guards: { hasTasks: ({ model }) => model.tasks.length > 0 },
    defineTask: ({ model, command }) => command(model.tasks.shift()),
  };
  const firstTurn = (actions, parts) =>
    said(
      actorOf({ always: { guard: 'hasTasks', actions } }, { ...queue, ...parts }).takeTurn(0, []),
    );

  test('does the work that `decide` leaves undone', () => {
    expect([firstTurn('decide'), firstTurn('decideAll')]).toEqual(['a', 'a b c']);
  });

  test('stops when the solver waits', () => {
    const solvers = { fussy: ([task]) => (task.type === 'c' ? null : task) };
    expect(firstTurn('decideAll', { solvers })).toBe('a b');
  });

  test('fails where a task stays a candidate', () => {
    expect(() => firstTurn('decideAll', { defineTask() {} })).toThrow('`defineTask` must record');
  });

  test("gives way to a controller's own action of that name", () => {
    const actions = { decideAll: ({ command }) => command({ type: 'mine' }) };
    expect(firstTurn('decideAll', { actions })).toBe('mine');
  });
});
