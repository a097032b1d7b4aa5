import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  assemblePlant,
  definePart,
  definePlant,
  eventFor,
  eventually,
  refuse,
  SECOND,
} from '../../../plant/index.ts';
import { pendingIn } from '../../../plant/kernel/calendar.ts';
import { faultTargets } from '../../../plant/kernel/faults.ts';
import { run } from '../../../services/index.ts';
import { folderWith } from '../../support/files.ts';
import { fixed, LOGGING, runUntil, started } from './bench.ts';

const oven = definePart({
  outputs: ['baked'],
  create: (bakeMicros) => ({ bakeMicros, loaf: null, loaves: 0 }),
  commands: {
    Bake(oven, { loaf }, simulation) {
      if (oven.loaf) refuse(`${oven.identity.name} is busy`);
      oven.loaf = loaf;
      simulation.schedule(oven.bakeMicros, eventFor(oven, { type: 'done' }));
    },
  },
  events: {
    done(oven, _, simulation, send) {
      simulation.emit('baker', { type: 'Baked', loaf: oven.loaf });
      send('baked', oven.loaf);
      oven.loaf = null;
      oven.loaves++;
    },
  },
  kpis: ({ identity, loaves }) => ({ [`${identity.name}.loaves`]: loaves }),
  floor: ({ identity }, _, pending) => ({ figures: [{ id: identity.name, pending }] }),
  deadlock: ({ loaf }) => (loaf === 'brick' ? ['a brick is stuck'] : undefined),
  invariants: {
    edible: ({ loaf }) => loaf !== 'brick' || 'it holds a brick',
    emptied: eventually(50, ({ loaf }) => (loaf ? [loaf] : [])),
  },
  faults: {
    cool: {
      targets: ({ identity }) => [identity.name],
      strike: (oven, { factor }) => void (oven.bakeMicros *= factor),
    },
  },
  resources: { names: ({ identity }) => [identity.name], of: ({ identity }) => identity.name },
});
const baked = ({ log }, loaf, { nowMicros }, { identity }) =>
  log.push(`${loaf} from ${identity.name} at ${nowMicros}`);
const bakery = assemblePlant({
  ...LOGGING,
  parts: {
    old: oven({ setup: () => 30, baked }),
    decks: oven({ each: () => Object.entries({ top: 10, bottom: 20 }), baked }),
  },
  events: { done: ({ log }) => log.push("the plant's own") },
  kpis: () => ({ own: 7 }),
  floor: (_, __, pending) => ({ figures: [{ id: 'room', pending }] }),
});
const bake = (kernel, part, loaf = 'rye') => kernel.command({ type: 'Bake', part, loaf });

describe('an assembled plant', () => {
  test('routes commands and events to their parts, and ports to the plant', () => {
    const kernel = started(bakery);
    for (const part of ['old', 'top', 'bottom']) bake(kernel, part);
    kernel.schedule(15, { type: 'done' });
    expect(runUntil(kernel, 99).log).toEqual([
      'rye from top at 10',
      "the plant's own",
      'rye from bottom at 20',
      'rye from old at 30',
    ]);
    expect(kernel.emitted[0]).toEqual(['baker', { type: 'Baked', loaf: 'rye' }]);
  });

  test('refuses a command whose part is busy, unknown or not named', () => {
    const kernel = started(bakery);
    expect(['top', 'top', 'side', undefined].map((part) => bake(kernel, part))).toEqual([
      undefined,
      'top is busy',
      'there is no part side that takes Bake',
      'Bake must name its part in the field `part`',
    ]);
  });

  test('needs no name for the only part that takes a command, and can be spread', () => {
    const single = assemblePlant({ ...LOGGING, parts: { old: oven({ setup: () => 30, baked }) } });
    const kernel = started(definePlant({ ...single, events: { ...single.events } }));
    bake(kernel);
    expect(runUntil(kernel, 99).log).toEqual(['rye from old at 30']);
  });

  test("has its parts' KPIs and figures, and shows each only its own events", () => {
    const kernel = started(bakery);
    for (const part of ['top', 'old']) bake(kernel, part);
    kernel.schedule(40, { type: 'done' });
    const state = runUntil(kernel, 15);
    const kpis = { own: 7, 'old.loaves': 0, 'top.loaves': 1, 'bottom.loaves': 0 };
    expect(bakery.kpis(state, 15)).toEqual(kpis);
    expect(bakery.floor(state, 15, pendingIn(kernel.state.calendar)).figures).toEqual([
      { id: 'room', pending: [{ event: { type: 'done' }, dueMicros: 40 }] },
      { id: 'old', pending: [{ event: { type: 'done' }, dueMicros: 30 }] },
      { id: 'top', pending: [] },
      { id: 'bottom', pending: [] },
    ]);
  });

  test("has its parts' invariants and deadlocks", () => {
    const kernel = started(bakery);
    const state = kernel.state.plant;
    expect(bakery.deadlock(state)).toBeUndefined();
    bake(kernel, 'bottom', 'brick');
    expect(bakery.invariants['old.edible'](state)).toBe(true);
    expect(bakery.invariants['decks.edible'](state)).toBe('bottom: it holds a brick');
    expect(bakery.invariants['decks.emptied'].pending(state)).toEqual(['bottom: brick']);
    expect(bakery.deadlock(state)).toEqual(['a brick is stuck']);
  });

  test("has its parts' faults and resources", () => {
    const targets = faultTargets(bakery, null);
    for (const type of ['cool', 'breakdown']) {
      expect(targets.get(type)()).toEqual(['old', 'top', 'bottom']);
    }
    const kernel = started(bakery);
    kernel.strike({ type: 'cool', target: 'old', forMicros: 0, factor: 2 });
    for (const part of ['old', 'top', 'bottom']) bake(kernel, part);
    kernel.strike({ type: 'breakdown', target: 'top', forMicros: 25, factor: 1 });
    expect(runUntil(kernel, 99).log).toEqual([
      'rye from bottom at 20',
      'rye from top at 35',
      'rye from old at 60',
    ]);
  });
});

test.each([
  ['no port or option `bakd`', () => oven({ setup: () => 1, bakd: baked })],
  ['either `setup` or `each`', () => oven({ baked })],
  ['A part has no `kpi`', () => definePart({ create: () => ({}), kpi: () => ({}) })],
  ['`oven` is not connected', () => assemblePlant({ ...LOGGING, parts: { oven } })],
])('a slip is reported as: %s', (message, slip) => {
  expect(slip).toThrow(message);
});

describe('a snapshot', () => {
  /** A timer that rings after 10 s. Version 2 renames its field and its event. */
  const twinWith = ({ part = '', field = 'rings', event = 'ring', parts = '', plant = '' }) => `
    import { defineTwin } from 'twinyard';
    import { defineController } from 'twinyard/controller';
    import { assemblePlant, definePart, eventFor, tally } from 'twinyard/plant';
    import { createMachine } from 'xstate';
    const timer = definePart({
      create: () => ({ ${field}: 40 }),
      start: (timer, simulation) => simulation.schedule(1e7, eventFor(timer, { type: '${event}' })),
      events: { ${event}: (timer) => timer.${field}++ },
      kpis: (timer) => ({ count: timer.${field} }),
      ${part}
    });
    const plant = assemblePlant({
      parts: { timer: timer({ setup: () => null }), ${parts} },
      start: () => ({}), commands: {}, events: {},
      workLeft: ({ timer }) => 41 - timer.${field},
      ${plant}
    });
    const idle = defineController({
      chart: createMachine({}), model: () => ({}), maintain: {},
      candidates: () => [], solvers: { none: () => undefined }, defineTask() {},
    });
    export default defineTwin({ name: 'timer', plant, config: {}, controllers: { idle } });`;

  async function resumedWith(changes) {
    const scenarioOf = (twin) =>
      folderWith({ 'twin.ts': twin, 'scenario.yaml': 'twinyard: 1\nplant: { module: ./twin.ts }' });
    const snapshot = join(folderWith(), 'run.snapshot');
    await run(scenarioOf(twinWith({})), { set: { until: 4 }, snapshot });
    return run(scenarioOf(twinWith(changes)), { from: snapshot });
  }

  test("opens through a part's migration, with no new version of the plant", async () => {
    const part = `stateVersion: 2, migrate(timer, { replaceEvents }) {
      timer.chimes = timer.rings;
      replaceEvents(() => ({ type: 'chime' }));
    }`;
    const { status, kpis } = await resumedWith({ part, field: 'chimes', event: 'chime' });
    expect([status, kpis]).toEqual(['completed', { count: 41 }]);
  });

  test("gains a part through the plant's migration", async () => {
    const plant = 'stateVersion: 2, migrate: (saved, _, { tally }) => ({ ...saved, tally })';
    const { kpis } = await resumedWith({ parts: "tally: tally({ scrap: 'total' })", plant });
    expect(kpis).toEqual({ count: 41, scrap: 0 });
  });

  test.each([
    [{ part: 'stateVersion: 2' }, 'Give the part a `migrate` function'],
    [{ parts: 'tally: tally({})' }, 'lacks the part `tally`'],
  ])('is refused after the change %o', async (changes, message) => {
    await expect(resumedWith(changes)).rejects.toThrow(message);
  });
});

describe('on the page of parts', () => {
  function importFromPage(name) {
    const blocks = readFileSync('docs/parts.md', 'utf8').matchAll(
      /^```ts\n(\/\/ (\S+)[^]*?)^```/gm,
    );
    const files = Object.fromEntries([...blocks].map(([, code, file]) => [file, code]));
    return import(join(folderWith(files), name));
  }

  test('the press measures the lead time of each job', async () => {
    const { press } = await importFromPage('press.ts');
    const jobs = [0, 2].map((seconds) => ({ id: `${seconds}`, arrival: seconds * SECOND }));
    const kernel = started(press, { jobs, pressTime: fixed(5 * SECOND) });
    for (const seconds of [0, 5]) {
      runUntil(kernel, seconds * SECOND);
      kernel.command({ type: 'Press' });
    }
    const state = runUntil(kernel, 10 * SECOND);
    expect(press.workLeft(state)).toBe(0);
    expect(press.kpis(state, 10 * SECOND)).toMatchObject({ minLeadSeconds: 5, maxLeadSeconds: 8 });
  });

  test('the belt stands still while its motor is down', async () => {
    const { beltLine } = await importFromPage('belt-line.ts');
    const [interarrival, uptime, repair] = [10, 35, 7].map((seconds) => fixed(seconds * SECOND));
    const kernel = started(beltLine, { interarrival, uptime, repair, boxes: 1 });
    // The box comes at 10 s and needs 30 s, and the belt stands from 35 s to 42 s.
    expect(runUntil(kernel, 47 * SECOND - 1).tally.out).toBe(0);
    expect(runUntil(kernel, 47 * SECOND).tally.out).toBe(1);
  });
});
