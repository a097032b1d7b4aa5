/** The charts of a run, for any kind of plant. They are drawn by the report's code. */
import { setImmediate as yieldToEvents } from 'node:timers/promises';
import { max, range, sum } from 'd3-array';
import { faultTargets } from '../../plant/kernel/faults.ts';
import { formatCount } from '../format.ts';
import type { TaskList, TaskLog } from '../output/task-log.ts';
import type { Chart, TimeAxis } from '../report/chart-data.ts';
import { GANTT_LEFT } from '../report/draw-gantt.ts';
import { PLOT, WIDTH } from '../report/frame.ts';
import { figure } from '../report/page.ts';
import { timeAxis } from '../report/time-axis.ts';
import { kpisOf } from '../result.ts';
import type { Plot } from './api.ts';
import { pausesOf, workedWithin } from './pauses.ts';
import type { Tape } from './tape.ts';

const SAMPLES = 48;
const MAX_LANES = 40;
const BY_NAME = new Intl.Collator('en', { numeric: true });

type Samples = { readonly micros: number; readonly kpis: Record<string, number> }[];

/** By tape, with the times that they were taken for. */
const sampled = new WeakMap<Tape, { key: string; samples: Promise<Samples> }>();

/** Each is what the KPI would be if the run were stopped there. */
export async function kpiPlots(
  sides: readonly { label: string; tape: Tape }[],
  kpis: readonly string[],
): Promise<Plot[]> {
  const { tape: main } = sides[0]!;
  const toMicros = Math.max(...sides.map(({ tape }) => tape.horizonMicros));
  // The same times for both, so that they coincide up to the fork.
  const stepMicros = Math.ceil(
    Math.max(
      (main.horizonMicros - main.startMicros) / SAMPLES,
      (toMicros - main.startMicros) / SAMPLES / 2,
      1,
    ),
  );
  const all = await Promise.all(sides.map(({ tape }) => samplesOf(tape, stepMicros)));
  const x = axisOf(main, main.startMicros, toMicros);
  return kpis.map((kpi) => {
    const [yLabel, unit] = unitOf(kpi, max(all.flat(), (each) => Math.abs(each.kpis[kpi]!)) ?? 0);
    const series = sides.map(({ label }, index) => ({
      label,
      points: all[index]!.map(({ micros, kpis }) => ({ x: micros, y: kpis[kpi]! / unit })).filter(
        ({ y }) => Number.isFinite(y),
      ),
    }));
    return plotOf({
      form: 'lines',
      title: kpi,
      caption: 'Its value so far, at each time.',
      yLabel,
      x,
      series,
    });
  });
}

/** Resources that differ only by their number are one family, such as `robot`. */
export function familiesOf(tape: Tape): string[] {
  const tasks = lanesOf(tape);
  const families = [...new Set([...tasks.keys()].map(familyOf))].sort(BY_NAME.compare);
  return tasks.size > MAX_LANES && families.length < tasks.size / 2 ? families : [];
}

export function taskPlots(
  tape: Tape,
  family: string,
  fromMicros: number,
  toMicros: number,
): Plot[] {
  const { scenario, head, horizonMicros } = tape;
  const all = [...lanesOf(tape)].filter(([name]) => family === '' || familyOf(name) === family);
  const lanes = all.sort(([a], [b]) => BY_NAME.compare(a, b)).slice(0, MAX_LANES);
  const note =
    all.length > lanes.length
      ? ` It leaves out ${formatCount(all.length - lanes.length, 'resource')}.`
      : '';
  const late = new Set(
    scenario.kind.lateItems?.(head.plantState, horizonMicros).map(({ id }) => id),
  );
  const within = ({
    subjects,
    startMicros,
    endMicros,
  }: TaskList): { from: number; to: number; label: string }[] =>
    subjects.flatMap((label, index) => {
      const [from, to] = [
        Math.max(startMicros[index]!, fromMicros),
        Math.min(endMicros[index]!, toMicros),
      ];
      return from < to ? { from, to, label } : [];
    });
  const breaks = pausesOf(tape, toMicros);
  const shown = lanes.map(([label, list]) => ({
    label,
    bars: within(list),
    pauses: breaks.get(label) ?? [],
  }));
  const charts: Chart[] = [
    {
      form: 'gantt',
      title: 'Gantt chart',
      caption: `What each resource worked on.${note}`,
      x: axisOf(tape, fromMicros, toMicros),
      lanes: shown.map(({ label, bars, pauses }) => ({
        label,
        bars: () => bars.map((bar) => ({ ...bar, tone: late.has(bar.label) ? 'bad' : 'good' })),
        pauses,
      })),
      legend: {
        good: late.size > 0 ? 'Ends on time' : '',
        bad: late.size > 0 ? 'Ends late' : '',
        pause: tape.faults.length > 0 ? 'Off shift or down' : 'Off shift',
      },
    },
    {
      form: 'bars',
      title: 'Utilisation',
      caption: `The share of the Gantt chart’s time, pauses aside, for which each resource had a task.${note}`,
      xLabel: family || 'Resource',
      yLabel: 'Occupied (%)',
      yMax: 100,
      bars: shown.map(({ label, bars, pauses }) => ({
        label: label.slice(family.length).replace(/^[-#]/, '') || label,
        value:
          (100 * sum(bars, ({ from, to }) => workedWithin(from, to, pauses))) /
          (workedWithin(fromMicros, toMicros, pauses) || 1),
      })),
    },
  ];
  return charts.map(plotOf);
}

/** Those of the report, but for its Gantt charts. */
export function reportPlots({ scenario, head, horizonMicros, tasks }: Tape): Plot[] {
  const charts =
    head.plantState === null ? [] : scenario.kind.charts(head.plantState, horizonMicros, tasks);
  return charts
    .filter(({ form }) => form !== 'gantt')
    .map((chart) => ({ html: figure(chart).html }));
}

function plotOf(chart: Chart): Plot {
  const { html } = figure(chart);
  if (chart.form !== 'lines' && chart.form !== 'gantt') return { html };
  const left = (chart.form === 'gantt' ? GANTT_LEFT : PLOT.left) / WIDTH;
  return { html, time: { from: chart.x.from, to: chart.x.to, left, right: PLOT.right / WIDTH } };
}

function samplesOf(tape: Tape, stepMicros: number): Promise<Samples> {
  const key = `${tape.horizonMicros} ${stepMicros}`;
  if (sampled.get(tape)?.key !== key) sampled.set(tape, { key, samples: sample(tape, stepMicros) });
  return sampled.get(tape)!.samples;
}

async function sample(tape: Tape, stepMicros: number): Promise<Samples> {
  const { startMicros, horizonMicros, scenario } = tape;
  const samples: Samples = [];
  const playhead = tape.playBefore(startMicros);
  for (const micros of [...range(startMicros, horizonMicros, stepMicros), horizonMicros]) {
    samples.push({
      micros,
      kpis: kpisOf(scenario.twin, playhead.runTo(micros).plantState, micros),
    });
    await yieldToEvents();
  }
  return samples;
}

function axisOf({ scenario: { timeline } }: Tape, from: number, to: number): TimeAxis {
  return timeAxis({ clock: timeline.wallClock(), isDated: timeline.start !== undefined }, from, to);
}

/** With those that never had a task. A name that stands for a group of machines has no lane. */
function lanesOf({ tasks, scenario: { twin } }: Tape): TaskLog {
  const names = faultTargets(twin.plant, twin.config).get('breakdown')?.() ?? [];
  const groups = new Set(names.filter((name) => name.includes('#')).map(familyOf));
  const none = { subjects: [], startMicros: [], endMicros: [] };
  return new Map([
    ...names.flatMap((name) => (groups.has(name) ? [] : [[name, none] as const])),
    ...tasks,
  ]);
}

function familyOf(resource: string): string {
  return resource.replace(/[-#]?\d+$/, '') || resource;
}

/** A KPI's name ends in its unit, or in what it counts. Large values get a larger one. */
function unitOf(kpi: string, largest: number): readonly [name: string, size: number] {
  const name = /[A-Z][a-z]*$/.exec(kpi)?.[0] ?? kpi;
  const larger: (readonly [string, number])[] =
    name === 'Seconds'
      ? [
          ['Days', 86_400],
          ['Hours', 3600],
          ['Minutes', 60],
        ]
      : [
          [`${name} (millions)`, 1e6],
          [`${name} (thousands)`, 1000],
        ];
  return larger.find(([, size]) => largest >= (name === 'Seconds' ? 3 : 10) * size) ?? [name, 1];
}
