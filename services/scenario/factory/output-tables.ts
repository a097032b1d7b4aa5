/** The factory's files in `--out`. */
import type { WorkCalendar } from '../../../plant/factory/config.ts';
import type { OperationTask } from '../../../plant/factory/operations.ts';
import { orderOutcomes, rankedResources, wipChanges } from '../../../plant/factory/outcome.ts';
import type { FactoryState } from '../../../plant/factory/state.ts';
import { causesOf, WAIT_CAUSES } from '../../../plant/factory/time-account.ts';
import { wallTimeAt } from '../../../plant/kernel/wall-clock.ts';
import { roundAmount } from '../../../proto/factory-rules.ts';
import { HOUR, toSeconds } from '../../../proto/time.ts';
import { formatWallTime } from '../../format.ts';
import type { OutputTable, TaskTable } from '../plant-kind.ts';

type Micros = number | null | undefined;

const WAITS_AT_RESOURCE = ['queue', 'shift', 'breakdown'] as const;
const waitColumn = (cause: string): string => `${cause}_wait_s`;

export const ordersTable: OutputTable<FactoryState> = {
  file: 'orders.csv',
  columns: [
    ...['order_number', 'article_number', 'article_name', 'number_of_items', 'made_for', 'status'],
    ...['start_date', 'due_date', 'delivery_date'],
    ...['start_s', 'due_s', 'released_s', 'delivered_s', 'lateness_s', 'lead_s', 'work_s'],
    ...WAIT_CAUSES.map(waitColumn),
    ...['longest_wait_s', 'longest_wait_at', 'longest_wait_cause'],
    ...['processing_cost', 'material_cost', 'in_statistics'],
  ],
  *rows(state, endMicros) {
    const { calendar, articleNames } = state.config;
    for (const outcome of orderOutcomes(state, endMicros)) {
      const { order, startMicros, status, latenessMicros, job } = outcome;
      const delivered = job?.finishedMicros ?? undefined;
      const lead = delivered === undefined ? undefined : delivered - startMicros;
      const wait = job?.longestWait ?? undefined;
      yield [
        ...[order.id, order.article, articleNames.get(order.article), order.quantity],
        ...[order.forStock ? 'stock' : 'delivery', status],
        ...[startMicros, order.dueMicros, delivered].map((micros) => dateOf(calendar, micros)),
        ...[startMicros, order.dueMicros, job?.releasedMicros, delivered].map(seconds),
        ...[latenessMicros, lead, job?.times.work].map(seconds),
        ...WAIT_CAUSES.map((cause) => seconds(job?.times[cause])),
        ...[seconds(wait?.micros), wait?.at, wait && causesOf(wait)[0]],
        ...[job?.processingCost, job?.materialCost].map((cost) => cost && roundAmount(cost)),
        outcome.isMeasured ? 'yes' : 'no',
      ];
    }
  },
};

export const resourcesTable: OutputTable<FactoryState> = {
  file: 'resources.csv',
  columns: [
    ...['bottleneck_rank', 'resource_number', 'resource_name', 'machines', 'operations'],
    ...[
      'hours_on_shift',
      'utilization',
      'down_share',
      'mean_queue',
      'peak_queue',
      'cost',
      'work_s',
    ],
    ...WAITS_AT_RESOURCE.map(waitColumn),
  ],
  rows: (state, endMicros) =>
    rankedResources(state, endMicros).map((outcome, index) => {
      const { resource, onShiftMicros, utilization, downShare, meanQueue, times } = outcome;
      const own = (value: number): number | undefined =>
        resource.isSupplier ? undefined : roundAmount(value);
      return [
        ...[
          index + 1,
          resource.id,
          resource.spec.name,
          own(resource.machines.length),
          resource.operations,
        ],
        ...[onShiftMicros / HOUR, utilization, downShare].map(own),
        ...[meanQueue, resource.queue.peak, resource.cost].map(roundAmount),
        seconds(times.work),
        ...WAITS_AT_RESOURCE.map((cause) => seconds(times[cause])),
      ];
    }),
};

export const wipTable: OutputTable<FactoryState> = {
  file: 'wip.csv',
  columns: ['time_s', 'date', 'orders', 'value'],
  *rows(state) {
    const changes = wipChanges(state);
    let [orders, value] = [0, 0];
    for (const [index, change] of changes.entries()) {
      orders += change.orders;
      value = orders === 0 ? 0 : value + change.value;
      if (changes[index + 1]?.micros === change.micros) continue;
      yield [
        seconds(change.micros),
        dateOf(state.config.calendar, change.micros),
        orders,
        Number(value.toFixed(2)),
      ];
    }
  },
};

export const stockTable: OutputTable<FactoryState> = {
  file: 'stock.csv',
  columns: ['article_number', 'initial_stock', 'final_stock'],
  rows: (state) =>
    [...state.stocks.values()].map(({ article, onHand }) => [article.id, article.stock, onHand]),
};

export const operationsTable: TaskTable = {
  file: 'operations.csv',
  columns: [
    ...['order_number', 'operation_number', 'resource_number', 'machine'],
    ...['ready_s', 'start_s', 'end_s', 'work_s', ...WAITS_AT_RESOURCE.map(waitColumn)],
  ],
  row(task, endMicros) {
    const { subject, operation, resourceId, resource, readyMicros, startMicros, times } =
      task as OperationTask;
    return [
      subject,
      operation,
      resourceId,
      resource,
      toSeconds(readyMicros),
      toSeconds(startMicros),
      toSeconds(endMicros),
      toSeconds(times.work),
      toSeconds(times.queue),
      toSeconds(times.shift),
      toSeconds(times.breakdown),
    ];
  },
};

function seconds(micros: Micros): number | undefined {
  return micros === null || micros === undefined ? undefined : toSeconds(micros);
}

function dateOf({ clock, isDated }: WorkCalendar, micros: number | undefined): string | undefined {
  return isDated && micros !== undefined
    ? formatWallTime(wallTimeAt(clock, micros), 'second')
    : undefined;
}
