import { describe, expect, test } from 'vitest';
import { bake, controllerWith, runToy } from '../../support/toy-twin.ts';

/** Runs `start` in its first turn and `each` for every message. */
function reacting(start, each = () => {}, parts = {}) {
  const chart = {
    initial: 'on',
    states: { on: { entry: 'start', on: { '*': { actions: 'each' } } } },
  };
  return controllerWith(chart, { actions: { start, each }, ...parts });
}
const ping = (turn, to) => turn.tell(to, { type: 'Ping', from: turn.actor });

describe('an instant runs in rounds', () => {
  test('an actor learns of all that ended at an instant before it acts', () => {
    const seen = [];
    const baker = reacting(
      (turn) => ['x', 'y'].forEach((oven) => bake(turn, oven, 5)),
      (turn) => seen.push([turn.nowMicros, turn.model.baked]),
      { model: () => ({ baked: 0 }), maintain: { Baked: (model) => model.baked++ } },
    );
    expect(runToy(2, { baker })).toMatchObject({ status: 'completed', timeMicros: 5e6 });
    expect(seen[0]).toEqual([5e6, 2]);
  });

  test('outputs apply in actor order, whoever got mail first', () => {
    const refused = [];
    const rival = reacting(
      () => {},
      (turn, { type }) => {
        if (type === 'Ping') bake(turn, 'x', 1);
        if (type === 'Refused') refused.push(turn.actor);
      },
    );
    const starter = reacting((turn) => ['second', 'first'].forEach((to) => ping(turn, to)));
    runToy(1, { first: rival, second: rival, starter });
    expect(refused).toEqual(['second']);
  });
});

describe("timers run in the run's time", () => {
  const patient = controllerWith(
    {
      initial: 'a',
      states: { a: { after: { 2000: 'b' } }, b: { after: { 500: 'c' } }, c: { entry: 'bake' } },
    },
    { actions: { bake: (turn) => bake(turn, 'x', 1) } },
  );

  test('one after another', () => {
    expect(runToy(1, { patient }).timeMicros).toBe(3.5e6);
  });

  test('up to and including the time to stop', () => {
    const until = (untilMicros) => runToy(1, { patient }, { untilMicros });
    expect(until(3.4e6)).toMatchObject({ status: 'stopped', timeMicros: 3.4e6 });
    expect(until(3.5e6).status).toBe('completed');
  });
});

describe('a run fails', () => {
  test('when it stalls, and says who waits for what', () => {
    const baker = reacting(
      (turn) => ['x', 'x'].forEach((oven) => bake(turn, oven, 65)),
      undefined,
      {
        waitsFor: () => 'flour',
      },
    );
    const { status, failure } = runToy(3, { baker, bystander: controllerWith({}) });
    expect(status).toBe('failed');
    expect(failure).toMatchObject({ kind: 'stall', timeSeconds: 65, actors: ['baker'] });
    expect(failure.message).toMatch(
      /00:01:05[^]*baker \(on\) waits for flour[^]*2 loaves[^]*x is busy/,
    );
  });

  test('when only a polling timer is left', () => {
    const states = { polling: { after: { 1000: { target: 'polling', reenter: true } } } };
    const { failure } = runToy(1, { poller: controllerWith({ initial: 'polling', states }) });
    expect(failure).toMatchObject({ kind: 'stall', timeSeconds: 0, actors: ['poller'] });
  });

  test('when actors keep the clock from moving, and names them', () => {
    const echo = (turn, { from }) => ping(turn, from);
    const { failure } = runToy(1, {
      a: reacting((turn) => ping(turn, 'b'), echo),
      quiet: controllerWith({}),
      b: reacting(() => {}, echo),
    });
    expect(failure).toMatchObject({ kind: 'livelock', actors: ['a', 'b'] });
  });

  test('when a controller throws, with its name, the time, its state and its last messages', () => {
    const baker = reacting(
      (turn) => bake(turn, 'x', 3700),
      () => {
        throw new Error('burnt');
      },
    );
    const { kind, message } = runToy(2, { baker }).failure;
    expect(kind).toBe('controller-error');
    expect(message).toContain('Controller baker failed at 01:01:40 in state on: burnt');
    expect(message).toMatch(/at .*run\.test\.ts:\d+/);
    expect(message).toMatch(/00:00:00 baker → plant: Bake .*\n.*01:01:40 plant → baker: Baked/);
  });

  test.each([
    ['Bake.seconds must be a whole number', (turn) => bake(turn, 'x', 1.5)],
    ['Bake.oven must be text, not undefined', (turn) => bake(turn, undefined, 1)],
    ['Fry is not a ToyCommand (Bake)', (turn) => turn.command({ type: 'Fry' })],
    ['Ping is for "nobody", who is no actor', (turn) => ping(turn, 'nobody')],
  ])('when %s', (complaint, start) => {
    const { failure } = runToy(1, { baker: reacting(start) });
    expect(failure.actors).toEqual(['baker']);
    expect(failure.message).toContain(complaint);
  });
});

describe('strict mode exposes', () => {
  const onlyStrict = (controllers) => {
    expect(runToy(1, controllers).status).toBe('completed');
    return runToy(1, controllers, { strict: true }).failure.message;
  };

  test('a field that the contract does not have', () => {
    const command = { type: 'Bake', oven: 'x', seconds: 1, tell: 'baker', secret: 1 };
    expect(onlyStrict({ baker: reacting((turn) => turn.command(command)) })).toMatch(
      /secret: 1 } would arrive as/,
    );
  });

  test('a model that could not be saved', () => {
    const parts = { model: () => ({ next: () => 1 }) };
    expect(
      onlyStrict({ baker: reacting((turn) => bake(turn, 'x', 1), undefined, parts) }),
    ).toContain('baker.model.next is a function');
  });

  test('actors that share an object', () => {
    const note = { type: 'Ping', from: 'a' };
    const a = reacting(
      (turn) => turn.tell('b', note),
      (turn, { type }) => type === 'Ping' && note.from === 'changed' && bake(turn, 'x', 1),
    );
    const b = reacting(
      () => {},
      (turn, received) => {
        received.from = 'changed';
        ping(turn, 'a');
      },
    );
    expect(runToy(1, { a, b }, { strict: true }).failure.kind).toBe('stall');
    expect(runToy(1, { a, b }).status).toBe('completed');
  });
});
