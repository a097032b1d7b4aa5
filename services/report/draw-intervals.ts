/** Means with their confidence intervals: in rows, or against a number. */
import { extent } from 'd3-array';
import type { IntervalChart, ScatterChart } from './chart-data.ts';
import {
  frame,
  lineThrough,
  NOTHING,
  PLOT,
  scaleOf,
  seriesLegend,
  TONES,
  WIDTH,
  xAxis,
  xScale,
  yAxisAround,
} from './frame.ts';
import { html, type Markup } from './markup.ts';

const ROW_HEIGHT = 42;
const LEFT = 36;
/** About as many characters as fit across the chart. */
const LINE_CHARACTERS = 124;

/**
 * Draws one confidence interval a row. Label and figures go above the mark, so that long ones fit.
 */
export function drawIntervals({ title, xLabel, rows, showsZero }: IntervalChart): Markup {
  if (rows.length === 0) return NOTHING;
  const all = rows.flatMap(({ low, high, values = [] }) => [
    low,
    high,
    ...(extent(values) as number[]),
  ]);
  const { min, max, marks } = scaleOf(showsZero ? [0, ...all] : all, 8);
  const x = xAxis(min, max, marks, LEFT);
  const bottom = rows.length * ROW_HEIGHT + 6;

  const drawn = rows.map(({ label, note, mean, low, high, values = [], isFaint }, index) => {
    const y = index * ROW_HEIGHT + 32;
    const singles = [...new Set(values.map((value) => Math.round(x.place(value))))];
    const room = LINE_CHARACTERS - note.length;
    const shown = label.length > room ? `${label.slice(0, room)}…` : label;
    return html`<path class="grid" d="M${LEFT} ${y}H${PLOT.right}" />
      <path class="single" d="${singles.map((at) => html`M${at} ${y - 4}v8`)}" />
      <path class="interval good" d="M${x.place(low)} ${y - 6}v12m0-6H${x.place(high)}m0-6v12" />
      <circle class="mean good ${isFaint ? 'faint' : ''}" cx="${x.place(mean)}" cy="${y}" r="4.5" />
      <text class="row" x="${LEFT}" y="${y - 13}">${shown}</text>
      <text class="row" x="${PLOT.right}" y="${y - 13}" text-anchor="end">${note}</text>`;
  });
  const zero = showsZero ? html`<path class="zero" d="M${x.place(0)} 4V${bottom}" />` : html``;
  return html`<svg viewBox="0 0 ${WIDTH} ${bottom + 48}" role="img" aria-label="${title}">
    ${zero}${drawn}${xScale(x, xLabel, LEFT, bottom)}
  </svg>`;
}

export function drawScatter(chart: ScatterChart): Markup {
  const { marks } = chart;
  if (marks.length === 0) return NOTHING;
  const across = scaleOf(
    marks.map((mark) => mark.x),
    8,
  );
  const x = xAxis(across.min, across.max, across.marks, PLOT.left + 12);
  const y = yAxisAround(
    marks.flatMap(({ low, high }) => [low, high]),
    8,
  );
  // More series than there are tones could not be told apart.
  const all = [...new Set(marks.map(({ series }) => series))];
  const named = all.length <= TONES.length ? all : [];
  const drawn = marks.map((mark) => {
    const [at, tone] = [x.place(mark.x), TONES[named.indexOf(mark.series)] ?? 'good'];
    return html`<path
        class="interval thin ${tone}"
        d="M${at} ${y.place(mark.low)}V${y.place(mark.high)}"
      />
      <circle class="mean ${tone}" cx="${at}" cy="${y.place(mark.mean)}" r="3" />`;
  });
  const lines = (chart.isJoined ? named : []).map((name, index) => {
    const points = marks
      .filter(({ series }) => series === name)
      .map((mark) => ({ x: mark.x, y: mark.mean }));
    const path = lineThrough(points, x, y);
    return html`<path class="line thin ${TONES[index]!}" d="${path}" />`;
  });
  return html`${seriesLegend(named)}${frame(chart, x, y, [...lines, ...drawn])}`;
}
