/** The files that an experiment writes once all its runs are done. */
import { join } from 'node:path';
import { CsvWriter } from '../report/csv.ts';
import { writeWhole } from '../system/pending-file.ts';
import type { Outcomes } from './conduct.ts';
import type { ExperimentPlan } from './plan.ts';
import { renderExperiment } from './report.ts';
import { kpiNamesIn, type ExperimentSummary } from './summary.ts';
import { textOf } from './wording.ts';

export const FILES = {
  summary: 'experiment.json',
  runs: 'runs.csv',
  report: 'report.html',
} as const;

export function writeFiles(
  folder: string,
  plan: ExperimentPlan,
  summary: ExperimentSummary,
  outcomes: Outcomes,
): void {
  writeWhole(join(folder, FILES.summary), `${JSON.stringify(summary, null, 2)}\n`);
  writeWhole(join(folder, FILES.report), renderExperiment(plan, summary, outcomes));
  writeWhole(join(folder, FILES.runs), (sink) => writeRuns(new CsvWriter(sink), summary, outcomes));
}

function writeRuns(csv: CsvWriter, { points }: ExperimentSummary, outcomes: Outcomes): void {
  const kpis = kpiNamesIn(outcomes);
  csv.write([
    'point',
    ...Object.keys(points[0]!.params),
    'replication',
    'status',
    'failure',
    'digest',
    ...kpis,
  ]);
  points.forEach(({ params, runs }, point) => {
    const values = Object.values(params).map((value) =>
      typeof value === 'number' ? value : textOf(value),
    );
    for (const { replication, status, digest } of runs) {
      const { result } = outcomes[point]![replication]!;
      const ending = [status, result?.failure?.kind, digest ?? undefined];
      csv.write([
        point,
        ...values,
        replication,
        ...ending,
        ...kpis.map((kpi) => result?.kpis[kpi]),
      ]);
    }
  });
  csv.flush();
}
