/** The heading of a report: its name, its headline and a few facts. */
import type { Chart } from './chart-data.ts';
import { drawChart } from './draw-chart.ts';
import { html, trusted, type Markup } from './markup.ts';
import { STYLE } from './style.ts';

export interface Title {
  readonly name: string;
  readonly headline: string;
  readonly isGood: boolean;
  readonly facts: readonly string[];
}

/**
 * Renders a report as one HTML page with no script and nothing to fetch, so that it can be mailed.
 */
export function renderPage({ name, headline, isGood, facts }: Title, body: Markup): string {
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
            ${facts.map((fact) => html`<p>${fact}</p>`)}
          </header>
          ${body}
        </main>
      </body>
    </html>`.html;
}

export function notice(title: string, text: string | undefined): Markup {
  return text
    ? html`<section class="notice">
        <h2>${title}</h2>
        <pre>${text}</pre>
      </section>`
    : html``;
}

export function figure(chart: Chart): Markup {
  return html`<section>
    <h2>${chart.title}</h2>
    <p>${chart.caption ?? ''}</p>
    ${drawChart(chart)}
  </section>`;
}
