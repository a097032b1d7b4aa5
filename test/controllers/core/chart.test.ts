import { describe, expect, test } from 'vitest';
import { assign, createMachine, enqueueActions, log, raise, sendTo, spawnChild } from 'xstate';
import { Actor } from '../../../controllers/core/actor.ts';
import { defineController } from '../../../controllers/index.ts';
import { controllerWith } from '../../support/toy-twin.ts';

const say = (text) => (turn) => turn.command({ type: text });
const said = ({ commands }) => commands.map(({ type }) => type).join(' ');
const fired = (serial) => ({ type: 'TimerFired', serial });

describe.each([
  ['the fastest stepper', false],
  ['the interpreter', true],
])('%s', (_, interpret) => {
  const actorOf = (chart, parts = {}) =>
    new Actor({ name: 'a', controller: controllerWith(chart, parts) }, () => 0, interpret);

  const blinker = {
    initial: 'off',
    states: { off: { after: { 1.5: 'on' }, on: { Hold: 'held' } }, on: {}, held: {} },
  };

  test('hands `after` to the runtime as data, in microseconds', () => {
    const actor = actorOf(blinker);
    expect(actor.takeTurn(0, []).timers).toEqual([
      { serial: 1, delayMicros: 1500, name: 'after 1.5 ms' },
    ]);
    actor.takeTurn(1500, [fired(1)]);
    expect(actor.state).toBe('on');
  });

  test('cancels a timer on leaving its state, even one that is in the same batch', () => {
    const actor = actorOf({ ...blinker, on: { '*': '.on' } });
    actor.takeTurn(0, []);
    expect(actor.takeTurn(1500, [{ type: 'Hold' }, fired(1)]).timers).toEqual([{ serial: 1 }]);
    expect(actor.state).toBe('held');
  });

  test('keeps pending timers through a restore', () => {
    const [first, second] = [actorOf(blinker), actorOf(blinker)];
    first.takeTurn(0, []);
    second.restore(structuredClone(first.persist()));
    expect(second.takeTurn(1500, [fired(1)]).timers).toEqual([]);
    expect(second.state).toBe('on');
  });

  test('takes a raise without a delay once, and starts no timer for it', () => {
    const chart = { on: { Go: { actions: raise({ type: 'Next' }) }, Next: { actions: 'next' } } };
    const output = actorOf(chart, { actions: { next: say('next') } }).takeTurn(0, [{ type: 'Go' }]);
    expect([said(output), output.timers]).toEqual(['next', []]);
  });

  test.each([-1, NaN, undefined])('fails on a delay of %s', (micros) => {
    const chart = { initial: 'a', states: { a: { after: { wait: 'a' } } } };
    const actor = actorOf(chart, { delaysMicros: { wait: () => micros } });
    expect(() => actor.takeTurn(0, [])).toThrow('must be zero or more');
  });

  test('ignores events once the chart has finished', () => {
    const chart = { initial: 'a', on: { Go: { actions: 'go' } }, states: { a: { type: 'final' } } };
    const actor = actorOf(chart, { actions: { go: say('go') } });
    expect(said(actor.takeTurn(0, [{ type: 'Go' }]))).toBe('');
  });

  test('fails on states that never settle', () => {
    const states = { a: { on: { Go: 'b' } }, b: { always: 'c' }, c: { always: 'b' } };
    expect(() => actorOf({ initial: 'a', states }).takeTurn(0, [{ type: 'Go' }])).toThrow(
      'Infinite loop',
    );
  });

  test('throws an error of the first transition like any other', () => {
    const entry = () => {
      throw new Error('boom');
    };
    expect(() => actorOf({ entry }).takeTurn(0, [])).toThrow('boom');
  });

  test('makes the context once', () => {
    let made = 0;
    const chart = { context: () => ({ n: made++ }), on: { Go: { actions: assign({ n: 5 }) } } };
    actorOf(chart).takeTurn(0, [{ type: 'Go' }, { type: 'Go' }]);
    expect(made).toBe(1);
  });

  test('runs regions in the same order after a restore', () => {
    const region = (name, event) => ({
      initial: 'rest',
      states: {
        rest: { on: { [event]: 'armed' } },
        armed: {
          always: { guard: ({ event }) => event.type === 'Go', target: 'rest', actions: name },
        },
      },
    });
    const chart = { type: 'parallel', states: { x: region('x', 'X'), y: region('y', 'Y') } };
    const parts = { actions: { x: say('x'), y: say('y') } };
    const [live, restored] = [actorOf(chart, parts), actorOf(chart, parts)];
    live.takeTurn(0, [{ type: 'Y' }, { type: 'X' }]);
    restored.restore(structuredClone(live.persist()));
    expect(live.state).toBe('x.armed, y.armed');
    const [ofLive, ofRestored] = [live, restored].map((a) => said(a.takeTurn(1, [{ type: 'Go' }])));
    expect([ofLive.length, ofRestored]).toEqual([3, ofLive]);
  });

  test('folds the whole batch into the model before the chart sees any of it', () => {
    const actor = actorOf(
      { on: { Add: { actions: 'report' } } },
      {
        model: () => ({ count: 0 }),
        maintain: { Add: (model) => model.count++ },
        actions: { report: (turn) => turn.command({ type: String(turn.model.count) }) },
      },
    );
    expect(said(actor.takeTurn(0, [{ type: 'Add' }, { type: 'Add' }]))).toBe('2 2');
  });

  test('switches solver in mid-run', () => {
    const actor = actorOf(
      { on: { Go: { actions: 'decide' }, Switch: { actions: 'switch' } } },
      {
        candidates: () => [{ type: 'one' }, { type: 'two' }],
        solvers: { first: (all) => all[0], last: (all) => all.at(-1) },
        actions: { switch: (turn) => turn.useSolver('last') },
      },
    );
    const mail = ['Go', 'Switch', 'Go'].map((type) => ({ type }));
    expect(said(actor.takeTurn(0, mail))).toBe('one two');
  });

  test.each([
    ['an object of its own', (all) => ({ ...all[0] })],
    ['undefined', () => {}],
    ['a solver cannot be async', async (all) => all[0]],
  ])('fails on a solver that returns %s', (complaint, solver) => {
    const parts = { candidates: () => [{ type: 'one' }], solvers: { solver } };
    expect(() => actorOf({ entry: 'decide' }, parts).takeTurn(0, [])).toThrow(complaint);
  });

  test('fails on an unknown name that shows only at run time', () => {
    const entry = enqueueActions(({ enqueue }) => enqueue.raise({ type: 'X' }, { delay: 'soon' }));
    expect(() => actorOf({ entry }).takeTurn(0, [])).toThrow('The delay "soon" is not implemented');
  });
});

describe('a controller is refused on load', () => {
  test.each([
    ['The action "missing" is not implemented', { entry: 'missing' }],
    ['The guard "missing" is not implemented', { on: { X: { guard: 'missing' } } }],
    ['The delay "missing" is not implemented', { after: { missing: {} } }],
    ['A delay must be zero or more', { after: { '-5': {} } }],
    ['cannot use invoke', { invoke: { src: createMachine({}) } }],
    ['cannot use sendTo', { entry: sendTo('other', { type: 'X' }) }],
    ['cannot use spawnChild', { entry: spawnChild(createMachine({})) }],
    ['cannot use log', { entry: log() }],
  ])('%s', (complaint, state) => {
    const chart = { id: 'c', initial: 's', states: { s: state } };
    expect(() => controllerWith(chart)).toThrow(new RegExp(`In state "c.s": .*${complaint}`));
  });

  test('for a chart that is no machine', () => {
    expect(() => defineController({ ...controllerWith({}), chart: {} })).toThrow('createMachine');
  });
});
