/** What the page can ask about an experiment's results. */
import { join } from 'node:path';
import Papa from 'papaparse';
import type { Outcomes } from '../experiments/conduct.ts';
import { FILES } from '../experiments/files.ts';
import { experimentBody } from '../experiments/report.ts';
import type { RunRecord } from '../experiments/run-task.ts';
import type { ExperimentSummary } from '../experiments/summary.ts';
import { headlineOf } from '../experiments/wording.ts';
import { InputError } from '../text/errors.ts';
import { readInputFile } from '../text/input-file.ts';
import type { ExperimentView, Info } from './api.ts';
import type { Routes } from './server.ts';

const MAX_BYTES = 500 * 2 ** 20;

export function experimentRoutes(folder: string): Routes {
  const summary = summaryIn(join(folder, FILES.summary));
  const kpis = [...new Set(summary.points.flatMap((point) => Object.keys(point.kpis)))];
  const outcomes = outcomesIn(join(folder, FILES.runs), summary, kpis);
  const info: Info = {
    mode: 'experiment',
    name: folder,
    facts: [],
    actors: [],
    roles: [],
    targets: [],
  };
  return {
    get: {
      info: () => info,
      experiment(query): ExperimentView {
        const asked = query.list('kpi').filter((kpi) => kpis.includes(kpi));
        const shown = asked.length > 0 ? asked : summary.shownKpis;
        const { html } = experimentBody(
          { kpis: shown, sampled: summary.sampled },
          summary,
          outcomes,
        );
        return {
          headline: headlineOf(summary),
          isGood: summary.status === 'completed',
          kpis,
          shown,
          html,
        };
      },
    },
    post: {},
    close() {},
  };
}

function summaryIn(path: string): ExperimentSummary {
  const text = readInputFile(path, MAX_BYTES).toString();
  let summary: Partial<ExperimentSummary> | undefined;
  try {
    summary = JSON.parse(text) as Partial<ExperimentSummary>;
  } catch {
    // Text that is not JSON gets the error below.
  }
  if (summary?.twinyard === 1 && summary.points?.length && summary.shownKpis) {
    return summary as ExperimentSummary;
  }
  throw new InputError(`${path} is not the summary of an experiment in format version 1.`);
}

function outcomesIn(
  path: string,
  { points }: ExperimentSummary,
  kpis: readonly string[],
): Outcomes {
  const text = readInputFile(path, MAX_BYTES).toString();
  const { data } = Papa.parse<Record<string, string>>(text, { header: true, skipEmptyLines: true });
  const outcomes = points.map((): Outcomes[number][number][] => []);
  for (const row of data) {
    const values = Object.fromEntries(kpis.map((kpi) => [kpi, row[kpi] ? Number(row[kpi]) : NaN]));
    const failure = row.failure ? { kind: row.failure } : undefined;
    outcomes[Number(row.point)]?.push({ result: { kpis: values, failure } as RunRecord });
  }
  return outcomes;
}
