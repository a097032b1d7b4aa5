import { intervalOf } from '../../services/experiments/interval.ts';
import type { ExperimentSummary } from '../../services/experiments/summary.ts';
import type { Chart } from '../../services/report/chart-data.ts';
import { experiment, plot } from './instruments.ts';

export async function terminalStudy(): Promise<void> {
  const summary = experiment('terminal/shapes');
  await plot(
    'terminal-shapes',
    relativeToI(summary, 'handlingDistanceMeters', 'Handling distance, loaded'),
    relativeToI(summary, 'distanceMeters', 'All driving, loaded and empty'),
  );
}

function relativeToI({ points }: ExperimentSummary, kpi: string, title: string): Chart {
  const marks = points.map(({ params, kpis }) => {
    const blocks = params['plant.dockBlocks'] as number;
    const straight = points.find(
      (each) => each.params['plant.dockBlocks'] === blocks && each.params['plant.shape'] === 'I',
    )!;
    const { mean, low, high } = intervalOf(kpis[kpi]!, 100 / straight.kpis[kpi]!.mean);
    return {
      x: 3 * blocks,
      series: params['plant.shape'] as string,
      mean: mean - 100,
      low: low - 100,
      high: high - 100,
    };
  });
  console.log(
    title,
    marks.map(
      ({ x, series, mean, high }) =>
        `${x} ${series} ${mean.toFixed(1)} ± ${(high - mean).toFixed(1)}`,
    ),
  );
  const caption = 'Below zero, a shape beats the I. Means of 20 shifts, with 95% intervals.';
  return {
    form: 'scatter',
    isJoined: true,
    title,
    caption,
    xLabel: 'Docks',
    yLabel: 'Against the I, in percent',
    marks,
  };
}
