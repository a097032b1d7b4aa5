import { join } from 'node:path';
import { build } from 'rolldown';
import { formatNumber } from '../services/text/format.ts';
import { inScratch, measureProcess, middle, simpy, targetAtLeast } from './measure.ts';

const HOLDS = 10_000_000;
/** SimPy would take a minute for all. */
const SIMPY_HOLDS = 1_000_000;

interface Holds {
  readonly clock: number;
  readonly perSecond: number;
}

export function benchKernel(): Promise<void> {
  return inScratch(async (folder) => {
    const file = join(folder, 'hold.mjs');
    await build({ input: 'bench/hold.ts', platform: 'node', output: { file } });
    for (const size of [100, 10_000]) compare(file, size);
  });
}

function compare(file: string, size: number): void {
  const hold = (command: readonly string[], holds: number): Holds =>
    JSON.parse(measureProcess([...command, `${size}`, `${holds}`]).stdout) as Holds;
  const [heap, kernel] = [
    [process.execPath, file, 'heap'],
    [process.execPath, file, 'kernel'],
  ];
  const pairs = [1, 2, 3, 4, 5].map(() => [hold(heap, HOLDS), hold(kernel, HOLDS)] as const);
  const python = hold(simpy('hold.py'), SIMPY_HOLDS);
  if (
    pairs.some(([a, b]) => a.clock !== b.clock) ||
    python.clock !== hold(kernel, SIMPY_HOLDS).clock
  ) {
    throw new Error('The hold models end at different times.');
  }

  const rate = (side: 0 | 1): string =>
    formatNumber(middle(pairs.map((pair) => pair[side].perSecond)));
  console.log(
    `Holds a second among ${formatNumber(size)} events: bare heap ${rate(0)}, kernel ${rate(1)}, SimPy ${formatNumber(python.perSecond)}`,
  );
  const ratio = middle(pairs.map(([a, b]) => b.perSecond / a.perSecond));
  targetAtLeast('the kernel against the bare heap', ratio, 0.5);
}
