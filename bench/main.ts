/** `npm run bench` runs every benchmark. `npm run bench -- hub` runs those that are named. */
import { availableParallelism, cpus } from 'node:os';
import { benchExperiments } from './experiments.ts';
import { benchFactory } from './factory.ts';
import { benchFlow } from './flow.ts';
import { benchFuzz } from './fuzz.ts';
import { benchHub } from './hub.ts';
import { benchJobShop } from './job-shop.ts';
import { benchKernel } from './kernel.ts';
import { benchLinks } from './links.ts';
import { benchLive } from './live.ts';
import { benchScaling } from './scaling.ts';
import { benchStartUp } from './start-up.ts';
import { benchSynthesis } from './synthesis.ts';
import { benchTerminal } from './terminal.ts';
import { benchViewer } from './viewer.ts';

const BENCHMARKS: Readonly<Record<string, () => Promise<void> | void>> = {
  'start-up': benchStartUp,
  kernel: benchKernel,
  'job-shop': benchJobShop,
  hub: benchHub,
  scaling: benchScaling,
  factory: benchFactory,
  fuzz: benchFuzz,
  links: benchLinks,
  experiments: benchExperiments,
  live: benchLive,
  viewer: benchViewer,
  terminal: benchTerminal,
  flow: benchFlow,
  synthesis: benchSynthesis,
};

const named = process.argv.slice(2);
console.log(`Node ${process.versions.node}, ${availableParallelism()} cores, ${cpus()[0]?.model}`);
for (const name of named.length > 0 ? named : Object.keys(BENCHMARKS)) {
  const benchmark = BENCHMARKS[name];
  if (!benchmark) throw new Error(`Use one of: ${Object.keys(BENCHMARKS).join(', ')}.`);
  console.log();
  await benchmark();
}
