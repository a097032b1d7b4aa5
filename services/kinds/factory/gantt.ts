/** What each machine worked on: over the whole run, and close up where that is too long to read. */
import type { OrderOutcome, ResourceOutcome } from '../../../plant/factory/outcome.ts';
import { breaksUntil } from '../../../plant/factory/rota.ts';
import type { FactoryState } from '../../../plant/factory/state.ts';
import { DAY } from '../../../proto/time.ts';
import type { GanttBar, GanttChart, GanttLane } from '../../report/chart-data.ts';
import type { TaskLog } from '../../report/task-log.ts';
import { timeAxis } from '../../report/time-axis.ts';
import { formatCount } from '../../text/format.ts';

const MAX_LANES = 60;
const MAX_LANES_A_RESOURCE = 12;
const CLOSE_UP_MICROS = 7 * DAY;

interface Finished {
  readonly state: FactoryState;
  readonly endMicros: number;
  readonly tasks: TaskLog;
  /** The outcome of each resource, the worst bottleneck first. */
  readonly resources: readonly ResourceOutcome[];
  readonly outcomes: readonly OrderOutcome[];
  readonly latest: OrderOutcome | undefined;
}

export function ganttCharts(run: Finished): GanttChart[] {
  const { state, endMicros, latest } = run;
  const { lanes, hidden } = lanesOf(run);
  const note =
    hidden > 0 ? ` It leaves out ${formatCount(hidden, 'machine')}, which tasks.csv has.` : '';
  const chart = (title: string, caption: string, from: number, to: number): GanttChart => ({
    form: 'gantt',
    title,
    caption,
    x: timeAxis(state.config.calendar, from, to),
    lanes,
    legend: { good: 'Order on time', bad: 'Order late', pause: 'Off shift' },
  });

  const whole = chart(
    'Gantt chart',
    `Each machine’s operations, the worst bottleneck at the top.${note}`,
    0,
    endMicros,
  );
  if (endMicros <= 2 * CLOSE_UP_MICROS) return [whole];
  const to = Math.max(
    CLOSE_UP_MICROS,
    latest ? (latest.job!.finishedMicros ?? endMicros) : endMicros / 2,
  );
  const week = latest
    ? `The week up to the end of ${latest.order.id}, the latest order.`
    : 'The week up to the middle of the run.';
  return [
    whole,
    chart(
      'Gantt chart of one week',
      `${week} Point at a bar for its order.`,
      to - CLOSE_UP_MICROS,
      to,
    ),
  ];
}

function lanesOf({ endMicros, tasks, resources, outcomes }: Finished): {
  lanes: GanttLane[];
  hidden: number;
} {
  const late = new Set(
    outcomes.filter(({ latenessMicros = 0 }) => latenessMicros > 0).map(({ order }) => order.id),
  );
  function* barsOf(machines: readonly { readonly name: string }[]): Iterable<GanttBar> {
    for (const list of machines.flatMap(({ name }) => tasks.get(name) ?? [])) {
      for (const [index, label] of list.subjects.entries()) {
        yield {
          from: list.startMicros[index]!,
          to: list.endMicros[index]!,
          label,
          tone: late.has(label) ? 'bad' : 'good',
        };
      }
    }
  }

  const lanes: GanttLane[] = [];
  let hidden = 0;
  for (const { id, machines, isSupplier, rota } of resources.map(({ resource }) => resource)) {
    if (!machines.some(({ name }) => tasks.has(name))) continue;
    const groups = isSupplier ? [machines] : machines.map((machine) => [machine]);
    const shown = groups.slice(0, Math.min(MAX_LANES_A_RESOURCE, MAX_LANES - lanes.length));
    const pauses = rota && shown.length > 0 ? breaksUntil(rota, endMicros) : [];
    hidden += groups.length - shown.length;
    for (const group of shown) {
      lanes.push({ label: isSupplier ? id : group[0]!.name, bars: () => barsOf(group), pauses });
    }
  }
  return { lanes, hidden };
}
