import { expect, test } from 'vitest';
import { initProject, npmTest } from '../support/project.ts';

const PRELUDE = [
  "import { cellController, defineChart, defineController, extendController, hubController, key, terminalDispatcher } from 'twinyard/controller';",
  "import { assign, raise } from 'xstate';",
  "import type { Command, Observation } from './messages.ts';",
  'interface Line { setup: null; model: object; message: Observation; command: Command; note: never; subject: undefined; candidate: never }',
  "interface Names { guard: 'isFull'; action: 'fill'; delay: 'pause'; event: { type: 'Tick' }; context: { count: number } }",
  'const parts = { chart: defineChart<Line>({}), model: () => ({}) };',
];

const CORRECT = [
  "defineChart<Line>({ on: { Arrived: { guard: 'any', actions: 'any' }, Refused: {}, Restarted: {}, '*': {} }, after: { any: {}, 5: {} } })",
  'defineChart<Line>({ on: { Arrived: { guard: ({ event }) => event.bottle > 1 } } })',
  "defineChart<Line, Names>({ context: { count: 0 }, entry: ['fill', 'decideAll', raise({ type: 'Tick' }, { delay: 'pause' })], on: { Tick: { guard: 'isFull', actions: assign({ count: ({ context }) => context.count + 1 }) } } })",
  "defineController<Line>({ ...parts, resynchronise: { ask: ({ command }) => command({ type: 'Look' }), report: 'Seen' } })",
  'extendController(hubController, { actions: { dispatch: (turn, event) => hubController.actions.dispatch(turn, event) } })',
  "extendController(hubController, { solvers: { big: (visits, context) => hubController.solvers['best-match'](visits.filter(({ totes }) => totes > 1), context) } })",
  'extendController(cellController, { ownModel: ({ layout }) => ({ ids: [layout.id] }), maintain: { ToteMoved: ({ own }, { tote }) => own.ids.push(tote) } })',
  'extendController(cellController, { candidates: (view, subject) => cellController.candidates(view, subject).filter(({ tote }) => tote.id) })',
  "extendController(terminalDispatcher, { settings: { limit: key.count() }, ownModel: ({ destinations }) => ({ n: destinations.length }), guards: { isBusy: (view) => terminalDispatcher.gauges.backlog(view) > view.settings.limit + view.model.own.n }, chart: { states: { running: { on: { TruckLeft: { guard: 'isBusy', actions: 'dispatch' } } } } } })",
  "extendController(extendController(cellController, { ownModel: () => ({ a: 1 }), guards: { first: () => true } }), { ownModel: () => ({ b: 1 }), gauges: { sum: ({ model }) => model.own.a + model.own.b }, chart: { always: { guard: 'first' } } })",
];

const MISTAKES = [
  'defineChart<Line>({ on: { Arived: {} } })',
  "defineChart<Line>({ initial: 'a', states: { a: { on: { Arrived: 'a', Filed: 'a' } } } })",
  "defineChart<Line>({ entry: raise({ type: 'Tick' }) })",
  "defineChart<Line, { guard: 'isFull' }>({ always: { guard: 'isFul' } })",
  "defineChart<Line, { action: 'fill' }>({ entry: 'fil' })",
  "defineChart<Line, { delay: 'pause' }>({ after: { paws: {} } })",
  'defineChart<Line, Names>({})',
  "defineController<Line>({ ...parts, resynchronise: { ask() {}, report: 'Sen' } })",
  'hubController.actions.dispach',
  'extendController(hubController, { guards: { isBusy: ({ model }) => model.stacks.size > 0 } })',
  'extendController(hubController, { maintain: { RackArived() {} } })',
  "extendController(hubController, { actions: { go: ({ command }) => command({ type: 'MoveJob' }) } })",
  "extendController(cellController, { guards: { isTired: () => true }, chart: { always: { guard: 'isTird' } } })",
  'extendController(cellController, { chart: { states: { working: { on: { ToteMovd: {} } } } } })',
  'extendController(cellController, { ownModel: () => ({ moves: 0 }), gauges: { moves: ({ model }) => model.own.movs } })',
  'extendController(cellController, { settings: { rest: key.duration() }, delaysMicros: { rest: ({ settings }) => settings.rst } })',
];

test('the compiler rejects each slip in a chart or an extension, and nothing else', () => {
  const statements = [...CORRECT, ...MISTAKES].map((line) => `void (${line});`);
  const code = [...PRELUDE, ...statements].join('\n');
  const { output } = npmTest(initProject('filler', { 'slips.ts': code }));
  const lines = [...output.matchAll(/^(\S+)\((\d+),\d+\): error/gm)].map(
    ([, file, line]) => `${file}:${line}`,
  );
  expect([...new Set(lines)], output).toEqual(
    MISTAKES.map((_, index) => `slips.ts:${PRELUDE.length + CORRECT.length + index + 1}`),
  );
});
