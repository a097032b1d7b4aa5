/** An experiment's outcome in words, for the terminal and the report alike. */
import { sum } from 'd3-array';
import { stringify } from 'yaml';
import { formatCount, formatNumber, formatPercent } from '../text/format.ts';
import type { Params, ExperimentPlan } from './plan.ts';
import type { Estimate } from './statistics.ts';
import type { PairedComparison, ExperimentSummary } from './summary.ts';

/** Formats a value as a user would type it, with lists and sections as one line of YAML. */
export function textOf(value: unknown): string {
  if (typeof value !== 'object' || value === null) return String(value);
  return stringify(value, { collectionStyle: 'flow', lineWidth: 0 }).trim();
}

/** Shortens a dotted path to its last key, or to as many keys as tell it from the other params. */
export function shortPath(path: string, params: Params): string {
  const keys = path.split('.');
  const others = Object.keys(params).filter((other) => other !== path);
  const endings = keys.map((_, count) => keys.slice(-count - 1).join('.'));
  return endings.find((end) => !others.some((other) => `.${other}`.endsWith(`.${end}`))) ?? path;
}

/** Formats the params whose paths pass `isShown`, such as `solver=nearest, machines=8`. */
export function settingsOf(params: Params, isShown: (path: string) => boolean): string {
  return Object.keys(params)
    .filter(isShown)
    .map((path) => `${shortPath(path, params)}=${textOf(params[path])}`)
    .join(', ');
}

export function labelOf(params: Params): string {
  return settingsOf(params, () => true) || 'the scenario';
}

/**
 * Formats an estimate as `mean ± half-width`. Both are rounded to the half-width's second
 * significant figure, as figures beyond it mean nothing.
 */
export function formatEstimate(estimate: Estimate | undefined): string {
  if (!estimate) return '–';
  const { mean, ci95 } = estimate;
  const halfWidth = (ci95[1] ?? mean) - mean;
  const [scale, figures] = halfWidth > 0 ? [halfWidth, 2] : [Math.abs(mean) || 1, 4];
  const decimals = Math.min(12, Math.max(0, figures - 1 - Math.floor(Math.log10(scale))));
  if (halfWidth === 0) return formatNumber(mean, decimals);
  const fixed = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return [mean, halfWidth].map((value) => value.toLocaleString('en', fixed)).join(' ± ');
}

export function headlineOf({ points }: ExperimentSummary): string {
  const runs = sum(points, (point) => point.runs.length);
  const failed = sum(points, (point) => point.runs.filter(({ message }) => message).length);
  const size = `${formatCount(runs, 'run')} of ${formatCount(points.length, 'configuration')}`;
  return failed > 0 ? `${size}, of which ${formatNumber(failed)} failed.` : `${size}.`;
}

/** Returns the table of estimates as text: a header row, then a row for each point. */
export function estimatesTable(
  { kpis }: Pick<ExperimentPlan, 'kpis'>,
  { points }: ExperimentSummary,
): string[][] {
  const { params } = points[0]!;
  return [
    [...Object.keys(params).map((path) => shortPath(path, params)), 'runs', ...kpis],
    ...points.map((point) => [
      ...Object.values(point.params).map(textOf),
      formatNumber(point.runs.length),
      ...kpis.map((kpi) => formatEstimate(point.kpis[kpi])),
    ]),
  ];
}

/** Names a comparison by the params that differ, with the shared ones after them in brackets. */
export function titleOf(
  { point, baseline }: PairedComparison,
  { points }: ExperimentSummary,
): string {
  const [own, other] = [point, baseline].map((index) => points[index]!.params) as [Params, Params];
  const differs = (path: string): boolean => textOf(own[path]) !== textOf(other[path]);
  const shared = settingsOf(own, (path) => !differs(path));
  return `${settingsOf(own, differs)} against ${settingsOf(other, differs)}${shared && ` (${shared})`}`;
}

export function verdictOf(
  comparison: PairedComparison,
  kpi: string,
  summary: ExperimentSummary,
): string {
  const difference = comparison.kpis[kpi];
  if (!difference) return 'no pair of runs to compare';
  const { mean, ci95, pValue, isSignificant } = difference;
  const signed = `${mean > 0 ? '+' : ''}${formatEstimate(difference)}`;
  if (pValue === null) return `${signed}, but one pair of runs cannot tell whether that is chance`;
  if (mean === 0 && ci95[1] === 0) return 'the same in every pair of runs';
  if (!isSignificant) {
    const among = ` among ${formatCount(summary.comparisons.length, 'comparison')}`;
    return `not significant${pValue <= 0.05 ? among : ''} (${signed})`;
  }
  const base = Math.abs(summary.points[comparison.baseline]!.kpis[kpi]!.mean);
  const share = base > 0 ? ` (${formatPercent(Math.abs(mean) / base)})` : '';
  return `${mean > 0 ? 'higher' : 'lower'} by ${signed.slice(1)}${share}`;
}

/**
 * Describes the failed runs. Those whose first line differs only in its numbers share one entry.
 */
export function failuresOf({ points }: ExperimentSummary): string[] {
  const alike = new Map<string, { where: string; message: string; count: number }>();
  for (const { params, runs } of points) {
    for (const { replication, message } of runs) {
      if (message === undefined) continue;
      const key = message.split('\n')[0]!.replace(/[\d,.]+/g, '0');
      const where = `Replication ${replication} of ${labelOf(params)}`;
      const group = alike.get(key) ?? { where, message, count: 0 };
      alike.set(key, { ...group, count: group.count + 1 });
    }
  }
  return [...alike.values()].map(
    ({ where, message, count }) =>
      `${where}${count > 1 ? `, and ${formatCount(count - 1, 'run')} like it` : ''}:\n${message}`,
  );
}
