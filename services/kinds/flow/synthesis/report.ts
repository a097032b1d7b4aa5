/** The page of a synthesis: the ranking if there is one, and a drawing of each variant. */
import { basename } from 'node:path';
import { intervalOf } from '../../../experiments/interval.ts';
import type { Chart, TableChart } from '../../../report/chart-data.ts';
import { html } from '../../../report/markup.ts';
import { figure, notice, renderPage } from '../../../report/page.ts';
import { formatCount, formatDuration, formatNumber, formatPercent } from '../../../text/format.ts';
import { drawVariant } from './draw-variant.ts';
import type { RankedVariant } from './ranking.ts';
import type { Variant } from './search.ts';
import type { SynthesisInput } from './synthesis-input.ts';
import { namesIn } from './term.ts';

/** The most variants that the report draws. A page with more would be too heavy to open. */
const MAX_DRAWINGS = 1000;

function nameOf({ file }: RankedVariant): string {
  return basename(file, '.yaml');
}

export function byRank(entries: readonly RankedVariant[]): RankedVariant[] {
  return entries.toSorted(
    (a, b) => (a.rank ?? entries.length + 1) - (b.rank ?? entries.length + 1),
  );
}

export function headlineOf(entries: readonly RankedVariant[]): string {
  const front = entries.filter(({ isPareto }) => isPareto).length;
  return `${formatCount(entries.length, 'variant')}${front > 0 ? `, of which ${front} on the Pareto front` : ''}.`;
}

export function tableOf(entries: readonly RankedVariant[]): TableChart {
  const isRanked = entries.some(({ kpis }) => kpis);
  const measures = ({ kpis, isPareto }: RankedVariant): string[] => {
    if (!kpis) return ['failed', '', '', ''];
    const {
      mean,
      ci95: [, high],
    } = kpis.throughputPerHour;
    const spread = high === null ? '' : ` ± ${(high - mean).toFixed(1)}`;
    return [
      mean.toFixed(1) + spread,
      formatDuration(kpis.meanFlowSeconds.mean),
      formatPercent(kpis.utilization.mean),
      isPareto ? 'yes' : '',
    ];
  };
  return {
    form: 'table',
    title: isRanked ? 'Ranking' : 'Variants',
    caption: isRanked ? 'By throughput, ± half its 95% interval.' : 'The smallest first.',
    columns: [
      'Variant',
      'Machines',
      'Conveyors',
      'Cost',
      'Redundancy',
      ...(isRanked ? ['Jobs an hour', 'Flow time', 'Utilisation', 'Pareto'] : []),
    ],
    textColumns: 1,
    rows: byRank(entries).map((entry) => [
      nameOf(entry),
      ...[entry.machines, entry.conveyors, entry.cost].map((value) => formatNumber(value, 2)),
      formatPercent(entry.redundancy),
      ...(isRanked ? measures(entry) : []),
    ]),
  };
}

export function reportOf(
  { document, problem }: SynthesisInput,
  variants: readonly Variant[],
  entries: readonly RankedVariant[],
  warnings: readonly string[],
): string {
  const { labels, target } = problem;
  const table = tableOf(entries);
  const drawings = byRank(entries)
    .slice(0, MAX_DRAWINGS)
    .map((entry, row) => {
      const facts = table.columns.flatMap((column, at) =>
        at > 0 && table.rows[row]![at] ? `${column}: ${table.rows[row]![at]}` : [],
      );
      return html`<section>
        <h2>${nameOf(entry)}</h2>
        <p><code>${entry.term}</code></p>
        <p>${facts.join(' · ')}</p>
        ${drawVariant(variants[entries.indexOf(entry)]!.graph, labels, entry.term)}
      </section>`;
    });
  const [inputs, outputs] = [target.consumes, target.produces].map((set) =>
    namesIn(set, labels).join(', '),
  );
  const title = {
    name: document.name,
    headline: headlineOf(entries),
    isGood: true,
    facts: [
      `Each turns ${inputs} into ${outputs}.`,
      'In the drawings, a diamond is a switch, and a dashed conveyor runs back.',
    ],
  };
  return renderPage(
    title,
    html`${notice('Warnings', warnings.join('\n'))}${[...frontOf(entries), table].map(figure)}${drawings}`,
  );
}

function frontOf(entries: readonly RankedVariant[]): Chart[] {
  const marks = entries
    .toSorted((a, b) => Number(a.isPareto) - Number(b.isPareto))
    .flatMap(({ kpis, cost: x, isPareto }) => {
      const series = isPareto ? 'On the Pareto front' : 'Beaten by another';
      return kpis ? { ...intervalOf(kpis.throughputPerHour), x, series } : [];
    });
  const caption =
    'The front is over throughput, flow time, cost and redundancy, of which two are plotted.';
  return marks.length > 0
    ? [
        {
          form: 'scatter',
          title: 'Throughput against cost',
          caption,
          xLabel: 'Cost',
          yLabel: 'Jobs an hour',
          marks,
        },
      ]
    : [];
}
