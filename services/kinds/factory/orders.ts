/** The orders table. */
import { DAY } from '../../../proto/time.ts';
import type { Progress, Routing } from '../../../proto/twinyard/v1/factory.ts';
import type { Timeline } from '../../scenario/timeline.ts';
import { readInstants, type Instant, type Instants } from '../../tables/instants.ts';
import type { Row, Table } from '../../tables/table.ts';
import { quote } from '../../text/format.ts';
import { MAX_MICROS } from '../../text/parse-duration.ts';
import type { Articles } from './articles.ts';
import { amountIn, requiredAmountIn, uniqueIn } from './cells.ts';
import type { FactoryInput } from './input.ts';
import { workMicrosOf, type Routings } from './routings.ts';

/** An order, given or planned, before `layOut` gives it its row and its routing's number. */
export interface OrderDraft {
  readonly id: string;
  readonly article: string;
  readonly quantity: number;
  /** The order's start, which is negative if it was before the start of the run. */
  readonly startMicros: number;
  readonly dueMicros: number | undefined;
  readonly routing: Routing | undefined;
  readonly forStock: boolean;
  readonly progress?: Progress | undefined;
}

export interface OrderDates {
  readonly starts: Instants;
  readonly stops: Instants;
  /** Whether some stop dates had no time of day, and so were moved to the day's `dueTime`. */
  readonly areDueByDay: boolean;
}

/** Reads the orders' dates. They are needed first, as the run may begin with the earliest order. */
export function readOrderDates(input: FactoryInput): OrderDates {
  const columns = { start_date: 'optional', stop_date: 'optional' } as const;
  const { start_date, stop_date } = readInstants(
    input.table('orders'),
    columns,
    input.context.warn,
  );
  // A spreadsheet or a database cannot tell a date from the midnight at which it begins.
  const isDay = (stop: Instant | undefined): boolean =>
    stop?.form === 'date' && stop.micros % DAY === 0;
  const stops = stop_date.map((stop) =>
    isDay(stop) ? { ...stop!, micros: stop!.micros + input.keys.dueTime } : stop,
  );
  return { starts: start_date, stops, areDueByDay: stop_date.some(isDay) };
}

export function readOrders(
  table: Table,
  dates: OrderDates,
  timeline: Timeline,
  routings: Routings,
  articles: Articles,
): OrderDraft[] {
  const starts = timeline.place(table, 'start_date', dates.starts);
  const stops = timeline.place(table, 'stop_date', dates.stops);
  const isFirst = uniqueIn(table, 'order_number');

  return table.rows.flatMap((row, index) => {
    const id = table.text(row, 'order_number');
    const article = table.text(row, 'article_number');
    const quantity = requiredAmountIn(table, row, 'number_of_items');
    if (quantity === 0) table.problem(row, 'number_of_items', 'must be more than 0.');
    const routing = routings.byOrder.get(id) ?? routings.byArticle.get(article);
    if (routing && workMicrosOf(routing, quantity) > MAX_MICROS) {
      table.problem(
        row,
        'number_of_items',
        'would take more than 10 years. Check the units of time.',
      );
    }

    const progress = routing && progressIn(table, row, routing, quantity);
    const start = starts[index]! || 0;
    const order = {
      id,
      article,
      quantity,
      startMicros: progress ? Math.min(start, 0) : start,
      dueMicros: Number.isNaN(stops[index]) ? undefined : stops[index],
      routing,
      forStock: articles.parts.has(article),
      progress,
    };
    return isFirst(row, id) ? order : [];
  });
}

function progressIn(
  table: Table,
  row: Row,
  { steps }: Routing,
  quantity: number,
): Progress | undefined {
  const operation = amountIn(table, row, 'next_operation');
  const itemsDone = amountIn(table, row, 'items_done') ?? 0;
  if (operation === undefined) {
    if (itemsDone > 0) {
      table.problem(row, 'items_done', 'needs the next_operation that they are done at.');
    }
    return undefined;
  }
  if (itemsDone > quantity) {
    table.problem(row, 'items_done', `is more than the order's ${quantity} items.`);
  }

  const step = steps.findIndex((each) => each.operation === operation);
  if (step >= 0) return { step, itemsDone };
  if (operation >= 0) {
    const known = steps.map((each) => each.operation).join(', ');
    const cause = `${quote(String(operation))} is not in the order's routing, which has ${known}.`;
    table.problem(row, 'next_operation', cause);
  }
  return undefined;
}
