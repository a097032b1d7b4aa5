import { formatNumber } from '../format.ts';
import { describeEnding, type RunResult } from '../result.ts';
import type { Scenario } from '../scenario/load-scenario.ts';
import type { Summary } from '../scenario/plant-kind.ts';
import type { Chart } from './chart-data.ts';
import { drawChart } from './draw-chart.ts';
import { html, trusted, type Markup } from './markup.ts';
import { STYLE } from './style.ts';

/** One page with no script and nothing to fetch, so that it can be mailed. */
export function renderReport(
  scenario: Scenario,
  result: RunResult,
  { headline, isGood, sections }: Summary,
  charts: readonly Chart[],
): string {
  const { name } = scenario.document;
  const kpis = Object.entries(result.kpis).map(
    ([kpi, value]) => [kpi, formatNumber(value, 3)] as const,
  );

  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta
          http-equiv="Content-Security-Policy"
          content="default-src 'none'; style-src 'unsafe-inline'"
        />
        <title>Twinyard: ${name}</title>
        <style>
          ${trusted(STYLE)}
        </style>
      </head>
      <body>
        <main>
          <header>
            <p>Twinyard · ${name}</p>
            <h1 class="${isGood ? '' : 'bad'}">${headline}</h1>
            ${scenario.facts.map((fact) => html`<p>${fact}</p>`)}
          </header>
          ${notice('The run failed', result.failure?.message)}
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
          </footer>
        </main>
      </body>
    </html>`.html;
}

function notice(title: string, text: string | undefined): Markup {
  return text
    ? html`<section class="notice">
        <h2>${title}</h2>
        <pre>${text}</pre>
      </section>`
    : html``;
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

function figure(chart: Chart): Markup {
  return html`<section>
    <h2>${chart.title}</h2>
    <p>${chart.caption}</p>
    ${drawChart(chart)}
  </section>`;
}
