import type { CellModel } from '../../controllers/hub/cell/model.ts';
import { HOUR, MINUTE } from '../../proto/time.ts';
import { CATALOG } from '../../services/cli/catalog.ts';
import { intervalOf } from '../../services/experiments/interval.ts';
import type { ExperimentSummary } from '../../services/experiments/summary.ts';
import type { Chart, ScatterChart } from '../../services/report/chart-data.ts';
import { Run } from '../../services/runtime/run.ts';
import { loadScenario } from '../../services/scenario/load-scenario.ts';
import { experiment, plot } from './instruments.ts';

/** Table 2 of McGinnis, Buckley and Barenji: the finish time in seconds, by stack racks from 1. */
const TABLE_2 = [91_000, 86_000, 87_600, 87_500, 87_000, 87_000, 85_000];

export async function hubStudy(): Promise<void> {
  await plot('hub-splits', ...splitCharts(experiment('hub/splits')));
  await plot('hub-solvers', solverChart(experiment('hub/solvers')));
  await plot('hub-cells', cellChart(experiment('hub/fewest-cells')));
  await plot('hub-switch', await switchChart());
}

function splitCharts({ points }: ExperimentSummary): Chart[] {
  const marksOf = (kpi: string, series: string, factor = 1): ScatterChart['marks'] =>
    points.map(({ params, kpis }) => ({
      x: params['plant.stackRacks'] as number,
      series,
      ...intervalOf(kpis[kpi]!, factor),
    }));
  const paper = TABLE_2.map((mean, index) => ({
    x: index + 1,
    series: 'The paper’s Table 2',
    mean,
    low: mean,
    high: mean,
  }));
  const common = {
    form: 'scatter',
    isJoined: true,
    xLabel: 'Stack racks of a cell’s eight',
  } as const;
  return [
    {
      ...common,
      title: 'Finish time',
      caption: 'Means of ten days, with 95% intervals.',
      yLabel: 'Seconds',
      marks: [...marksOf('finishSeconds', 'Twinyard'), ...paper],
    },
    {
      ...common,
      title: 'Time in the hub',
      caption: 'The mean over all totes.',
      yLabel: 'Minutes',
      marks: marksOf('meanDwellSeconds', '', 1 / 60),
    },
  ];
}

function solverChart({ points, comparisons }: ExperimentSummary): Chart {
  const nameOf = (index: number): string =>
    points[index]!.params['controllers.cell.solver'] as string;
  const rows = comparisons.map(({ point, baseline, kpis }) => {
    const change = intervalOf(
      kpis.emptyTravelSeconds!,
      100 / points[baseline]!.kpis.emptyTravelSeconds!.mean,
    );
    const note = `${change.mean.toFixed(1)}% ± ${(change.high - change.mean).toFixed(1)}`;
    return { ...change, label: `${nameOf(point)} against ${nameOf(baseline)}`, note };
  });
  const caption =
    'Twenty days, each under every solver. The bars are 95% intervals of the paired difference.';
  return {
    form: 'intervals',
    title: 'Empty travel',
    caption,
    xLabel: 'Change in percent',
    rows,
    showsZero: true,
  };
}

function cellChart({ points }: ExperimentSummary): Chart {
  const marks = points.map(({ params, kpis }) => ({
    x: params['plant.shuffleCells'] as number,
    series: params['controllers.cell.solver'] as string,
    ...intervalOf(kpis.minSlackSeconds!, 1 / 60),
  }));
  const caption = 'Below zero, a tote was late. Means of ten days, with 95% intervals.';
  return {
    form: 'scatter',
    isJoined: true,
    title: 'The least slack of any tote',
    caption,
    xLabel: 'Shuffle cells',
    yLabel: 'Minutes',
    marks,
  };
}

async function switchChart(): Promise<Chart> {
  const scenario = await loadScenario(CATALOG, 'hub', [['apply', ['switch-on-backlog']]]);
  const run = new Run(scenario.twin, scenario);
  const cell = scenario.twin.actors.findIndex(({ name }) => name === 'cell-9');
  const marks = [];
  for (let micros = 10 * HOUR; micros <= 13 * HOUR; micros += MINUTE / 2) {
    while (!run.step(micros));
    const { model, solver } = run.link.inspect(cell)!;
    const backlog = (model as CellModel).targets.size;
    marks.push({ x: micros / HOUR, series: solver, mean: backlog, low: backlog, high: backlog });
  }
  const caption =
    'It takes up look-ahead at a backlog of 10, and drops it at 4. One mark for each half minute.';
  return {
    form: 'scatter',
    title: 'The solver of cell-9',
    caption,
    xLabel: 'Hour of the day',
    yLabel: 'Backlog in totes',
    marks,
  };
}
