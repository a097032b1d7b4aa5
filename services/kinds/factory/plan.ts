/** Hands the factory's data to the planner, and turns its plan into orders. */
import { orderLeadDays, purchaseMicros } from '../../../controllers/factory/planning/lead-time.ts';
import type { Requirement } from '../../../controllers/factory/planning/master-plan.ts';
import {
  planOrders,
  PlanTooLarge,
  type Plan,
  type PlanningArticle,
} from '../../../controllers/factory/planning/plan-orders.ts';
import type { WorkCalendar } from '../../../plant/factory/config.ts';
import { newStream, uniform } from '../../../plant/kernel/random.ts';
import { dayAt, runTimeAt, type WallClock } from '../../../plant/kernel/wall-clock.ts';
import { roundAmount } from '../../../proto/factory-rules.ts';
import { DAY } from '../../../proto/time.ts';
import type { Purchase } from '../../../proto/twinyard/v1/factory.ts';
import { InputError } from '../../text/errors.ts';
import { formatNumber, formatWallTime } from '../../text/format.ts';
import { MAX_MICROS } from '../../text/parse-duration.ts';
import { PLAIN_ARTICLE, type Articles } from './articles.ts';
import type { FactoryCalendar } from './calendar.ts';
import { MAX_AMOUNT } from './cells.ts';
import type { FactoryInput } from './input.ts';
import type { OrderDraft } from './orders.ts';
import { workMicrosOf, type Routings } from './routings.ts';

const MAX_PLANNED_ORDERS = 5_000_000;

/** What does not depend on when the run starts. */
export interface MasterData {
  readonly input: FactoryInput;
  readonly calendar: FactoryCalendar;
  readonly articles: Articles;
  readonly routings: Routings;
}

export function plan(
  data: MasterData,
  due: readonly Requirement[],
  given: readonly OrderDraft[],
  clock: WallClock,
): Plan {
  const routed = given.filter(({ routing }) => routing);
  const expected = expectedFrom(routed);
  const outsideBom = due
    .map(({ article }) => article)
    .filter((id) => !data.articles.components.has(id));
  const ids = [...new Set(outsideBom), ...data.articles.components.keys()];
  try {
    return planOrders({
      articles: ids.map((id) => planningArticle(data, id, expected.get(id) ?? 0)),
      due,
      given: routed
        .filter(({ progress, article }) => !progress && data.articles.components.has(article))
        .map(({ article, quantity, startMicros }) => ({
          article,
          quantity,
          startDay: dayAt(clock, startMicros),
        })),
      isWorkday: data.calendar.isWorkday,
      maxOrders: MAX_PLANNED_ORDERS,
    });
  } catch (error) {
    if (!(error instanceof PlanTooLarge)) throw error;
    throw new InputError(
      `The plan is over the limit of ${formatNumber(MAX_PLANNED_ORDERS)} orders. Check the lot sizes.`,
    );
  }
}

/** The planned orders as drafts. Each is named for its article and due day, so that two runs can be compared order by order. */
export function draftsOf(
  { input, routings }: MasterData,
  { orders }: Plan,
  { clock, isDated }: WorkCalendar,
  given: readonly OrderDraft[],
): OrderDraft[] {
  if (orders.length === 0) return [];
  const taken = new Set(given.map(({ id }) => id));
  const counts = new Map<string, number>();
  const dayNames = new Map<number, string>();
  const nameOf = (day: number): string =>
    isDated ? formatWallTime(day * DAY, 'day') : `day${day - dayAt(clock, 0)}`;

  return orders.map(({ article, quantity, startDay, dueDay, forStock }) => {
    if (!dayNames.has(dueDay)) dayNames.set(dueDay, nameOf(dueDay));
    const stem = `${article}@${dayNames.get(dueDay)}`;
    let count = counts.get(stem) ?? 0;
    let id: string;
    do id = ++count === 1 ? stem : `${stem}/${count}`;
    while (taken.has(id));
    counts.set(stem, count);

    // A component is needed by the next morning, whatever hour the customers are promised.
    const dueMicros = runTimeAt(clock, dueDay * DAY + (forStock ? DAY : input.keys.dueTime));
    const startMicros = runTimeAt(clock, startDay * DAY);
    return {
      id,
      article,
      quantity,
      startMicros,
      dueMicros,
      routing: routings.byArticle.get(article),
      forStock,
    };
  });
}

/** The purchases that have to be made ahead of need, in order of time. */
export function purchasesOf({ articles }: MasterData, plan: Plan, clock: WallClock): Purchase[] {
  return plan.purchases
    .flatMap(({ article, total, dueDay }) => {
      const neededMicros = runTimeAt(clock, (dueDay + 1) * DAY);
      const atMicros = purchaseMicros(neededMicros, articles.rows.get(article)?.leadDays);
      return atMicros === undefined ? [] : { article, total, atMicros };
    })
    .sort((a, b) => a.atMicros - b.atMicros);
}

/** By article: what these orders will put into stock. */
export function expectedFrom(orders: readonly OrderDraft[]): Map<string, number> {
  const expected = new Map<string, number>();
  for (const { article, quantity, forStock, routing } of orders) {
    if (forStock && routing) {
      expected.set(article, roundAmount((expected.get(article) ?? 0) + quantity));
    }
  }
  return expected;
}

function planningArticle(
  { input, articles, routings }: MasterData,
  id: string,
  expected: number,
): PlanningArticle {
  const { leadDays, lotSize, maxLotSize, reorderPoint } = articles.rows.get(id) ?? PLAIN_ARTICLE;
  const routing = routings.byArticle.get(id);
  return {
    id,
    components: articles.components.get(id) ?? [],
    isMade: routing !== undefined,
    expected,
    safetyStock: reorderPoint,
    lotSize,
    maxLotSize,
    leadDays(quantity) {
      const workMicros = routing ? workMicrosOf(routing, quantity) : 0;
      if (quantity > MAX_AMOUNT || workMicros > MAX_MICROS) {
        throw new InputError(
          `The plan needs an order of ${formatNumber(quantity)} ${id}, which is over the limit of ` +
            `${formatNumber(MAX_AMOUNT)} items or 10 years of work. Check the quantities and the units of time.`,
        );
      }
      const operations = routing?.steps.length ?? 0;
      return orderLeadDays({ givenDays: leadDays, operations, workMicros });
    },
    initialStock(meanDailyNeed) {
      const { randomStock } = input.keys;
      const given = articles.stock.get(id);
      if (given !== undefined || !randomStock) return roundAmount(given ?? 0);
      const { minDays, maxDays } = randomStock;
      const share = uniform(newStream(input.context.streams, id, 'stock'));
      return Math.round(meanDailyNeed * (minDays + share * (maxDays - minDays)));
    },
  };
}
