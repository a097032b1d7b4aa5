/** The axes and grid that all charts share. */
import { extent, nice, ticks } from 'd3-array';
import { formatNumber } from '../text/format.ts';
import type { Tick } from './chart-data.ts';
import { html, type Markup } from './markup.ts';

export const WIDTH = 900;
const HEIGHT = 290;
export const PLOT = { left: 72, right: WIDTH - 32, top: 14, bottom: HEIGHT - 48 } as const;

export interface ChartAxis {
  /** From a value to its place in the drawing. */
  readonly place: (value: number) => number;
  readonly ticks: readonly Tick[];
}

interface Labels {
  readonly title: string;
  readonly xLabel: string;
  readonly yLabel: string;
}

export const TONES = ['good', 'bad', 'third', 'fourth', 'fifth'];

export const NOTHING = html`<p class="nothing">Nothing to show.</p>`;

export function xAxis(
  min: number,
  max: number,
  marks?: readonly Tick[],
  left: number = PLOT.left,
): ChartAxis {
  const place = (value: number): number =>
    left + ((value - min) / (max - min)) * (PLOT.right - left);
  return { place, ticks: marks ?? labelled(ticks(min, max, 10)) };
}

/** Makes a y axis from zero to a round number at or above `max`, with whole ticks only. */
export function yAxis(max: number): ChartAxis {
  const [, top] = nice(0, Math.max(max, 1), 5);
  const place = (value: number): number => PLOT.bottom - (value / top) * (PLOT.bottom - PLOT.top);
  return { place, ticks: labelled(ticks(0, top, 5).filter(Number.isInteger)) };
}

/** Makes a y axis that spans these values, and starts `clearance` pixels above the x axis. */
export function yAxisAround(values: readonly number[], clearance = 0): ChartAxis {
  const { min, max, marks } = scaleOf(values, 5);
  const bottom = PLOT.bottom - clearance;
  return {
    place: (value) => bottom - ((value - min) / (max - min)) * (bottom - PLOT.top),
    ticks: marks,
  };
}

/**
 * Returns round bounds that enclose the values, with about `count` ticks. The range is never empty,
 * even if all values are equal.
 */
export function scaleOf(
  values: readonly number[],
  count: number,
): { min: number; max: number; marks: Tick[] } {
  const [least, most] = extent(values) as [number, number];
  const room = least === most ? Math.abs(least) / 100 || 1 : 0;
  const [min, max] = nice(least - room, most + room, count);
  const marks = ticks(min, max, count).map((value) => ({ value, label: formatNumber(value, 10) }));
  return { min, max, marks };
}

export function frame(chart: Labels, x: ChartAxis, y: ChartAxis, marks: readonly Markup[]): Markup {
  const { left, right, top, bottom } = PLOT;
  const grid = y.ticks.map(({ value, label }) => {
    const at = y.place(value);
    return html`<path class="grid" d="M${left} ${at}H${right}" />
      <text x="${left - 8}" y="${at + 4}" text-anchor="end">${label}</text>`;
  });
  return html`<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${chart.title}">
    ${grid}${marks}${xScale(x, chart.xLabel, left, bottom)}
    <text transform="translate(14 ${(top + bottom) / 2}) rotate(-90)" text-anchor="middle">
      ${chart.yLabel}
    </text>
  </svg>`;
}

/** Draws the x axis: the line along the bottom, with its ticks and its name. */
export function xScale(x: ChartAxis, name: string, left: number, bottom: number): Markup {
  const marks = x.ticks.map(({ value, label }) => {
    const at = x.place(value);
    return html`<path class="axis" d="M${at} ${bottom}v4" />
      <text x="${at}" y="${bottom + 19}" text-anchor="middle">${label}</text>`;
  });
  return html`${marks}<path class="axis" d="M${left} ${bottom}H${PLOT.right}" />
    <text x="${(left + PLOT.right) / 2}" y="${bottom + 42}" text-anchor="middle">${name}</text>`;
}

/** Draws a legend from the meaning of each tone. A tone whose meaning is empty is left out. */
export function legend(meanings: Readonly<Record<string, string>>): Markup {
  const keys = Object.entries(meanings).filter(([, meaning]) => meaning !== '');
  return html`<p class="legend">
    ${keys.map(([tone, meaning]) => html`<span class="key ${tone}"></span>${meaning}`)}
  </p>`;
}

/** Draws the legend of these series, giving the first name the first of `TONES`, and so on. */
export function seriesLegend(names: readonly string[]): Markup {
  return legend(Object.fromEntries(names.map((name, index) => [TONES[index]!, name])));
}

/** Returns the `d` attribute of an SVG path through these data points. */
export function lineThrough(
  points: readonly { x: number; y: number }[],
  x: ChartAxis,
  y: ChartAxis,
): Markup[] {
  return points.map(
    (point, at) => html`${at === 0 ? 'M' : 'L'}${x.place(point.x)} ${y.place(point.y)}`,
  );
}

function labelled(values: readonly number[]): ChartAxis['ticks'] {
  return values.map((value) => ({ value, label: formatNumber(value, 3) }));
}
