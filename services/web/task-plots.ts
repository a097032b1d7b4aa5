/** The Gantt chart and the utilisation of a run's resources. */
import { sum } from 'd3-array';
import { faultTargets } from '../../plant/kernel/faults.ts';
import type { Chart } from '../report/chart-data.ts';
import type { TaskList, TaskLog } from '../report/task-log.ts';
import { formatCount } from '../text/format.ts';
import type { Plot } from './api.ts';
import { pausesOf, workedWithin } from './pauses.ts';
import { axisOf, plotOf } from './plots.ts';
import type { Tape } from './tape.ts';

const MAX_LANES = 40;
const BY_NAME = new Intl.Collator('en', { numeric: true });

/**
 * Returns the families of resources that differ only by their number, such as `press`. Returns none
 * if the resources fit one chart, or if grouping them would not help.
 */
export function familiesOf(tape: Tape): string[] {
  const tasks = lanesOf(tape);
  const families = [...new Set([...tasks.keys()].map(familyOf))].sort(BY_NAME.compare);
  if (tasks.size <= MAX_LANES || families.length >= tasks.size / 2) return [];
  const { mainResources } = tape.scenario.kind;
  return families.sort((a, b) => Number(b === mainResources) - Number(a === mainResources));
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

/**
 * Returns the tasks of each resource, including resources that never had one. A name that stands
 * for a group of machines gets no lane.
 */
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
