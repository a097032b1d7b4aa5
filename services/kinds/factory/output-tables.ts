/** The factory's files in `--out`. */
import type { FactoryConfig } from '../../../plant/factory/config.ts';
import type { OperationTask } from '../../../plant/factory/operations.ts';
import { orderOutcomes, rankedResources, wipChanges } from '../../../plant/factory/outcome.ts';
import type { FactoryState, Resource } from '../../../plant/factory/state.ts';
import { causesOf } from '../../../plant/factory/time-account.ts';
import { wallTimeAt } from '../../../plant/kernel/wall-clock.ts';
import { roundAmount } from '../../../proto/factory-rules.ts';
import { HOUR, toSeconds } from '../../../proto/time.ts';
import type { CsvRow } from '../../report/csv.ts';
import type { OutputTable, TaskTable } from '../../scenario/output-options.ts';
import { formatWallTime } from '../../text/format.ts';

type Micros = number | null | undefined;
type Cell = CsvRow[number];

/** Defines an output table from its items, and a function for each column that gives its cell. */
function tableOf<Item>(
  file: string,
  itemsOf: (state: FactoryState, endMicros: number) => readonly Item[],
  columns: Readonly<Record<string, (item: Item, config: FactoryConfig) => Cell>>,
): OutputTable<FactoryState> {
  const readers = Object.values(columns);
  return {
    file,
    columns: Object.keys(columns),
    *rows(state, endMicros) {
      for (const item of itemsOf(state, endMicros)) {
        yield readers.map((read) => read(item, state.config));
      }
    },
  };
}

export const ordersTable = tableOf('orders.csv', orderOutcomes, {
  order_number: ({ order }) => order.id,
  article_number: ({ order }) => order.article,
  article_name: ({ order }, { articleNames }) => articleNames.get(order.article),
  number_of_items: ({ order }) => order.quantity,
  made_for: ({ order }) => (order.forStock ? 'stock' : 'delivery'),
  status: ({ status }) => status,
  start_date: ({ startMicros }, config) => dateOf(config, startMicros),
  due_date: ({ order }, config) => dateOf(config, order.dueMicros),
  delivery_date: ({ job }, config) => dateOf(config, job?.finishedMicros),
  start_s: ({ startMicros }) => seconds(startMicros),
  due_s: ({ order }) => seconds(order.dueMicros),
  released_s: ({ job }) => seconds(job?.releasedMicros),
  delivered_s: ({ job }) => seconds(job?.finishedMicros),
  lateness_s: ({ latenessMicros }) => seconds(latenessMicros),
  lead_s: ({ job }) => seconds(job?.finishedMicros && job.finishedMicros - job.startMicros),
  work_s: ({ job }) => seconds(job?.times.work),
  queue_wait_s: ({ job }) => seconds(job?.times.queue),
  shift_wait_s: ({ job }) => seconds(job?.times.shift),
  material_wait_s: ({ job }) => seconds(job?.times.material),
  breakdown_wait_s: ({ job }) => seconds(job?.times.breakdown),
  longest_wait_s: ({ job }) => seconds(job?.longestWait?.micros),
  longest_wait_at: ({ job }) => job?.longestWait?.at,
  longest_wait_cause: ({ job }) => (job?.longestWait ? causesOf(job.longestWait)[0] : undefined),
  processing_cost: ({ job }) => job && roundAmount(job.processingCost),
  material_cost: ({ job }) => job && roundAmount(job.materialCost),
  in_statistics: ({ isMeasured }) => (isMeasured ? 'yes' : 'no'),
});

export const resourcesTable = tableOf(
  'resources.csv',
  (state, endMicros) =>
    rankedResources(state, endMicros).map((outcome, index) => ({ ...outcome, rank: index + 1 })),
  {
    bottleneck_rank: ({ rank }) => rank,
    resource_number: ({ resource }) => resource.id,
    resource_name: ({ resource }) => resource.spec.name,
    machines: ({ resource }) => ifOwn(resource, resource.machines.length),
    operations: ({ resource }) => resource.operations,
    hours_on_shift: ({ resource, onShiftMicros }) => ifOwn(resource, onShiftMicros / HOUR),
    utilization: ({ resource, utilization }) => ifOwn(resource, utilization),
    down_share: ({ resource, downShare }) => ifOwn(resource, downShare),
    mean_queue: ({ meanQueue }) => roundAmount(meanQueue),
    peak_queue: ({ resource }) => resource.queue.peak,
    cost: ({ resource }) => roundAmount(resource.cost),
    work_s: ({ times }) => seconds(times.work),
    queue_wait_s: ({ times }) => seconds(times.queue),
    shift_wait_s: ({ times }) => seconds(times.shift),
    breakdown_wait_s: ({ times }) => seconds(times.breakdown),
  },
);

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
        dateOf(state.config, change.micros),
        orders,
        Number(value.toFixed(2)),
      ];
    }
  },
};

export const stockTable = tableOf('stock.csv', (state) => [...state.stocks.values()], {
  article_number: ({ article }) => article.id,
  initial_stock: ({ article }) => article.stock,
  bought: ({ bought }) => bought,
  final_stock: ({ onHand }) => onHand,
  material_wait_s: ({ awaitedMicros }) => seconds(awaitedMicros),
});

export const operationsTable: TaskTable = {
  file: 'operations.csv',
  columns: [
    'order_number',
    'operation_number',
    'resource_number',
    'machine',
    'ready_s',
    'start_s',
    'end_s',
    'work_s',
    'queue_wait_s',
    'shift_wait_s',
    'breakdown_wait_s',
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

function dateOf({ calendar }: FactoryConfig, micros: Micros): string | undefined {
  if (!calendar.isDated || micros === null || micros === undefined) return undefined;
  return formatWallTime(wallTimeAt(calendar.clock, micros), 'second');
}

/** Returns the rounded value, or `undefined` for a supplier, of whose machines nothing is known. */
function ifOwn({ isSupplier }: Resource, value: number): number | undefined {
  return isSupplier ? undefined : roundAmount(value);
}
