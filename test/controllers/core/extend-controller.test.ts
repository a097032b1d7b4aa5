import { describe, expect, test } from 'vitest';
import { cellController, extendController, flowRouter, key } from '../../../controllers/index.ts';
import { isolate, simulate } from '../../../services/testing/index.ts';
import { controllerWith } from '../../support/toy-twin.ts';

const say = (type) => (turn) => turn.command({ type });
const said = (commands) => commands.map(({ type }) => type).join(' ');
const GO = { type: 'Go' };

const base = controllerWith(
  {
    initial: 'a',
    states: { a: { on: { Go: 'b' } }, b: { entry: 'greet', on: { Go: { actions: 'decide' } } } },
  },
  {
    model: () => ({ goes: 0 }),
    maintain: { Go: (model) => model.goes++ },
    actions: { greet: say('hello') },
    candidates: () => [{ type: 'one' }, { type: 'two' }],
    settings: { old: key.count({ default: 1 }) },
  },
);
const extended = (extension) => isolate(extendController(base, extension), null);

test('a replaced action can call the original, and the base stays as it was', () => {
  const greet = (turn, event) => (base.actions.greet(turn, event), say('there')(turn));
  expect(said(extended({ actions: { greet } }).send(GO))).toBe('hello there');
  expect(said(isolate(base, null).send(GO))).toBe('hello');
});

test('an added transition is tried first, and the original is taken when its guard fails', () => {
  const states = { a: { on: { Go: { guard: 'isUrgent', target: 'c' } } }, c: {} };
  const reached = [true, false].map((isUrgent) => {
    const actor = extended({ guards: { isUrgent: () => isUrgent }, chart: { states } });
    actor.send(GO);
    return actor.state;
  });
  expect(reached).toEqual(['c', 'b']);
});

test('an added entry action runs after the original', () => {
  const actor = extended({
    actions: { wave: say('wave') },
    chart: { states: { b: { entry: 'wave' } } },
  });
  expect(said(actor.send(GO))).toBe('hello wave');
});

test('maintainers run after those of the base, and extensions stack', () => {
  const first = extendController(base, {
    ownModel: () => ({ seen: [] }),
    maintain: { Go: (model) => model.own.seen.push(model.goes) },
  });
  const actor = isolate(extendController(first, { ownModel: () => ({ more: true }) }), null);
  actor.send(GO, GO);
  expect(actor.model).toEqual({ goes: 2, own: { seen: [1, 2], more: true } });
});

test('a new solver becomes the default, and settings and gauges are added', () => {
  const extension = {
    solvers: { last: (all) => all.at(-1) },
    settings: { fresh: key.flag({ default: true }) },
    gauges: { goes: ({ model }) => model.goes },
  };
  expect(said(extended(extension).send(GO, GO))).toBe('hello two');
  const { solvers, settings, gauges } = extendController(base, extension);
  expect([solvers, settings, gauges].map(Object.keys)).toEqual([
    ['last', 'first'],
    ['old', 'fresh'],
    ['goes'],
  ]);
});

test('a replaced solver keeps its place', () => {
  const { solvers } = extendController(cellController, { solvers: { 'look-ahead': () => null } });
  expect(Object.keys(solvers)).toEqual(Object.keys(cellController.solvers));
});

test.each([
  ['An extension has no part "gaurds". Did you mean "guards"?', { gaurds: {} }],
  [
    'Did you mean "running.holding"?',
    { chart: { states: { running: { states: { holdin: {} } } } } },
  ],
  ['The action "shout" is not implemented', { chart: { states: { faulted: { entry: 'shout' } } } }],
])('is refused on load: %s', (complaint, extension) => {
  expect(() => extendController(flowRouter, extension)).toThrow(complaint);
});

describe('a bundled controller', () => {
  test('takes another wait after a refusal', () => {
    const patient = extendController(flowRouter, { delaysMicros: { retryPeriod: () => 5e6 } });
    const router = isolate(patient, { routes: [], merges: [], losing: [] });
    router.send({ type: 'FlowReport', links: [], inlets: [], waiting: [] });
    router.send({ type: 'Refused', command: { type: 'MoveJob' }, reason: 'no' });
    expect([said(router.wait(4)), said(router.wait(1))]).toEqual(['', 'ReportFlow']);
  });

  test("keeps an extension's model through a report, and gives the digest of the original", async () => {
    const cell = extendController(cellController, {
      ownModel: () => ({ moves: 0 }),
      maintain: { ToteMoved: ({ own }) => own.moves++ },
    });
    const faults = [{ type: 'crash', target: 'hub', at: '5min' }];
    const plain = (await simulate('cell', { faults })).run();
    const counting = (
      await simulate('cell', { faults, controllers: { cell }, strict: true })
    ).run();
    expect(counting.transcript()).toBe(plain.transcript());
    expect(counting.transcript()).toContain('CellReport');
    // The move that ends while the cell waits for its report may go uncounted.
    expect(counting.actor('cell-1').model.own.moves).toBeGreaterThanOrEqual(95);
  });
});
