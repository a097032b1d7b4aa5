import { expect, test } from 'vitest';
import { flowModel, MODEL_NAMES } from '../../../../bench/flow-models.ts';
import { run } from '../../../../services/index.ts';
import { twinyard } from '../../../support/cli.ts';
import { folderWith } from '../../../support/files.ts';
import { buffer, exponential, flowScenario, machine, source } from '../../../support/flow.ts';

// The two lines make 30 and 15 jobs an hour, which is less than the saw's 60.
const SCENARIO = flowScenario(
  {
    in: source(0),
    stock: buffer(5),
    saw: machine(60),
    fork: { type: 'switch' },
    a: machine(120),
    qb: buffer(2),
    b: machine(exponential(240)),
    join: { type: 'merge' },
  },
  [
    ['in', 'stock', 'saw', 'fork', 'a', 'join', 'out'],
    ['fork', 'qb', 'b', 'join'],
  ],
  { until: '20d', routes: { fork: { priority: 'qb' } } },
);

test('simplify keeps capacities and the bottleneck’s rate, and its file gives the same run as auto', async () => {
  const folder = folderWith({ 'scenario.yaml': JSON.stringify(SCENARIO) });
  const { levels } = JSON.parse(twinyard(['simplify', '.', '--json'], folder).stdout);
  const near = (rate) => expect.toSatisfy((value) => Math.abs(value / rate - 1) < 0.03);
  expect(levels).toMatchObject([
    { components: 9 },
    {
      components: 7,
      groups: [
        { name: 'stock..saw', capacity: 6, jobsPerHour: 60 },
        { name: 'qb..b', capacity: 3, jobsPerHour: near(15) },
      ],
    },
    {
      components: 4,
      groups: [{ name: 'fork..join', form: 'parallel', capacity: 6, jobsPerHour: near(45) }],
    },
    {
      components: 3,
      groups: [{ name: 'stock..join', parts: ['stock..saw', 'fork..join'], capacity: 12 }],
    },
  ]);

  const at = (level, file, more = {}) =>
    run(folder, { set: { 'plant.levels': file, 'plant.detail': [{ level }], ...more } });
  const file = `${folder}/levels.yaml`;
  const original = (await at(0, file)).kpis.throughputPerHour;
  for (const level of [1, 2, 3]) {
    expect((await at(level, file)).kpis.throughputPerHour).toEqual(near(original));
  }
  expect((await at(3, 'auto')).kpis).toEqual((await at(3, file)).kpis);
  await expect(at(3, file, { 'plant.components.saw.time': 61 })).rejects.toThrow(
    'is of another network or other rules',
  );
});

test('at its usual load, a job stays in the delay as long as in the queues that it stands for', async () => {
  const components = {
    in: source(exponential(100)),
    q1: buffer(),
    m1: machine(exponential(50)),
    q2: buffer(),
    m2: machine(exponential(70)),
  };
  const scenario = flowScenario(components, [['in', 'q1', 'm1', 'q2', 'm2', 'out']], {
    until: '60d',
    plant: { detail: [{ level: 1 }] },
  });
  const { meanFlowSeconds } = (await run(scenario)).kpis;
  expect(Math.abs(meanFlowSeconds / (50 / 0.5 + 70 / 0.3) - 1)).toBeLessThan(0.15);
});

test('the models of the study have the paper’s sizes', () => {
  expect(MODEL_NAMES.map((name) => Object.keys(flowModel(name).plant.components).length)).toEqual([
    151, 133, 61,
  ]);
});
