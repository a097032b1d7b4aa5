/** The charts of a run, for any kind of plant. They are drawn by the report's code. */
import type { Chart, TimeAxis } from '../report/chart-data.ts';
import { GANTT_LEFT } from '../report/draw-gantt.ts';
import { PLOT, WIDTH } from '../report/frame.ts';
import { figure } from '../report/page.ts';
import { timeAxis } from '../report/time-axis.ts';
import type { Plot } from './api.ts';
import type { Tape } from './tape.ts';

/** Returns the charts of the run's report, except for its Gantt charts. */
export function reportPlots({ scenario, head, horizonMicros, tasks }: Tape): Plot[] {
  const charts =
    head.plantState === null ? [] : scenario.kind.charts(head.plantState, horizonMicros, tasks);
  return charts
    .filter(({ form }) => form !== 'gantt')
    .map((chart) => ({ html: figure(chart).html }));
}

export function plotOf(chart: Chart): Plot {
  const { html } = figure(chart);
  if (chart.form !== 'lines' && chart.form !== 'gantt') return { html };
  const left = (chart.form === 'gantt' ? GANTT_LEFT : PLOT.left) / WIDTH;
  return { html, time: { from: chart.x.from, to: chart.x.to, left, right: PLOT.right / WIDTH } };
}

export function axisOf({ scenario: { timeline } }: Tape, from: number, to: number): TimeAxis {
  return timeAxis({ clock: timeline.wallClock(), isDated: timeline.start !== undefined }, from, to);
}
