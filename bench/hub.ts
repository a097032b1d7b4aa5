import { inScratch, measureRun, median, middle, report, target } from './measure.ts';
import { printProfile } from './profile.ts';

export function benchHub(): Promise<void> {
  return inScratch((folder) => {
    const pairs = Array.from({ length: 9 }, () => ({
      plain: measureRun('hub'),
      written: measureRun('hub', '--out', folder),
    }));
    const day = median(pairs.map(({ plain }) => plain));
    const cost = middle(pairs.map(({ plain, written }) => written.seconds / plain.seconds - 1));

    report('Hub, 400,000 parcels (median of 9)', day);
    report('  with --out', median(pairs.map(({ written }) => written)));
    report('  with --strict', measureRun('hub', '--strict'));
    target('time for the day', day.seconds, 1.5, 's');
    target('memory for the day', day.megabytes, 300, 'MB');
    target('time added by the journal, tables and report', 100 * cost, 30, '%');
    printProfile('hub', folder);
  });
}
