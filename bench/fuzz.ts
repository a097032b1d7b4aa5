import { spawnSync } from 'node:child_process';
import type { FuzzReport } from '../services/fuzz/fuzz.ts';
import { CLI, measureRun, report } from './measure.ts';

const SEEDS = 1000;
const CROWDED_HUB = [
  'plant.shuffleCells=3',
  'plant.demand={ parcels: 3000, span: 1h, racksPerTrailer: 3 }',
];
const A_BAD_DAY = [
  ...['drop', 'delay', 'duplicate', 'reorder'].map((type) => ({ type, rate: 0.01 })),
  { type: 'crash', every: '1h', for: '1min' },
  { type: 'breakdown', every: '10min', for: '10min' },
  { type: 'failed-pick', every: '1min' },
  { type: 'wrong-manifest', every: '5min' },
  { type: 'shuffle' },
];

export function benchFuzz(): void {
  fuzz('hub, 30 cells', 'hub');
  fuzz('hub, 3 crowded cells', 'hub', ...CROWDED_HUB.flatMap((value) => ['--set', value]));
  fuzz('factory', 'factory');

  const day = measureRun('hub', '--set', `faults=${JSON.stringify(A_BAD_DAY)}`);
  const { faults, kpis } = day.result;
  report('The hub day with every type of fault', day);
  console.log(
    `${faults} faults, ${kpis.shippedTotes} of ${kpis.totes} totes shipped, ${kpis.lateTotes} late`,
  );
}

/** A seed that fails is a missed target. */
function fuzz(name: string, ...args: string[]): void {
  const command = [CLI, 'fuzz', ...args, '--runs', String(SEEDS), '--json', '--out', 'out/fuzz'];
  const { stdout } = spawnSync(process.execPath, command, {
    stdio: ['ignore', 'pipe', 'inherit'],
    encoding: 'utf8',
  });
  const { status, runs, faults, wallSeconds } = JSON.parse(stdout) as FuzzReport & {
    wallSeconds: number;
  };
  const struck = Object.values(faults).reduce((sum, count) => sum + count, 0);
  const verdict = status === 'passed' ? 'met   ' : 'MISSED';
  console.log(
    `${verdict} fuzz ${name}: ${status} ${runs} seeds, ${struck} faults, ${wallSeconds} s`,
  );
  if (status !== 'passed') process.exitCode = 1;
}
