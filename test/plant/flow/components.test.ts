import { expect, test } from 'vitest';
import { run } from '../../../services/index.ts';
import { simulate } from '../../../services/testing/index.ts';
import { buffer, flowScenario, machine, source } from '../../support/flow.ts';

/** When jobs reach the sink, in seconds. */
async function exitsOf(scenario) {
  const twin = await simulate(scenario, { strict: true });
  const exits = [];
  while (twin.step()) while (exits.length < twin.kpis.completedJobs) exits.push(twin.nowSeconds);
  return { exits, kpis: twin.kpis };
}

// A job comes 10 s after the one before has left the source.
test.each([
  [
    'a batch waits until it is whole, and a rest is left over',
    machine(100, { batch: 2 }),
    [120, 120, 230, 230],
  ],
  [
    'a conveyor keeps its jobs apart',
    { type: 'conveyor', time: 60, capacity: 3 },
    [70, 90, 110, 130, 150],
  ],
  ['a delay holds only so many', { type: 'delay', time: 60, capacity: 3 }, [70, 80, 90, 130, 140]],
  [
    'a failure puts work off',
    machine(8, { failures: { uptime: 25, repair: 100 } }),
    [18, 128, 136, 146, 256],
  ],
])('%s', async (_, component, expected) => {
  const { exits, kpis } = await exitsOf(
    flowScenario({ in: source(10, { jobs: 5 }), it: component }, [['in', 'it', 'out']]),
  );
  expect([exits, kpis.finalWip]).toEqual([expected, 5 - expected.length]);
});

test('a machine that is blocked takes no new job', async () => {
  const components = { in: source(0, { jobs: 3 }), quick: machine(10), slow: machine(30) };
  const { exits, kpis } = await exitsOf(flowScenario(components, [['in', 'quick', 'slow', 'out']]));
  expect([exits, kpis['quick.utilization']]).toEqual([[40, 70, 100], 0.3]);
});

test('an assembly waits for all its parts, and types change and take their own times', async () => {
  const components = {
    frames: source(100, { jobs: 2, jobType: 'frame' }),
    wheels: source(60, { jobs: 4, jobType: 'wheel' }),
    rack: buffer(),
    fit: { type: 'assembly', time: 5, needs: { rack: 2 }, makes: 'bike' },
    paint: machine(1, { times: { bike: 20 }, makes: { bike: 'painted' } }),
    scrap: { type: 'sink' },
  };
  const links = [
    ['frames', 'fit', 'paint', 'scrap'],
    ['wheels', 'rack', 'fit'],
    ['paint', 'out'],
  ];
  const twin = await simulate(
    flowScenario(components, links, { routes: { paint: { byType: { painted: 'out' } } } }),
  );
  twin.run();
  // Each goes on as its oldest part: the wheels of 60 s and of 180 s.
  expect(twin.commands('MoveJob').map(({ job, to }) => `${job} ${to}`)).toEqual([
    'wheels-1 out',
    'wheels-3 out',
  ]);
  expect([twin.nowSeconds, twin.kpis.meanFlowSeconds]).toEqual([240 + 25, 85]);
});

test('a deadlock is reported with its cycle, while the rest of the network still runs', async () => {
  const components = { in: source(1), a: machine(5), b: buffer(2), other: source(3) };
  const links = [
    ['in', 'a', 'b', 'a'],
    ['b', 'out'],
    ['other', 'out'],
  ];
  const { failure } = await run(
    flowScenario(components, links, { routes: { b: { shares: { a: 1 } } }, until: '1d' }),
  );
  expect(failure).toMatchObject({
    kind: 'stall',
    message: expect.stringMatching(/^Deadlock[^]*The cycle is (a → b → a|b → a → b)\./),
  });
  expect(failure.timeSeconds).toBeLessThan(30);
});

test('so is a part that is stuck behind one that an assembly has no room for', async () => {
  const components = {
    in: source(1, { jobTypes: { left: 1, right: 1 } }),
    fork: { type: 'switch' },
    l: buffer(1),
    r: buffer(1),
    fit: { type: 'assembly', time: 1, failures: { uptime: 10, repair: 1 } },
  };
  const links = [
    ['in', 'fork', 'l', 'fit', 'out'],
    ['fork', 'r', 'fit'],
  ];
  const { failure } = await run(
    flowScenario(components, links, {
      routes: { fork: { byType: { left: 'l', right: 'r' } } },
      until: '1d',
    }),
  );
  expect(failure.message).toMatch(
    /The cycle is fork → (l → fit → r|r → fit → l) → fork\.[^]*fit waits for a job from/,
  );
});

const belt = { type: 'conveyor', time: 5, capacity: 2, carries: ['gear'] };
const BELTS = {
  in: source(10, { jobs: 20, jobTypes: { gear: 1, shaft: 1 } }),
  left: belt,
  right: belt,
};
const BELT_LINKS = [
  ['in', 'left', 'out'],
  ['in', 'right', 'out'],
];

test('a job that no way carries is warned of, and fails the run at once', async () => {
  const { warnings, failure, refusedCommands } = await run(flowScenario(BELTS, BELT_LINKS));
  const cause = 'No way from in carries jobs of the type "shaft".';
  expect([warnings, refusedCommands]).toEqual([[cause], 0]);
  expect(failure.message).toContain(cause);
});

test.each([
  [{}, 0, [expect.stringMatching(/circles for ever.* for press\.$/)]],
  [{ press: { shares: { rework: 1 } } }, 0, [expect.stringContaining('circles for ever')]],
  [{ press: { shares: { rework: 1, out: 1 } } }, 1, []],
  [{ press: { priority: 'out' } }, 1, []],
  [{ press: 'round-robin' }, 1, []],
])('a rework loop under %j completes %i job', async (routes, completed, expected) => {
  const components = { in: source(1, { jobs: 1 }), press: machine(5), rework: machine(5) };
  const links = [
    ['in', 'press', 'rework', 'press'],
    ['press', 'out'],
  ];
  const { kpis, warnings } = await run(flowScenario(components, links, { routes, until: '1h' }));
  expect([kpis.completedJobs, warnings]).toEqual([completed, expected]);
});

test('a lost job never counts as work in progress', async () => {
  const components = { in: source(10, { jobs: 9, whenBlocked: 'lose' }), press: machine(25) };
  const { kpis } = await run(flowScenario(components, [['in', 'press', 'out']]));
  expect(kpis).toMatchObject({ completedJobs: 3, lostJobs: 6, peakWip: 1 });
});

const PLAIN = { in: source(1, { jobs: 1 }), press: machine(1) };

test.each([
  [PLAIN, [['in', 'pres', 'out']], {}, 'there is no component "pres". Did you mean'],
  [PLAIN, [['in', 'press']], {}, 'components.press: no links lead from it to a sink'],
  [
    PLAIN,
    [
      ['in', 'press', 'out'],
      ['press', 'in'],
    ],
    {},
    'is a source, so no link can lead to it',
  ],
  [{ ...PLAIN, press: { type: 'mashine' } }, [], {}, '"mashine" is not known. Did you mean'],
  [{ ...PLAIN, press: { type: 'machine', tme: 1 } }, [], {}, 'press.tme: unknown key'],
  [
    { ...PLAIN, press: machine(1, { times: { big: 2 } }) },
    [['in', 'press', 'out']],
    {},
    'times.big: no job has this type',
  ],
  [{ ...PLAIN, press: { type: 'machine' } }, [], {}, /press\.time: is missing\.$/],
  [{ ...PLAIN, press: machine('soon') }, [], {}, /^[^\n]*press\.time: must be a duration[^\n]*$/],
  [PLAIN, ['in', 'press', 'out'], {}, /^[^\n]*links: must be a list of lists[^\n]*$/],
  [
    BELTS,
    BELT_LINKS,
    { routes: { in: { byType: { shaft: 'left' } } } },
    'byType.shaft: left does not carry this type',
  ],
  [{ ...PLAIN, in: source(1) }, [['in', 'press', 'out']], {}, 'never runs dry'],
  [
    PLAIN,
    [['in', 'press', 'out']],
    { routes: { press: 'round-robin' } },
    '"press" is no component with several links out',
  ],
  [
    PLAIN,
    [
      ['in', 'press', 'out'],
      ['in', 'out'],
    ],
    { routes: { in: { shares: { in: 1 } } } },
    '"in" has no link from in',
  ],
  [
    PLAIN,
    [['in', 'press', 'out']],
    { plant: { detail: [{ focus: 'pres' }] } },
    'there is no component "pres"',
  ],
])('bad network %# is refused', async (components, links, rest, message) => {
  await expect(run(flowScenario(components, links, rest))).rejects.toThrow(message);
});
