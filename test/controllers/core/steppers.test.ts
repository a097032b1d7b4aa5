import fc from 'fast-check';
import { expect, test } from 'vitest';
import { assign, cancel, createMachine, not, raise } from 'xstate';
import { chartOf } from '../../../controllers/core/bind-chart.ts';
import { Chart } from '../../../controllers/core/chart.ts';
import * as exported from '../../../controllers/index.ts';

const EVENTS = ['A', 'B', 'C'];
const BINDINGS = { guards: {}, delaysMicros: {}, actions: {} };

const maybe = (arbitrary, oneIn) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: oneIn - 1 }, { arbitrary, weight: 1 });
const actionKinds = fc.array(
  fc.constantFrom('count', 'count', 'raise', 'later', 'cancel', 'note', 'bound'),
  {
    maxLength: 2,
  },
);
const transitions = fc.array(
  fc.record({
    target: fc.option(fc.nat(30)),
    reenter: fc.boolean(),
    modulus: fc.integer({ min: 0, max: 4 }),
    actions: actionKinds,
  }),
  { minLength: 1, maxLength: 2 },
);
const stateSketch = (depth) =>
  fc.record({
    entry: maybe(actionKinds, 3),
    exit: maybe(actionKinds, 3),
    on: fc.dictionary(fc.constantFrom(...EVENTS, '*'), transitions, { maxKeys: 3 }),
    always: maybe(transitions, 6),
    after: maybe(transitions, 4),
    children: depth === 0 ? fc.constant([]) : fc.array(stateSketch(depth - 1), { maxLength: 3 }),
  });

/** A machine in which every action and guard leaves a line in the trace. */
function machineOf(sketch, trace) {
  const idsOf = ({ children }, id) => [id, ...children.flatMap((c, n) => idsOf(c, `${id}_${n}`))];
  const targets = idsOf(sketch, 's').slice(1);
  const note =
    (label) =>
    ({ context, event }, params) =>
      trace.push(`${label} ${context.n} ${event.type} ${params}`);
  const ACTIONS = {
    count: assign({ n: ({ context }) => context.n + 1 }),
    raise: raise({ type: 'C' }),
    later: raise(({ context }) => ({ type: EVENTS[context.n % 3] }), { delay: 5, id: 'later' }),
    cancel: cancel('later'),
    bound: 'bound',
    note: { type: 'note', params: ({ context }) => context.n * 2 },
  };
  const actionsOf = (label, kinds = []) => [note(label), ...kinds.map((kind) => ACTIONS[kind])];
  const transitionsOf = (label, list) =>
    list.map(({ target, reenter, modulus, actions }) => ({
      target:
        target !== null && targets.length > 0 ? `#${targets[target % targets.length]}` : undefined,
      reenter: reenter && !label.startsWith('s '),
      guard:
        modulus === 0
          ? 'bound'
          : (args) => note(`${label}?`)(args) && args.context.n % modulus === 0,
      actions: actionsOf(label, actions),
    }));
  const stateOf = ({ entry, exit, on, always, after, children }, id) => ({
    id,
    entry: actionsOf(`enter ${id}`, entry),
    exit: actionsOf(`exit ${id}`, exit),
    on: Object.fromEntries(
      Object.entries(on).map(([type, list]) => [type, transitionsOf(`${id} on ${type}`, list)]),
    ),
    ...(always && { always: transitionsOf(`${id} always`, always) }),
    ...(after && { after: { 10: transitionsOf(`${id} after`, after) } }),
    ...(children.length > 0 && {
      initial: { target: 'c0', actions: note(`initial ${id}`) },
      states: Object.fromEntries(children.map((c, n) => [`c${n}`, stateOf(c, `${id}_${n}`)])),
    }),
  });
  const config = { ...stateOf(sketch, 's'), context: { n: 1 } };
  return createMachine(config, { actions: { note: note('named') } });
}

/** A number among the inputs fires one of the timers that have been started. */
function traceOf(sketch, inputs, stepperName) {
  const trace = [];
  const timers = [];
  const chart = new Chart(machineOf(sketch, trace), {
    ...BINDINGS,
    guards: { bound: (host, { type }) => host.note(`bound? ${type}`) && type !== 'A' },
    actions: { bound: (host, { type }) => host.note(`bound ${type}`) },
  });
  expect(chart.fastest).not.toBe(chart.interpreter);
  chart.host = {
    note: (line) => trace.push(line),
    startTimer: (id, micros, event) => timers.push(event) && trace.push(`start ${id} ${micros}`),
    cancelTimer: (id) => trace.push(`cancel ${id}`),
  };
  const stepper = chart[stepperName];
  try {
    let state = stepper.start();
    for (const input of inputs) {
      const event = typeof input === 'number' ? timers[input % timers.length] : { type: input };
      if (event) state = stepper.step(state, event);
      trace.push(JSON.stringify([state.value, stepper.persist(state).context]));
    }
  } catch (error) {
    if (!error.message.startsWith('Infinite loop')) throw error;
    trace.push('loop');
  }
  return trace.join('\n');
}

test('compiled tables do just what XState does, on random charts and events', () => {
  const input = fc.oneof(fc.constantFrom(...EVENTS, 'Other'), fc.nat(9));
  const inputs = fc.array(input, { minLength: 5, maxLength: 25 });
  let settled = 0;
  fc.assert(
    fc.property(stateSketch(3), inputs, (sketch, events) => {
      const expected = traceOf(sketch, events, 'interpreter');
      expect(traceOf(sketch, events, 'fastest')).toBe(expected);
      if (!expected.endsWith('loop')) settled++;
    }),
    { numRuns: Number(process.env.FC_RUNS ?? 300) },
  );
  expect(settled).toBeGreaterThan(100);
});

test.each([
  ['regions', { type: 'parallel', states: { a: {}, b: {} } }],
  ['history', { initial: 'a', states: { a: {}, h: { type: 'history' } } }],
  ['a final state', { initial: 'a', states: { a: { type: 'final' } } }],
  ['a partial wildcard', { on: { 'a.*': {} } }],
  ['a combined guard', { on: { A: { guard: not(() => true) } } }],
  [
    'a root that is entered again',
    { initial: 'a', on: { A: { target: '.a', reenter: true } }, states: { a: {} } },
  ],
])('a chart with %s is left to the interpreter', (_, config) => {
  const chart = new Chart(createMachine(config), BINDINGS);
  expect(chart.fastest).toBe(chart.interpreter);
});

test('the bundled charts are compiled', () => {
  const bundled = Object.values(exported).filter((each) => each.chart);
  expect(bundled).toHaveLength(6);
  for (const chart of bundled.map(chartOf)) {
    expect(chart.fastest).not.toBe(chart.interpreter);
  }
});
