import type { Chart } from '../report/chart-data.ts';
import { html, type Markup } from '../report/markup.ts';
import { figure, notice, renderPage } from '../report/page.ts';
import { formatPercent } from '../text/format.ts';
import { valuesOf, type Outcomes } from './conduct.ts';
import { intervalOf } from './interval.ts';
import type { ExperimentPlan } from './plan.ts';
import type { ExperimentSummary } from './summary.ts';
import {
  estimatesTable,
  failuresOf,
  formatEstimate,
  headlineOf,
  labelOf,
  settingsOf,
  shortPath,
  titleOf,
  verdictOf,
} from './wording.ts';

/**
 * The most rows in a table or chart. A page with more would not be read, and the CSV has them all.
 */
const MAX_ROWS = 100;
const MAX_FAILURES = 5;

export function renderExperiment(
  plan: ExperimentPlan,
  summary: ExperimentSummary,
  outcomes: Outcomes,
): string {
  const { goal } = plan;
  const facts = [
    ...(summary.points.length > 1 ? ['The first configuration is this:'] : []),
    ...plan.facts,
    ...(goal
      ? [`Replicated towards ±${formatPercent(goal.precision)} in ${goal.kpis.join(', ')}`]
      : []),
  ];
  const title = {
    name: plan.name,
    headline: headlineOf(summary),
    isGood: summary.status === 'completed',
    facts,
  };
  return renderPage(title, experimentBody(plan, summary, outcomes));
}

export function experimentBody(
  plan: Pick<ExperimentPlan, 'kpis' | 'sampled'>,
  summary: ExperimentSummary,
  outcomes: Outcomes,
): Markup {
  const [columns, ...rows] = estimatesTable(plan, summary);
  const cut =
    rows.length > MAX_ROWS ? ` Only the first ${MAX_ROWS} configurations are listed.` : '';
  const table: Chart = {
    form: 'table',
    title: 'Estimates',
    caption: `Means over the replications, ± half their 95% confidence interval.${cut}`,
    columns: columns!,
    textColumns: Object.keys(summary.points[0]!.params).length,
    rows: rows.slice(0, MAX_ROWS),
  };
  const varies = (kpi: string): boolean => new Set(valuesOf(outcomes.flat(), kpi)).size > 1;
  const charts = plan.kpis
    .filter(varies)
    .flatMap((kpi) =>
      plan.sampled.length > 0
        ? plan.sampled.map((path) => scatterOf(plan, summary, kpi, path))
        : [meansOf(summary, outcomes, kpi), ...differencesOf(summary, kpi)],
    );
  return html`${notice('Runs that failed', failuresOf(summary).slice(0, MAX_FAILURES).join('\n\n'))}
    ${notice('Warnings', summary.warnings.join('\n'))} ${[table, ...charts].map(figure)}
    <footer><p>runs.csv has every KPI of every run.</p></footer>`;
}

function meansOf({ points }: ExperimentSummary, outcomes: Outcomes, kpi: string): Chart {
  return {
    form: 'intervals',
    title: kpi,
    caption: 'The mean and its 95% interval. Grey marks are single runs.',
    xLabel: kpi,
    rows: points.slice(0, MAX_ROWS).flatMap(({ params, kpis: { [kpi]: estimate } }, index) => {
      if (!estimate) return [];
      const values = valuesOf(outcomes[index]!, kpi);
      return {
        ...intervalOf(estimate),
        label: labelOf(params),
        note: formatEstimate(estimate),
        values,
      };
    }),
  };
}

function differencesOf(summary: ExperimentSummary, kpi: string): Chart[] {
  const rows = summary.comparisons.slice(0, MAX_ROWS).flatMap((comparison) => {
    const difference = comparison.kpis[kpi];
    if (!difference) return [];
    const [label, note] = [titleOf(comparison, summary), verdictOf(comparison, kpi, summary)];
    return { ...intervalOf(difference), label, note, isFaint: !difference.isSignificant };
  });
  if (rows.length === 0) return [];
  const caption =
    'Paired on the same random numbers, with 95% intervals. A hollow mark is not significant.';
  const title = `Differences in ${kpi}`;
  return [
    { form: 'intervals', title, caption, xLabel: `Difference in ${kpi}`, rows, showsZero: true },
  ];
}

/**
 * Plots a KPI against one sampled path, with a series for each combination of the varied values.
 */
function scatterOf(
  { sampled }: Pick<ExperimentPlan, 'sampled'>,
  { points }: ExperimentSummary,
  kpi: string,
  path: string,
): Chart {
  const xLabel = shortPath(path, points[0]!.params);
  const marks = points.flatMap(({ params, kpis: { [kpi]: estimate } }) => {
    const series = settingsOf(params, (each) => !sampled.includes(each));
    return estimate ? { ...intervalOf(estimate), x: params[path] as number, series } : [];
  });
  const others =
    sampled.length > 1 ? ' The other sampled values differ from mark to mark too.' : '';
  const caption = `Each mark is one sample’s mean, with its 95% interval.${others}`;
  return { form: 'scatter', title: `${kpi} by ${xLabel}`, caption, xLabel, yLabel: kpi, marks };
}
