import { describe, expect, test } from 'vitest';
import { assign } from 'xstate';
import { Actor } from '../../../controllers/core/actor.ts';
import { defineChart, defineController } from '../../../controllers/index.ts';
import { controller as tutorial } from '../../../examples/filler/controller.ts';
import filler from '../../../examples/filler/twin.ts';
import { fuzz, isolate } from '../../../services/testing/index.ts';

const LOOK = { type: 'Look' };
const fill = (bottle) => ({ type: 'Fill', bottle });
const arrived = (bottle) => ({ type: 'Arrived', bottle });
const seen = (...waiting) => ({ type: 'Seen', waiting, isFilling: false });
const refused = (reason = 'no') => ({ type: 'Refused', command: fill(1), reason });

/** The tutorial's controller, whose chart knows nothing of faults, with `resynchronise`. */
function recovering(options = {}, parts = {}) {
  return defineController({
    ...tutorial,
    maintain: {
      ...tutorial.maintain,
      Seen: (model, { waiting, isFilling }) =>
        Object.assign(model, { waiting: [...waiting], isFilling }),
    },
    resynchronise: { ask: ({ command }) => command(LOOK), report: 'Seen', ...options },
    ...parts,
  });
}

function running(options, parts) {
  const line = isolate(recovering(options, parts), null);
  line.send(seen());
  return line;
}

/** Refuses a command, and returns the whole seconds until the controller asks for a report. */
function secondsToAsk(line, reason) {
  line.send(refused(reason));
  let seconds = 1;
  while (line.wait(1).length === 0) if (++seconds > 100) return 'never';
  line.send(seen());
  return seconds;
}

test('a chart that knows nothing of faults passes fuzzing, which it fails without the part', async () => {
  const faults = ['crash', 'drop', 'duplicate', 'delay', 'reorder'];
  const report = await fuzz(filler, { controllers: { line: recovering() }, faults, runs: 100 });
  expect(report).toMatchObject({ status: 'passed', runs: 100 });
  const reliable = { ...tutorial, reliable: true };
  await expect(fuzz(filler, { controllers: { line: reliable }, faults })).rejects.toThrow();
});

test('a start asks once, and passes over all news until the report', () => {
  const line = isolate(recovering(), null);
  line.send({ type: 'Restarted' }, arrived(7));
  expect([line.state, line.commands(), line.model.waiting]).toEqual([
    'resynchronising',
    [LOOK],
    [],
  ]);
  expect(line.send(seen(7), arrived(8))).toEqual([fill(7)]);
  expect([line.state, line.model.waiting]).toEqual(['running.filling', [8]]);
});

test('with `atStart: false`, only Restarted asks', () => {
  const line = isolate(recovering({ atStart: false }), null);
  expect([line.state, line.commands()]).toEqual(['running.idle', []]);
  expect(line.send({ type: 'Restarted' })).toEqual([LOOK]);
});

test('news that comes in one mail with a refusal starts nothing', () => {
  const line = running();
  expect([line.send(arrived(1), refused()), line.state]).toEqual([[], 'faulted']);
});

describe('repeated refusals', () => {
  test('double the wait up to a minute, and the tenth ends the asking', () => {
    const line = running();
    const waits = Array.from({ length: 10 }, () => secondsToAsk(line));
    expect(waits).toEqual([1, 2, 4, 8, 16, 32, 60, 60, 60, 'never']);
  });

  test('count anew after another reason, and after progress', () => {
    const line = running({ progressOn: ['Filled'], retryMicros: (refusals) => refusals * 1e6 });
    const waits = ['a', 'a', 'b', 'b'].map((reason) => secondsToAsk(line, reason));
    for (const news of [arrived(1), { type: 'Filled', bottle: 1 }]) {
      line.send(news);
      waits.push(secondsToAsk(line, 'b'));
    }
    expect(waits).toEqual([1, 2, 1, 2, 3, 1]);
  });

  test('in one mail count as one', () => {
    const line = running({ maxRefusals: 2 });
    line.send(refused(), refused(), refused());
    expect(line.wait(1)).toEqual([LOOK]);
  });
});

test('a message of `outOfStepOn` asks at once, even on the heels of a report', () => {
  const line = running({ outOfStepOn: ['Jolted'] });
  expect(line.send({ type: 'Jolted' })).toEqual([LOOK]);
  expect(line.send({ type: 'Jolted' })).toEqual([]);
  expect(line.send(seen(1), { type: 'Jolted' })).toEqual([LOOK]);
  expect(line.send(seen(1))).toEqual([fill(1)]);
});

test('`isAnswer` ignores a stale report, and `alwaysMaintain` keeps a maintainer at work', () => {
  const options = { isAnswer: (_, report) => !report.isStale, alwaysMaintain: ['Arrived'] };
  const line = isolate(recovering(options), null);
  line.send(arrived(3), { ...seen(1), isStale: true });
  expect([line.state, line.model.waiting]).toEqual(['resynchronising', [3]]);
});

test('an actor says what it waits for, and remembers that through a restore', () => {
  const controller = recovering({}, { waitsFor: () => 'a bottle' });
  const newActor = () => new Actor({ name: 'line', controller, setup: null }, () => 0);
  const actor = newActor();
  const waits = [[], [seen()], [refused('jammed')]].map((mail) => {
    actor.takeTurn(0, mail);
    const restored = newActor();
    restored.restore(structuredClone(actor.persist()));
    return restored.waitsFor;
  });
  expect(waits).toEqual(['a report', 'a bottle', 'help, as the plant refused its Fill: jammed']);
});

describe('the chart within `running`', () => {
  test('keeps its context and its targets by id, and cannot hide a refusal behind *', () => {
    const chart = defineChart({
      id: 'line',
      context: { count: 0 },
      initial: 'a',
      states: {
        a: { on: { Go: { target: '#line.b', actions: assign({ count: 1 }) } } },
        b: { on: { '*': { guard: ({ context }) => context.count === 1, target: 'a' } } },
      },
    });
    const line = running({}, { chart });
    const mail = [{ type: 'Go' }, { type: 'Other' }, { type: 'Go' }, refused()];
    const states = mail.map((message) => (line.send(message), line.state));
    expect(states).toEqual(['running.b', 'running.a', 'running.b', 'faulted']);
  });

  test('may act on a refusal, and still leaves for `faulted`', () => {
    const chart = defineChart({ on: { Refused: { guard: 'isJam', actions: 'alarm' } } });
    const guards = { isJam: (_, { reason }) => reason === 'jam' };
    const actions = { alarm: ({ command }) => command({ type: 'Alarm' }) };
    const outcomes = ['jam', 'other'].map((reason) => {
      const line = running({}, { chart, guards, actions });
      return [line.send(refused(reason)).length, line.state];
    });
    expect(outcomes).toEqual([
      [1, 'faulted'],
      [0, 'faulted'],
    ]);
  });

  test('is not nested twice when the controller is defined again', () => {
    expect(running({}, { chart: recovering().chart }).state).toBe('running.idle');
  });
});

test('with `ownStates` the chart stays as written, and decides nothing out of step', () => {
  const chart = defineChart({
    on: { Go: { actions: 'decide' }, Ask: { actions: 'askForReport' } },
  });
  const line = isolate(recovering({ ownStates: true, atStart: false }, { chart }), null);
  expect(line.send(arrived(1), { type: 'Ask' }, { type: 'Go' })).toEqual([LOOK]);
  expect([line.send(seen(1), { type: 'Go' }), line.state]).toEqual([[fill(1)], '(root)']);
});

test.each([
  ['needs a function `ask`', { ask: undefined }, {}],
  ['`maintain` needs a function Sen', { report: 'Sen' }, {}],
  ['Give yours as `ask`', {}, { actions: { askForReport() {} } }],
  [
    'cannot have a target for Refused',
    {},
    { chart: defineChart({ initial: 'a', states: { a: { on: { Refused: 'a' } } } }) },
  ],
])('is refused on load: %s', (complaint, options, parts) => {
  expect(() => recovering(options, parts)).toThrow(complaint);
});
