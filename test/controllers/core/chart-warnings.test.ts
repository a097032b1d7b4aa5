import { readFileSync } from 'node:fs';
import protobuf from 'protobufjs';
import { describe, expect, test } from 'vitest';
import { assign, enqueueActions, raise } from 'xstate';
import { chartWarnings } from '../../../controllers/core/chart-warnings.ts';
import * as bundled from '../../../controllers/index.ts';
import { controller as filler } from '../../../examples/filler/controller.ts';
import { controllerWith } from '../../support/toy-twin.ts';

const nothing = () => {};
const on = (...events) => ({ id: 'c', on: Object.fromEntries(events.map((type) => [type, {}])) });
const maintaining = (...types) => ({
  maintain: Object.fromEntries(types.map((type) => [type, nothing])),
});

describe('where the messages are known', () => {
  const warningsOf = (chart, parts) =>
    chartWarnings(controllerWith(chart, parts), ['Arrived', 'Filled']);

  test('an event that is none of them is named with its state', () => {
    expect(warningsOf(on('Arived', 'Exploded', 'Filled'))).toEqual([
      'In state "c": the event "Arived" is no known message. Did you mean "Arrived"?',
      'In state "c": the event "Exploded" is no known message.',
    ]);
  });

  test('so is a key of `maintain`, and a message of `resynchronise`', () => {
    const resynchronise = { ask: nothing, report: 'Filled', progressOn: ['Filed'] };
    expect(warningsOf({}, { ...maintaining('Filled', 'arrived'), resynchronise })).toEqual([
      '`maintain` has "arrived", which is no known message. Did you mean "Arrived"?',
      '`resynchronise` has "Filed", which is no known message. Did you mean "Filled"?',
    ]);
  });

  test.each([
    ['built in', on('Refused', 'Restarted', '*', 'door.*')],
    ['a timer', { after: { 5: {} } }],
    ['raised', { ...on('Tick'), entry: raise({ type: 'Tick' }) }],
    ['perhaps raised by a function', { ...on('Tick'), entry: raise(() => ({ type: 'Tick' })) }],
    ['perhaps enqueued', { ...on('Tick'), entry: enqueueActions(nothing) }],
  ])('an event that is %s is right', (_, chart) => {
    expect(warningsOf(chart)).toEqual([]);
  });

  test.each([
    ['hubController', 'hub'],
    ['cellController', 'hub'],
    ['robotController', 'hub'],
    ['factoryDispatcher', 'factory'],
    ['terminalDispatcher', 'terminal'],
    ['flowRouter', 'flow'],
  ])('%s gives no warning', (name, kind) => {
    const { root } = protobuf.parse(readFileSync(`proto/twinyard/v1/${kind}.proto`, 'utf8'));
    const messages = root
      .lookup('twinyard.v1')
      .nestedArray.filter((type) => /^[A-Z][a-z]+(Observation|Note)$/.test(type.name))
      .flatMap((union) => union.fieldsArray.map(({ type }) => type));
    expect([chartWarnings(bundled[name], messages), chartWarnings(bundled[name])]).toEqual([
      [],
      [],
    ]);
  });
});

describe('where the messages are not known', () => {
  const warningsOf = (event, maintained) =>
    chartWarnings(controllerWith(on(event), maintaining(maintained)));

  test.each([
    ['Arived', 'Arrived'],
    ['Arrrived', 'Arrived'],
    ['Arirved', 'Arrived'],
    ['arrived', 'Arrived'],
    ['Refsued', 'Refused'],
  ])('%s is a slip for %s', (event, meant) => {
    expect(warningsOf(event, 'Arrived')).toEqual([expect.stringContaining(`mean "${meant}"?`)]);
  });

  test.each([
    ['Jammed', 'Arrived'],
    ['Picked', 'Packed'],
    ['Unloaded', 'Loaded'],
    ['Started', 'Stopped'],
    ['Place', 'Placed'],
    ['Door1Opened', 'Door12Opened'],
  ])('%s beside %s may be a message without a maintainer', (event, maintained) => {
    expect(warningsOf(event, maintained)).toEqual([]);
  });

  test('a maintainer may be a slip for a built-in message', () => {
    expect(warningsOf('Go', 'Restartd')).toEqual([expect.stringContaining('mean "Restarted"?')]);
  });
});

describe('an `always` that decides', () => {
  const warningsOf = (always, parts) =>
    chartWarnings(
      controllerWith(
        { id: 'c', initial: 'a', states: { a: { always: { guard: 'may', ...always } }, b: {} } },
        { guards: { may: () => false }, ...parts },
      ),
    );

  test.each([{ actions: 'decide' }, { actions: { type: 'decide' }, target: 'a' }])(
    'and stays in its state is a trap: %j',
    (always) => {
      expect(warningsOf(always)).toEqual([expect.stringMatching(/"c\.a".*Use `decideAll`/)]);
    },
  );

  test.each([
    ['leaves its state', { actions: 'decide', target: 'b' }],
    ['changes the context', { actions: ['decide', assign({})] }],
    ['decides all', { actions: 'decideAll' }],
    ['has a `decide` of its own', { actions: 'decide' }, { actions: { decide: nothing } }],
  ])('and %s is none', (_, always, parts) => {
    expect(warningsOf(always, parts)).toEqual([]);
  });

  test("in the tutorial's controller is none", () => {
    expect(chartWarnings(filler)).toEqual([]);
  });
});
