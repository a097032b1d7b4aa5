import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { measureRun, median, report, target, type Measurement } from './measure.ts';

const TEN_TIMES = ['shuffleCells=300', 'bufferCells=50', 'demand.parcels=4000000'];

export function benchHub(): void {
  const threeDays = (): Measurement[] => [1, 2, 3].map(() => measureRun('hub'));

  // Days run on both sides of the large one, so that a machine that drifts spoils the ratio less.
  const before = threeDays();
  const large = measureRun('hub', ...TEN_TIMES.flatMap((value) => ['--set', `plant.${value}`]));
  const day = median([...before, ...threeDays()]);

  const folder = mkdtempSync(join(tmpdir(), 'twinyard-bench-'));
  const written = measureRun('hub', '--out', folder);
  rmSync(folder, { recursive: true });

  report('Hub, 400,000 parcels (median of 6)', day);
  report('  with --out', written);
  report('  with --strict', measureRun('hub', '--strict'));
  report('Hub, ten times the parcels and cells', large);
  target('time for the day', day.seconds, 5, 's');
  target('memory for the day', day.megabytes, 500, 'MB');
  target('cost of ten times the work', large.seconds / day.seconds, 15, 'times');
}
