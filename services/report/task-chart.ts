/** The chart of a plant of which nothing is known but the tasks that it has completed. */
import { DAY, HOUR, MINUTE } from '../../proto/time.ts';
import { formatCount } from '../text/format.ts';
import type { Chart, GanttBar, GanttLane } from './chart-data.ts';
import type { TaskLog } from './task-log.ts';

const MAX_LANES = 60;

export function taskCharts(endMicros: number, tasks: TaskLog): Chart[] {
  if (tasks.size === 0) return [];
  const [unit, unitMicros] =
    endMicros < 3 * HOUR
      ? ['minutes', MINUTE]
      : endMicros < 5 * DAY
        ? ['hours', HOUR]
        : ['days', DAY];
  const lanes = [...tasks]
    .slice(0, MAX_LANES)
    .map(([label, { subjects, startMicros, endMicros: ends }]): GanttLane => ({
      label,
      pauses: [],
      bars: () =>
        subjects.map((subject, index): GanttBar => ({
          label: subject,
          from: startMicros[index]! / unitMicros,
          to: ends[index]! / unitMicros,
          tone: 'good',
        })),
    }));
  const hidden = tasks.size - lanes.length;
  const note =
    hidden > 0 ? ` It leaves out ${formatCount(hidden, 'resource')}, which tasks.csv has.` : '';
  return [
    {
      form: 'gantt',
      title: 'Gantt chart',
      caption: `Each resource’s tasks, from start to end, with any breakdown on the way.${note}`,
      x: { from: 0, to: endMicros / unitMicros, label: `Time since the start (${unit})` },
      lanes,
      legend: { good: '', bad: '', pause: '' },
    },
  ];
}
