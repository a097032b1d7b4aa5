/** Against the formulas of queueing theory. */
import { deviation, mean, range, sum } from 'd3-array';
import { expect, test } from 'vitest';
import { run } from '../../../services/index.ts';
import { buffer, exponential, flowScenario, machine, source } from '../../support/flow.ts';

const arrivals = source(exponential(100));
const factorial = (n) => (n === 0 ? 1 : n * factorial(n - 1));
const erlangC = (servers, load) => {
  const waiting = load ** servers / factorial(servers) / (1 - load / servers);
  return waiting / (waiting + sum(range(servers), (n) => load ** n / factorial(n)));
};
const shareOfK = (load, limit) => (n) => (load ** n * (1 - load)) / (1 - load ** (limit + 1));

const CASES = {
  'M/M/1': [
    { in: arrivals, queue: buffer(), press: machine(exponential(70)) },
    [['in', 'queue', 'press', 'out']],
    { meanFlowSeconds: 70 / (1 - 0.7), meanWip: 0.7 / (1 - 0.7), 'press.utilization': 0.7 },
  ],
  'M/M/3': [
    {
      in: arrivals,
      queue: buffer(),
      ...Object.fromEntries(['a', 'b', 'c'].map((name) => [name, machine(exponential(210))])),
    },
    [['in', 'queue'], ...['a', 'b', 'c'].map((name) => ['queue', name, 'out'])],
    { meanFlowSeconds: 210 + (210 * erlangC(3, 2.1)) / (3 - 2.1), utilization: 0.7 },
  ],
  'M/M/1/4': [
    {
      in: { ...arrivals, whenBlocked: 'lose' },
      queue: buffer(3),
      press: machine(exponential(120)),
    },
    [['in', 'queue', 'press', 'out']],
    {
      throughputPerHour: 36 * (1 - shareOfK(1.2, 4)(4)),
      meanWip: sum(range(5), (n) => n * shareOfK(1.2, 4)(n)),
    },
  ],
  'M/M/2/2, where the router loses the jobs': [
    {
      in: { ...arrivals, whenBlocked: 'lose' },
      a: machine(exponential(200)),
      b: machine(exponential(200)),
    },
    [
      ['in', 'a', 'out'],
      ['in', 'b', 'out'],
    ],
    { throughputPerHour: 36 * (1 - 2 / (1 + 2 + 2)) },
  ],
  'M/D/1': [
    { in: arrivals, queue: buffer(), press: machine(70) },
    [['in', 'queue', 'press', 'out']],
    { meanFlowSeconds: 70 + (70 * 0.7) / (2 * (1 - 0.7)) },
  ],
  'M/G/∞': [
    { in: arrivals, wait: { type: 'delay', time: { uniform: { min: 0, max: 1000 } } } },
    [['in', 'wait', 'out']],
    { meanWip: 5, meanFlowSeconds: 500 },
  ],
  // A quarter goes round again, so each station sees 4/3 of the arrivals.
  'a Jackson network': [
    {
      in: arrivals,
      q1: buffer(),
      m1: machine(exponential(45)),
      q2: buffer(),
      m2: machine(exponential(30)),
    },
    [
      ['in', 'q1', 'm1', 'q2', 'm2', 'out'],
      ['m2', 'q1'],
    ],
    { meanWip: 0.6 / 0.4 + 0.4 / 0.6, meanFlowSeconds: 100 * (0.6 / 0.4 + 0.4 / 0.6) },
    { m2: { shares: { out: 3, q1: 1 } } },
  ],
  'a machine that fails, and never lacks work': [
    {
      in: source(0),
      press: machine(100, {
        failures: { uptime: exponential(800), repair: { uniform: { min: 100, max: 300 } } },
      }),
    },
    [['in', 'press', 'out']],
    { 'press.availability': 0.8, 'press.utilization': 0.8, throughputPerHour: 36 * 0.8 },
  ],
};

test.each(Object.keys(CASES))('%s matches its formulas', async (name) => {
  const [components, links, expected, routes] = CASES[name];
  const runs = [];
  for (const replication of range(10)) {
    runs.push(
      (
        await run(
          flowScenario(components, links, { routes, replication, warmup: '6h', until: '10d' }),
        )
      ).kpis,
    );
  }
  for (const [kpi, value] of Object.entries(expected)) {
    // Student's t for nine degrees of freedom, at 99%, as there are many of these.
    const halfWidth = (3.25 * deviation(runs, (kpis) => kpis[kpi])) / Math.sqrt(10);
    expect(Math.abs(mean(runs, (kpis) => kpis[kpi]) - value), kpi).toBeLessThan(halfWidth);
    expect(halfWidth / value, kpi).toBeLessThan(0.1);
  }
});
