import { compareRuns, type RunComparison } from '../run/compare.ts';
import { columns, print, printJson, styled } from '../text/console.ts';
import {
  formatCount,
  formatDuration,
  formatKpi,
  formatNames,
  formatPercent,
} from '../text/format.ts';
import { CATALOG } from './catalog.ts';

export async function compareCommand(
  before: string,
  after: string,
  flags: { readonly json?: boolean },
): Promise<void> {
  const comparison = await compareRuns(CATALOG, before, after);
  if (flags.json) return printJson(comparison);

  const unfinished = [before, after].flatMap((folder, index) => {
    const status = comparison.statuses[index]!;
    return status === 'completed' ? [] : `The run in ${folder} ${status} before its work was done.`;
  });
  print(process.stdout, [
    ...kpiLines(comparison, before, after),
    '',
    ...latenessLines(comparison),
    ...unfinished,
    ...(comparison.sameDigest ? ['The digests are equal, so both runs did the same.'] : []),
  ]);
}

function kpiLines({ kpis }: RunComparison, ...folders: string[]): string[] {
  const rows = Object.entries(kpis).map(([name, { before, after, change }]) => {
    const show = (value: number): string =>
      name.endsWith('Seconds') ? formatDuration(value) : formatKpi(value);
    const sign = change > 0 ? '+' : '';
    const share = before === 0 ? '' : sign + formatPercent(change / Math.abs(before));
    const difference = change === 0 ? ['', ''] : [sign + show(change), share];
    return [name, show(before), show(after), ...difference];
  });
  const [header, ...lines] = columns([['', ...folders, 'change', ''], ...rows], 1);
  return [styled('bold', header!), ...lines];
}

function latenessLines({ lateness }: RunComparison): string[] {
  if (!lateness) return [];
  const { noun, cured, stillLate, newlyLate, unmatched } = lateness;
  const line = (label: string, ids: readonly string[]): string =>
    `${styled('bold', label)} ${formatCount(ids.length, noun)}` +
    (ids.length > 0 ? ` (${formatNames(ids)})` : '');
  return [
    line('No longer late:', cured),
    line('Still late:    ', stillLate),
    line('Newly late:    ', newlyLate),
    ...(unmatched > 0
      ? [`Not compared: ${formatCount(unmatched, noun)} that only one run has judged.`]
      : []),
  ];
}
