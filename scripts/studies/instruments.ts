/** What a study needs: experiments, and pictures of charts. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import type { ExperimentSummary } from '../../services/experiments/summary.ts';
import type { Chart } from '../../services/report/chart-data.ts';
import { html } from '../../services/report/markup.ts';
import { figure, renderPage } from '../../services/report/page.ts';

/** Runs that are there already are not repeated. */
export function experiment(file: string): ExperimentSummary {
  const out = join('experiment-results', file.replace(/\W/g, '-'));
  const command = [
    'dist/services/cli/main.js',
    'experiment',
    `examples/${file}.yaml`,
    '--out',
    out,
  ];
  execFileSync(process.execPath, command, { stdio: 'inherit' });
  return JSON.parse(readFileSync(join(out, 'experiment.json'), 'utf8')) as ExperimentSummary;
}

/** As the report draws them, in the Chromium that `CHROMIUM` names or else Debian's. */
export async function plot(name: string, ...charts: Chart[]): Promise<void> {
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium',
  });
  const page = await browser.newPage({ viewport: { width: 960, height: 600 } });
  const body = html`<div id="plot">${charts.map(figure)}</div>`;
  await page.setContent(renderPage({ name, headline: '', isGood: true, facts: [] }, body));
  await page.locator('#plot').screenshot({ path: `docs/plots/${name}.png` });
  await browser.close();
}
