/** Material requirements planning: from what is due, through the bill of materials, to orders. */
import { roundAmount, wholeLots } from '../../../proto/factory-rules.ts';
import type { Component } from '../../../proto/twinyard/v1/factory.ts';
import type { Requirement } from './master-plan.ts';
import { workdayBefore, type IsWorkday } from './workdays.ts';

export interface PlanningArticle {
  readonly id: string;
  readonly components: readonly Component[];
  /** One that is not made is bought. */
  readonly isMade: boolean;
  /** Orders that are already given will put this much into stock. */
  readonly expected: number;
  readonly safetyStock: number;
  /** 0 for any whole number. */
  readonly lotSize: number;
  readonly maxLotSize: number;
  /** The workdays that an order takes, at least one. */
  leadDays(quantity: number): number;
  /** It may depend on how much is needed in a day. */
  initialStock(meanDailyNeed: number): number;
}

interface PlannedOrder {
  readonly article: string;
  readonly quantity: number;
  readonly startDay: number;
  readonly dueDay: number;
  readonly forStock: boolean;
}

interface PlannedPurchase {
  readonly article: string;
  /** So much must have been bought in all, and have come by the end of the day. */
  readonly total: number;
  readonly dueDay: number;
}

export interface PlanningInput {
  /** Each before its components. */
  readonly articles: readonly PlanningArticle[];
  readonly due: readonly Requirement[];
  /** Given orders that have yet to draw their components. */
  readonly given: readonly Pick<PlannedOrder, 'article' | 'quantity' | 'startDay'>[];
  readonly isWorkday: IsWorkday;
  readonly maxOrders: number;
}

export interface Plan {
  /** By start day. */
  readonly orders: PlannedOrder[];
  readonly purchases: PlannedPurchase[];
  /** By article. */
  readonly initialStock: Map<string, number>;
}

export class PlanTooLarge extends Error {}

/** It takes no account of capacity. That is what the simulation is for. */
export function planOrders({ articles, due, given, isWorkday, maxOrders }: PlanningInput): Plan {
  const byId = new Map(articles.map((article) => [article.id, article]));
  const needs = new Map(articles.map(({ id }) => [id, new Map<number, number>()]));
  const orders: PlannedOrder[] = [];
  const purchases: PlannedPurchase[] = [];
  const initialStock = new Map<string, number>();

  const needComponents = ({
    article,
    quantity,
    startDay,
  }: PlanningInput['given'][number]): void => {
    const day = workdayBefore(isWorkday, startDay - 1, 0);
    for (const component of byId.get(article)?.components ?? []) {
      const byDay = needs.get(component.article)!;
      byDay.set(day, (byDay.get(day) ?? 0) + roundAmount(quantity * component.quantity));
    }
  };
  const order = (
    article: PlanningArticle,
    amount: number,
    dueDay: number,
    forStock: boolean,
  ): void => {
    for (let left = amount; left > 0; left = roundAmount(left - article.maxLotSize)) {
      const quantity = Math.min(left, article.maxLotSize);
      const startDay = workdayBefore(isWorkday, dueDay, article.leadDays(quantity) - 1);
      orders.push({ article: article.id, quantity, startDay, dueDay, forStock });
      if (orders.length > maxOrders) throw new PlanTooLarge();
      if (article.isMade) needComponents(orders.at(-1)!);
    }
  };

  given.forEach(needComponents);
  for (const { article, amount, day } of due) order(byId.get(article)!, amount, day, false);

  for (const article of articles) {
    const byDay = [...needs.get(article.id)!].sort(([a], [b]) => a - b);
    const stock = article.initialStock(meanDailyNeed(byDay));
    initialStock.set(article.id, stock);

    let total = 0;
    let spare = stock + article.expected - article.safetyStock;
    for (const [day, amount] of byDay) {
      spare = roundAmount(spare - amount);
      if (spare >= 0) continue;
      const quantity = wholeLots(-spare, article.lotSize || (article.isMade ? 1 : 0));
      spare += quantity;
      total = roundAmount(total + quantity);
      if (article.isMade) order(article, quantity, day, true);
      else purchases.push({ article: article.id, total, dueDay: day });
    }
  }
  return {
    orders: orders.sort((a, b) => a.startDay - b.startDay || a.dueDay - b.dueDay),
    purchases,
    initialStock,
  };
}

function meanDailyNeed(byDay: readonly (readonly [day: number, amount: number])[]): number {
  if (byDay.length === 0) return 0;
  const total = byDay.reduce((sum, [, amount]) => sum + amount, 0);
  return total / (byDay.at(-1)![0] - byDay[0]![0] + 1);
}
