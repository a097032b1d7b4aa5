/** Ten times the work, for every kind: as a run ten times as long, and as a plant ten times as large. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeJobShop } from './factory-data.ts';
import { flowModel } from './flow-models.ts';
import { inScratch, measureRun, median, report, target } from './measure.ts';

/** Memory that follows the work in progress stays about the same in a longer run. */
const MAX_GROWTH = 1.25;

const set = (...values: string[]): string[] => values.map((value) => `--set=plant.${value}`);

export function benchScaling(): Promise<void> {
  return inScratch((folder) => {
    const flow = join(folder, 'flow.json');
    writeFileSync(flow, JSON.stringify(flowModel('A')));

    compare('Hub, days', 'longer', (n) => [
      'hub',
      ...set(`demand={ parcels: ${400_000 * n}, span: ${n}d, waves: ${3 * n} }`),
    ]);
    compare('Hub, cells and parcels', 'larger', (n) => [
      'hub',
      ...set(`shuffleCells=${30 * n}`, `bufferCells=${5 * n}`, `demand.parcels=${400_000 * n}`),
    ]);
    compare('Factory, 50,000 jobs', 'longer', (n) => [
      writeJobShop(join(folder, `shop-${n}`), 50_000 * n, 1000),
    ]);
    compare('Terminal, 20,000 shipments', 'longer', (n) => [
      'terminal',
      ...set(
        'dockBlocks=40',
        'forklifts=60',
        `demand={ shipments: ${20_000 * n}, span: ${3 * n}d }`,
      ),
    ]);
    compare('Flow, 20 days of model A', 'longer', (n) => [flow, `--until=${20 * n}d`]);
  });
}

function compare(
  name: string,
  way: 'longer' | 'larger',
  argsOf: (times: number) => string[],
): void {
  const once = argsOf(1);
  // Small runs lie on both sides of the large one, so that a machine that drifts spoils the ratio less.
  const before = [measureRun(...once), measureRun(...once)];
  const large = measureRun(...argsOf(10));
  const small = median([...before, measureRun(...once)]);
  report(name, small);
  report('  ten times that', large);
  target('time for ten times the work', large.seconds / small.seconds, 12, 'times');
  if (way === 'larger') return;
  target('memory for ten times the length', large.megabytes / small.megabytes, MAX_GROWTH, 'times');
}
