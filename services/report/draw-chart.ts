import { extent, max, range, rollup, tickStep } from 'd3-array';
import { formatNumber } from '../text/format.ts';
import type { BarChart, Chart, Histogram, LevelChart, TableChart } from './chart-data.ts';
import { drawGantt } from './draw-gantt.ts';
import { drawHeat } from './draw-heat.ts';
import { drawIntervals, drawScatter } from './draw-intervals.ts';
import { drawLines } from './draw-lines.ts';
import { frame, legend, NOTHING, PLOT, xAxis, yAxis, type ChartAxis } from './frame.ts';
import { html, type Markup } from './markup.ts';

const LEVEL_STEPS = 800;
const HISTOGRAM_BINS = 40;
/** About as many characters as fit along the axis. */
const AXIS_CHARACTERS = 125;
const MAX_BAR_WIDTH = 64;

/** Draws a chart as inline SVG, or as an HTML table, so that the report needs no script. */
export function drawChart(chart: Chart): Markup {
  switch (chart.form) {
    case 'level':
      return drawLevel(chart);
    case 'lines':
      return drawLines(chart);
    case 'bars':
      return drawBars(chart);
    case 'histogram':
      return drawHistogram(chart);
    case 'gantt':
      return drawGantt(chart);
    case 'intervals':
      return drawIntervals(chart);
    case 'scatter':
      return drawScatter(chart);
    case 'heat':
      return drawHeat(chart);
    case 'table':
      return drawTable(chart);
  }
}

function drawTable({ columns, textColumns, rows }: TableChart): Markup {
  if (rows.length === 0) return NOTHING;
  const kindOf = (column: number): string => (column < textColumns ? 'text' : 'figure');
  const head = columns.map((title, column) => html`<th class="${kindOf(column)}">${title}</th>`);
  const body = rows.map(
    (cells) =>
      html`<tr>
        ${cells.map((cell, column) => html`<td class="${kindOf(column)}">${cell}</td>`)}
      </tr>`,
  );
  return html`<div class="scroll">
    <table>
      <tr>
        ${head}
      </tr>
      ${body}
    </table>
  </div>`;
}

/**
 * Draws a level over time. Each step shows the highest level within it, so that no peak is lost.
 */
function drawLevel(chart: LevelChart): Markup {
  const { from, to, ticks, label } = chart.x;
  if (chart.changes.length === 0 || to === from) return NOTHING;
  const changes = chart.changes.toSorted((a, b) => a.x - b.x || a.by - b.by);
  const stepEnd = (step: number): number => from + ((step + 1) * (to - from)) / LEVEL_STEPS;
  let level = 0;
  let next = 0;
  const peaks = range(LEVEL_STEPS).map((step) => {
    let peak = level;
    for (; next < changes.length && changes[next]!.x <= stepEnd(step); next++) {
      level += changes[next]!.by;
      peak = Math.max(peak, level);
    }
    return peak;
  });

  const x = xAxis(from, to, ticks);
  const y = yAxis(max(peaks)!);
  const steps = peaks.map((peak, step) => html`V${y.place(peak)}H${x.place(stepEnd(step))}`);
  const area = html`<path class="area" d="M${PLOT.left} ${PLOT.bottom}${steps}V${PLOT.bottom}" />`;
  return frame({ ...chart, xLabel: label }, x, y, [area]);
}

function drawBars(chart: BarChart): Markup {
  const { bars } = chart;
  const room = Math.floor(AXIS_CHARACTERS / bars.length);
  const every = room >= 3 ? 1 : tickStep(0, bars.length, 15);
  const fitted = (label: string): string =>
    every > 1 || label.length <= room ? label : `${label.slice(0, room - 3)}…${label.slice(-1)}`;
  const ticks = bars
    .map(({ label }, index) => ({ value: index + 0.5, label: fitted(label) }))
    .filter((_, index) => (index + 1) % every === 0);
  const x = { ...xAxis(0, bars.length), ticks };
  const y = yAxis(chart.yMax ?? max(bars, ({ value }) => value) ?? 0);
  const marks = bars.map(({ label, value }, index) => {
    const tip = `${chart.xLabel} ${label}: ${formatNumber(value, 1)}`;
    return bar({ x, y, from: index + 0.1, to: index + 0.9, value, tone: 'good', tip });
  });
  return frame(chart, x, y, marks);
}

/** Draws a histogram. Zero is always a bin's edge, so no bar mixes negative and positive values. */
function drawHistogram(chart: Histogram): Markup {
  if (chart.values.length === 0) return NOTHING;
  const [least, most] = extent([0, ...extent(chart.values)] as number[]) as [number, number];
  const width = tickStep(least, most, HISTOGRAM_BINS) || 1;
  const binOf = (value: number): number => Math.floor(value / width);
  const counts = rollup(chart.values, (values) => values.length, binOf);

  const x = xAxis(binOf(least) * width, (binOf(most) + 1) * width);
  const y = yAxis(max(counts.values())!);
  const marks = [...counts].map(([bin, value]) => {
    const edges = [bin, bin + 1].map((edge) => formatNumber(edge * width, 3));
    const tip = `${edges.join(' to ')}: ${formatNumber(value)}`;
    const [from, to] = [(bin + 0.04) * width, (bin + 0.96) * width];
    return bar({ x, y, from, to, value, tone: bin < 0 ? 'bad' : 'good', tip });
  });
  const key = chart.legend ? legend({ bad: chart.legend.below, good: chart.legend.above }) : '';
  return html`${key}${frame(chart, x, y, marks)}`;
}

interface Bar {
  readonly x: ChartAxis;
  readonly y: ChartAxis;
  readonly from: number;
  readonly to: number;
  readonly value: number;
  readonly tone: 'good' | 'bad';
  readonly tip: string;
}

function bar({ x, y, from, to, value, tone, tip }: Bar): Markup {
  const width = Math.min(x.place(to) - x.place(from), MAX_BAR_WIDTH);
  const left = x.place((from + to) / 2) - width / 2;
  // A bar has a minimum height, so that one late item among thousands still shows.
  const height = value > 0 ? Math.max(PLOT.bottom - y.place(value), 1.5) : 0;
  const outline = html`M${left} ${PLOT.bottom}v${-height}h${width}v${height}z`;
  return html`<path class="${tone}" d="${outline}"><title>${tip}</title></path>`;
}
