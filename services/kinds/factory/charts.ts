import {
  orderOutcomes,
  rankedResources,
  wipChanges,
  type OrderOutcome,
  type ResourceOutcome,
} from '../../../plant/factory/outcome.ts';
import type { FactoryState } from '../../../plant/factory/state.ts';
import { WAIT_CAUSES } from '../../../plant/factory/time-account.ts';
import { DAY, HOUR, MINUTE } from '../../../proto/time.ts';
import type { Chart } from '../../report/chart-data.ts';
import type { TaskLog } from '../../report/task-log.ts';
import { timeAxis } from '../../report/time-axis.ts';
import { formatNumber, formatPercent } from '../../text/format.ts';
import { ganttCharts } from './gantt.ts';
import { describeWait, latestFirst, span } from './summary.ts';
import { formatDeadline, formatMoment } from './time-labels.ts';

const MAX_TABLE_ROWS = 15;

export function factoryCharts(state: FactoryState, endMicros: number, tasks: TaskLog): Chart[] {
  const outcomes = orderOutcomes(state, endMicros);
  const late = latestFirst(outcomes);
  const resources = rankedResources(state, endMicros);
  return [
    ...(late.length > 0 ? [lateOrders(state, late)] : []),
    bottlenecks(resources),
    ...ganttCharts({ state, endMicros, tasks, resources, outcomes, latest: late[0] }),
    earlyAgainstLate(outcomes),
    {
      form: 'level',
      title: 'Work in progress',
      caption: 'Orders that are released and not finished.',
      yLabel: 'Orders',
      x: timeAxis(state.config.calendar, 0, endMicros),
      changes: wipChanges(state).map(({ micros, orders }) => ({ x: micros, by: orders })),
    },
  ];
}

function lateOrders({ config }: FactoryState, late: readonly OrderOutcome[]): Chart {
  const moment = (micros: number | null | undefined): string =>
    typeof micros === 'number' ? formatMoment(config.calendar, micros) : 'not yet';
  return {
    form: 'table',
    title: 'Late orders',
    caption: `The latest first, with the time that each lost to each cause. ${restIn('orders.csv', late.length)}`,
    columns: [
      'Order',
      'Due',
      'Delivered',
      'Longest wait',
      'Late by',
      'Queue',
      'Off shift',
      'Material',
      'Breakdown',
    ],
    textColumns: 4,
    rows: late
      .slice(0, MAX_TABLE_ROWS)
      .map((outcome) => [
        outcome.order.id,
        formatDeadline(config.calendar, outcome.order.dueMicros!),
        moment(outcome.job!.finishedMicros),
        outcome.job!.longestWait ? describeWait(outcome.job!.longestWait) : '–',
        spanOrDash(outcome.latenessMicros!),
        ...WAIT_CAUSES.map((cause) => spanOrDash(outcome.job!.times[cause])),
      ]),
  };
}

function bottlenecks(resources: readonly ResourceOutcome[]): Chart {
  return {
    form: 'table',
    title: 'Bottlenecks',
    caption:
      'Ranked by the time that all orders lost there on shift, in the queue or to breakdowns. ' +
      `Busy and down are shares of the time on shift. ${restIn('resources.csv', resources.length)}`,
    columns: [
      'Resource',
      'Name',
      'Machines',
      'Busy',
      'Down',
      'Mean queue',
      'Peak queue',
      'Time lost',
      'Cost',
    ],
    textColumns: 2,
    rows: resources
      .slice(0, MAX_TABLE_ROWS)
      .map(({ resource, utilization, downShare, meanQueue, times }) => [
        resource.id,
        resource.spec.name,
        ...(resource.isSupplier
          ? ['–', '–', '–']
          : [
              formatNumber(resource.machines.length),
              formatPercent(utilization),
              formatPercent(downShare),
            ]),
        formatNumber(meanQueue, 1),
        formatNumber(resource.queue.peak),
        spanOrDash(times.queue + times.breakdown),
        formatNumber(resource.cost),
      ]),
  };
}

function earlyAgainstLate(outcomes: readonly OrderOutcome[]): Chart {
  const slacks = outcomes.flatMap(({ isMeasured, latenessMicros }) =>
    isMeasured && latenessMicros !== undefined ? 0 - latenessMicros : [],
  );
  const reaches = (micros: number): boolean => slacks.some((slack) => Math.abs(slack) >= micros);
  const [unit, unitMicros] = reaches(3 * DAY)
    ? ['days', DAY]
    : reaches(3 * HOUR)
      ? ['hours', HOUR]
      : ['minutes', MINUTE];
  return {
    form: 'histogram',
    title: 'Early against late deliveries',
    caption: 'How long before its due date each order was finished. Below zero it was late.',
    xLabel: `Time to spare (${unit})`,
    yLabel: 'Orders',
    values: slacks.map((slack) => slack / unitMicros),
    legend: { below: 'Late', above: 'On time' },
  };
}

function spanOrDash(micros: number): string {
  return micros === 0 ? '–' : span(micros);
}

function restIn(file: string, rows: number): string {
  return rows > MAX_TABLE_ROWS ? `All ${formatNumber(rows)} are in ${file}.` : '';
}
