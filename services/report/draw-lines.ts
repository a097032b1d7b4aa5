import type { LineChart } from './chart-data.ts';
import { frame, lineThrough, NOTHING, seriesLegend, TONES, xAxis, yAxisAround } from './frame.ts';
import { html, type Markup } from './markup.ts';

/**
 * Draws a line chart. All series but the first are dashed, so that they differ by more than colour,
 * and show where they coincide.
 */
export function drawLines(chart: LineChart): Markup {
  const { series, x: time } = chart;
  const values = series.flatMap(({ points }) => points.map(({ y }) => y));
  if (values.length === 0 || time.to <= time.from) return NOTHING;
  const x = xAxis(time.from, time.to, time.ticks);
  const y = yAxisAround([0, ...values]);
  const lines = series.map(({ points }, index) => {
    const path = lineThrough(points, x, y);
    return html`<path class="line ${TONES[index]!} ${index > 0 ? 'dashed' : ''}" d="${path}" />`;
  });
  const names = series.map(({ label }) => label);
  return html`${series.length > 1 ? seriesLegend(names) : ''}${frame({ ...chart, xLabel: time.label }, x, y, lines)}`;
}
