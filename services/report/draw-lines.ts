import type { LineChart } from './chart-data.ts';
import { frame, legend, NOTHING, TONES, xAxis, yAxisAround } from './frame.ts';
import { html, type Markup } from './markup.ts';

/** All but the first are dashed, so that they differ by more than colour, and show where they coincide. */
export function drawLines(chart: LineChart): Markup {
  const { series, x: time } = chart;
  const values = series.flatMap(({ points }) => points.map(({ y }) => y));
  if (values.length === 0 || time.to <= time.from) return NOTHING;
  const x = xAxis(time.from, time.to, time.ticks);
  const y = yAxisAround([0, ...values]);
  const lines = series.map(({ points }, index) => {
    const path = points.map(
      (point, at) => html`${at === 0 ? 'M' : 'L'}${x.place(point.x)} ${y.place(point.y)}`,
    );
    return html`<path class="line ${TONES[index]!} ${index > 0 ? 'dashed' : ''}" d="${path}" />`;
  });
  const meanings = Object.fromEntries(series.map(({ label }, index) => [TONES[index]!, label]));
  return html`${series.length > 1 ? legend(meanings) : ''}${frame({ ...chart, xLabel: time.label }, x, y, lines)}`;
}
