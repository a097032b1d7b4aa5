import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ROUTER } from '../../../plant/flow/config.ts';
import { run } from '../../../services/index.ts';
import { Run } from '../../../services/runtime/run.ts';
import { loadScenario } from '../../support/catalog.ts';
import { partition } from '../../../services/kinds/flow/simplify/partition.ts';
import { fuzz, simulate } from '../../../services/testing/index.ts';
import { twinyard } from '../../support/cli.ts';
import { fileWith, readCsv } from '../../support/files.ts';
import {
  buffer,
  exponential,
  flowScenario,
  jobsOf,
  machine,
  passedOf,
  source,
} from '../../support/flow.ts';
import { record } from '../../support/hub.ts';

const delay = (time, capacity) => ({ type: 'delay', time, capacity });

/** The paper's Figure 4. A job comes every 25 s and is through in 100 s, with never a wait. */
const figure4 = (mapping, rest = {}) =>
  flowScenario(
    { in: source(25, { jobs: 40 }), D1: delay(30, 3), M1: machine(10), D2: delay(60, 9) },
    [['in', 'D1', 'M1', 'D2', 'out']],
    { plant: { levels: 'auto', mapping }, ...rest },
  );

test.each(['plain', 'noted'])(
  'with %s mapping, jobs keep their times of leaving, and are placed by them',
  async (mapping) => {
    const twin = (await simulate(figure4(mapping))).runFor(110);
    expect(jobsOf(twin)).toEqual({ D1: ['in-4'], M1: ['in-3'], D2: ['in-1', 'in-2'] });
    expect(jobsOf(twin.setDetail({ level: 1 }))).toEqual({
      'D1..D2': ['in-1', 'in-2', 'in-3', 'in-4'],
    });

    // At 136 s the first has left, and the next are due at 150, 175, 200 and about 225 s.
    twin.runFor(26).setDetail({ level: 0 });
    expect(jobsOf(twin)).toEqual({ D1: ['in-5'], M1: ['in-4'], D2: ['in-2', 'in-3'] });
    expect(passedOf(twin)).toEqual({ in: 5, D1: 4, M1: 3, D2: 1, out: 1 });
    const exits = [2, 3, 4].map(
      (count) => twin.runUntil(() => twin.kpis.completedJobs === count).nowSeconds,
    );
    expect(exits).toEqual([150, 175, 200]);
  },
);

test.each([
  ['empty', 5, [], 50],
  ['allocated, waiting for input', 15, ['in-1'], 50],
  ['full, processing', 25, ['in-1', 'in-2'], 50],
  ['allocated, waiting for output', 55, ['in-2'], 150],
  ['full, waiting for output', 200, ['in-3', 'in-4'], 250],
])(
  'a batch machine that is %s goes on after a round trip as if there had been none',
  async (_, seconds, held, nextSeconds) => {
    const components = {
      in: source(10, { jobs: 6 }),
      stock: buffer(9),
      oven: machine(30, { batch: 2 }),
      slow: machine(100, { makes: { job: 'done' } }),
    };
    const scenario = flowScenario(components, [['in', 'stock', 'oven', 'slow', 'out']], {
      plant: { levels: 'auto' },
    });
    const twin = (await simulate(scenario)).runFor(seconds);
    twin.setDetail({ level: 1 }).setDetail({ level: 0 });
    expect(jobsOf(twin).oven ?? []).toEqual(held);
    const { oven } = passedOf(twin);
    expect(twin.runUntil(() => passedOf(twin).oven > oven).nowSeconds).toBe(nextSeconds);
    expect(twin.run().nowSeconds).toBe(650);
  },
);

test('a breakdown holds the simplified part up, and is still there when the machine comes back', async () => {
  const failures = { uptime: 115, repair: 1000 };
  const scenario = figure4('plain');
  scenario.plant.components.M1.failures = failures;
  const twin = (await simulate(scenario)).runFor(120).setDetail({ level: 1 });
  const isDown = (name) => twin.plant.components.find((each) => each.name === name).isDown;
  expect([isDown('D1..D2'), twin.runFor(900).kpis.completedJobs]).toEqual([true, 0]);
  twin.setDetail({ level: 0 });
  expect(isDown('M1')).toBe(true);
  expect(twin.runUntil(() => !isDown('M1')).nowSeconds).toBe(1115);
});

test('the plain method shares parallel lines out by their rule, and notes bring every job back', async () => {
  const components = {
    in: source(1, { jobs: 400 }),
    fork: { type: 'switch' },
    a: delay(500, 500),
    b: delay(500, 500),
    join: { type: 'merge' },
  };
  const links = [
    ['in', 'fork', 'a', 'join', 'out'],
    ['fork', 'b', 'join'],
  ];
  const roundTrip = async (mapping) => {
    const twin = await simulate(
      flowScenario(components, links, {
        routes: { fork: { shares: { a: 3, b: 1 } } },
        plant: { levels: 'auto', mapping },
      }),
    );
    return [jobsOf(twin.runFor(450)), jobsOf(twin.setDetail({ level: 1 }).setDetail({ level: 0 }))];
  };
  const [before, plain] = await roundTrip('plain');
  expect(Math.abs(plain.a.length - 300)).toBeLessThan(12);
  // Whichever line a job was on, it now has three chances in four to be on a.
  expect(before.a.filter((job) => plain.a.includes(job)).length / before.a.length).toBeCloseTo(
    0.75,
    1,
  );
  expect((await roundTrip('noted'))[1]).toEqual(before);
});

test('switches are in the journal, the run replays, and what cannot be mapped is unavailable', async () => {
  const scenario = figure4('noted');
  Object.assign(scenario.plant, {
    detail: [
      { at: 200, level: 'coarsest' },
      { at: 400, level: 0 },
    ],
  });
  const { result, out } = await record(fileWith('scenario.json', JSON.stringify(scenario)));
  expect(twinyard(['journal', out, '--about=DetailChanged']).stdout).toMatch(
    /03:20.*groups=\[D1\.\.D2\]\n.*06:40.*DetailChanged\n$/,
  );
  expect(twinyard(['replay', out]).status).toBe(0);
  expect(Object.keys(result.kpis).filter((kpi) => /utilization/.test(kpi))).toEqual([]);
  expect(readCsv(out, 'components.csv')[2]).toMatchObject({
    component: 'M1',
    passed: 40,
    busy: 'unavailable',
  });
  expect((await run(scenario, { set: { warmup: 500 } })).kpis['M1.utilization']).toBeGreaterThan(
    0.3,
  );
});

test('around a focus the model is in detail, and further along the flow it is coarser', async () => {
  const twin = await simulate('line', {
    set: { 'plant.detail': [{ focus: 'mill-a', distance: 1 }] },
  });
  const names = twin.runFor(1).plant.components.map(({ name }) => name);
  expect(names.sort().join(' ')).toBe(
    'fork in join mill-a out queue-a queue-b..mill-b stock..belt tray..drying',
  );
});

const seconds = fc.integer({ min: 1, max: 60 });
const time = fc.oneof(seconds, seconds.map(exponential));
const simple = fc.oneof(
  fc.option(fc.integer({ min: 1, max: 4 }), { nil: undefined }).map(buffer),
  fc
    .tuple(
      time,
      fc.constantFrom(1, 1, 3),
      fc.option(fc.constant({ uptime: exponential(300), repair: exponential(60) }), {
        nil: undefined,
        freq: 2,
      }),
    )
    .map(([each, batch, failures]) => machine(each, { batch, failures })),
  fc.tuple(time, fc.integer({ min: 1, max: 5 })).map((keys) => delay(...keys)),
  fc.record({
    type: fc.constant('conveyor'),
    time: seconds,
    capacity: fc.integer({ min: 1, max: 4 }),
  }),
);
const { sections } = fc.letrec((tie) => ({
  sections: fc.array(
    fc.oneof({ maxDepth: 2, depthIdentifier: 'nest' }, simple, simple, tie('nest')),
    { minLength: 1, maxLength: 3 },
  ),
  nest: fc.record({
    rule: fc.constantFrom('first-free', 'round-robin', 'shortest-queue', 'share', 'loop'),
    lines: fc.array(tie('sections'), { minLength: 2, maxLength: 3 }),
  }),
}));

/** Chains, parallel lines and loops within each other. A loop begins with a buffer without limit, and so cannot deadlock. */
function networkOf(all, pace) {
  const [components, links, routes] = [{ in: source(exponential(pace), { jobs: 120 }) }, [], {}];
  const add = (keys) => {
    const name = `c${Object.keys(components).length}`;
    components[name] = keys;
    return name;
  };
  const lay = (first, parts) =>
    parts.reduce((last, { rule, lines, ...keys }) => {
      const entry = add(rule === 'loop' ? buffer() : rule ? { type: 'switch' } : keys);
      links.push([last, entry]);
      if (!rule) return entry;
      const exit = add({ type: 'merge' });
      for (const line of rule === 'loop' ? lines.slice(0, 1) : lines) {
        links.push([lay(entry, line), exit]);
      }
      if (rule === 'loop') links.push([exit, entry]);
      routes[rule === 'loop' ? exit : entry] = rule === 'loop' ? 'round-robin' : rule;
      return exit;
    }, first);
  links.push([lay('in', all), 'out']);
  return flowScenario(components, links, { routes, invariants: true });
}

/** With made-up times in place of calibrated ones, which is quick, and no easier on the mapping. */
function withLevels({ twin }, schedule, keepsNotes) {
  const capacities = new Map(twin.config.components.map(({ name, capacity }) => [name, capacity]));
  const groups = partition(twin.config, twin.actors[0].setup).map(({ name, level, stages }) => {
    capacities.set(
      name,
      Math.min(
        2 ** 30,
        stages.flat().reduce((sum, part) => sum + capacities.get(part), 0),
      ),
    );
    const meanMicros = 20e6 * stages.length;
    return {
      name,
      level,
      type: 'delay',
      capacity: capacities.get(name),
      meanMicros,
      meanGapMicros: 15e6,
      workLimit: Math.ceil(capacities.get(name) / 2),
      time: { kind: 'fixed', value: meanMicros },
      gap: { kind: 'exponential', mean: 15e6 },
      stages: stages.map((lines) => lines.map((part) => ({ name: part, share: 1 / lines.length }))),
    };
  });
  return { ...twin, config: { ...twin.config, groups, schedule, keepsNotes } };
}

const details = fc.oneof(
  fc.record({ level: fc.nat(6) }),
  fc.record({
    focus: fc.constantFrom('in', 'c1', 'out'),
    distance: fc.integer({ min: 1, max: 3 }),
  }),
);
const schedules = fc.array(
  fc.record({ atMicros: fc.nat(300).map((tens) => tens * 1e7), detail: details }),
  { minLength: 3, maxLength: 14 },
);

test('over random networks and switch times no job is lost or doubled, no capacity exceeded, and the run goes on', async () => {
  let switches = 0;
  await fc.assert(
    fc.asyncProperty(
      sections,
      fc.constantFrom(3, 30),
      schedules,
      fc.boolean(),
      async (all, pace, schedule, keepsNotes) => {
        const keys = networkOf(all, pace);
        const scenario = await loadScenario(keys, []);
        const twin = new Run(withLevels(scenario, schedule, keepsNotes), scenario);
        const batches = Object.values(keys.plant.components).reduce(
          (sum, { batch = 1 }) => sum + batch - 1,
          0,
        );
        let ending;
        while (!ending) {
          ending = twin.step();
          const { components } = scenario.kind.observe(twin.plantState);
          const [passed, held] = [
            Object.fromEntries(components.map((each) => [each.name, each.passed])),
            components.flatMap(({ name, jobs }) => (name === 'in' ? [] : jobs)),
          ];
          const over = components.filter(
            ({ name, jobs }) => jobs.length > capacityOf(keys.plant.components[name]),
          );
          if (
            new Set(held).size < held.length ||
            held.length !== passed.in - passed.out ||
            over.length > 0
          ) {
            throw new Error(JSON.stringify(components));
          }
        }
        expect([ending.failure, twin.tally.refusals]).toEqual([undefined, 0]);
        expect(twin.plantState.counts.completed).toBeGreaterThanOrEqual(120 - batches);
        switches += twin.plantState.counts.switches;
      },
    ),
    { numRuns: Number(process.env.FC_RUNS ?? 60) },
  );
  expect(switches).toBeGreaterThan(60);
});

function capacityOf({ type, batch, capacity = Infinity } = {}) {
  return ['switch', 'merge'].includes(type) ? 1 : (batch ?? capacity);
}

test('the router follows switches of detail under faults of every type', async () => {
  const detail = [1, 3, 0, 2, 0].map((level, index) => ({ at: `${5 * (index + 1)}min`, level }));
  const { status, coverage } = await fuzz('line', {
    set: { 'plant.detail': detail },
    runs: Number(process.env.FC_RUNS ?? 60),
    size: 40,
  });
  expect([status, coverage[ROUTER].transitions.unreached]).toEqual([
    'passed',
    expect.not.arrayContaining([expect.stringContaining('DetailChanged')]),
  ]);
});

test('a simplified part holds as many jobs as its parts: when it is the bottleneck, and when it is blocked', async () => {
  const heldBy = async (level, lastSeconds) => {
    const components = {
      in: source(0),
      before: buffer(3),
      slow: machine(60),
      after: buffer(20),
      last: machine(lastSeconds, { makes: { job: 'done' } }),
    };
    const twin = await simulate(
      flowScenario(components, [['in', 'before', 'slow', 'after', 'last', 'out']], {
        until: '1d',
        plant: { detail: [{ level }] },
      }),
    );
    const inside = Object.entries(jobsOf(twin.runFor('300.5min'))).filter(
      ([name]) => !['in', 'last'].includes(name),
    );
    return inside.flatMap(([, jobs]) => jobs).length;
  };
  for (const level of [0, 1]) {
    expect([await heldBy(level, 1), await heldBy(level, 1e5)]).toEqual([4, 24]);
  }
});
