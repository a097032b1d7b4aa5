import type { Chart } from '../report/chart-data.ts';
import { html, type Markup } from '../report/markup.ts';
import { figure, notice, renderPage } from '../report/page.ts';
import type { Summary } from '../scenario/output-options.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { formatFinely } from '../text/format.ts';
import { describeEnding, type RunResult } from './result.ts';

export function renderReport(
  scenario: Scenario,
  result: RunResult,
  { headline, isGood, sections }: Summary,
  charts: readonly Chart[],
): string {
  const kpis = Object.entries(result.kpis).map(
    ([kpi, value]) => [kpi, formatFinely(value)] as const,
  );

  const title = { name: scenario.document.name, headline, isGood, facts: scenario.facts };
  return renderPage(
    title,
    html`${notice('The run failed', result.failure?.message)}
      ${notice('The run was cut short', result.status === 'stopped' ? describeEnding(result) : '')}
      ${notice('Warnings', result.warnings.join('\n'))}
      <div class="cards">
        ${sections.map(
          ({ title, rows }) =>
            html`<section>
              <h2>${title}</h2>
              ${list(rows)}
            </section>`,
        )}
      </div>
      ${charts.map(figure)}
      <details>
        <summary>All KPIs</summary>
        ${list(kpis)}
      </details>
      <footer>
        <p>${describeEnding(result)}</p>
        <p>Digest ${result.digest}</p>
      </footer>`,
  );
}

function list(rows: readonly (readonly [string, string])[]): Markup {
  return html`<dl>
    ${rows.map(
      ([label, value]) =>
        html`<div>
          <dt>${label}</dt>
          <dd>${value}</dd>
        </div>`,
    )}
  </dl>`;
}
