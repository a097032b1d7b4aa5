import { join } from 'node:path';
import { writeJobShop } from './factory-data.ts';
import {
  inScratch,
  measureProcess,
  measureRun,
  median,
  middle,
  report,
  simpy,
  targetAtLeast,
} from './measure.ts';
import { printProfile } from './profile.ts';

const JOBS = 50_000;

/** SimPy adds up seconds in floating point, and Twinyard whole microseconds. */
const TOLERANCE = 1e-9;

export function benchJobShop(): Promise<void> {
  return inScratch((folder) => {
    compare('a row for each', writeJobShop(join(folder, 'own'), JOBS));
    compare('1,000 routings', writeJobShop(join(folder, 'shared'), JOBS, 1000));
  });
}

function compare(name: string, shop: string): void {
  const pairs = [1, 2, 3, 4, 5].map(() => ({
    ours: measureRun(shop),
    theirs: measureProcess([...simpy('job_shop.py'), shop]),
  }));
  const { ours, theirs } = pairs[0]!;
  for (const [kpi, value] of Object.entries(JSON.parse(theirs.stdout) as Record<string, number>)) {
    if (Math.abs(ours.result.kpis[kpi]! - value) <= TOLERANCE * value) continue;
    throw new Error(`${kpi} is ${ours.result.kpis[kpi]}, and ${value} in SimPy.`);
  }

  report(`500,000 operations, ${name}`, median(pairs.map(({ ours }) => ours)));
  console.log(
    `  SimPy, with the same KPIs: ${middle(pairs.map(({ theirs }) => theirs.seconds)).toFixed(2)} s`,
  );
  const ratio = middle(pairs.map(({ ours, theirs }) => theirs.seconds / ours.seconds));
  targetAtLeast('times as fast as SimPy', ratio, 5);
  printProfile(shop, shop);
}
