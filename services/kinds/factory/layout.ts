/** Puts orders, resources and articles into the form that plant and dispatcher share. */
import type { Arrival, FactoryConfig } from '../../../plant/factory/config.ts';
import { DAY } from '../../../proto/time.ts';
import type { Article, Order, Routing } from '../../../proto/twinyard/v1/factory.ts';
import { PLAIN_ARTICLE } from './articles.ts';
import type { OrderDraft } from './orders.ts';
import type { Outsourced } from './outsourcing.ts';
import { expectedFrom, type MasterData } from './plan.ts';
import type { PlannedResource } from './resources.ts';

export function layOut(
  data: MasterData,
  { orders: drafts, routings: byArticle }: Outsourced,
  resources: readonly PlannedResource[],
  initialStock: ReadonlyMap<string, number>,
): Omit<FactoryConfig, 'calendar' | 'warmupMicros'> {
  // Numbered by first use, so that the digest does not depend on the order of the operations' rows.
  const routings = new Map<Routing, number>();
  const arrivals: Arrival[] = [];
  const withoutRouting: Arrival[] = [];
  drafts.forEach((draft, row) => {
    const { routing } = draft;
    if (routing && !routings.has(routing)) routings.set(routing, routings.size);
    const order = orderOf(draft, row, routing ? routings.get(routing)! : 0);
    (routing ? arrivals : withoutRouting).push({
      order,
      startMicros: Math.max(0, draft.startMicros),
    });
  });

  const routingOf = new Map<string, number>();
  for (const [article, routing] of byArticle) {
    if (!routings.has(routing)) routings.set(routing, routings.size);
    routingOf.set(article, routings.get(routing)!);
  }

  const costs = [...data.articles.rows].map(
    ([id, { standardCost }]) => [id, standardCost] as const,
  );
  return {
    layout: {
      resources: resources.map(({ id, machines }) => ({ id, machines })),
      routings: [...routings.keys()],
      articles: stockedArticles(data, expectedFrom(drafts), initialStock),
      keepSetup: data.input.keys.keepSetup,
    },
    specs: new Map(resources.map(({ id, spec }) => [id, spec])),
    standardCosts: new Map(costs),
    articleNames: new Map([...data.articles.rows].map(([id, { name }]) => [id, name])),
    routingOf,
    arrivals: arrivals.sort((a, b) => a.startMicros - b.startMicros),
    withoutRouting,
  };
}

function orderOf(draft: OrderDraft, row: number, routing: number): Order {
  const { id, article, quantity, forStock, dueMicros, progress } = draft;
  return {
    id,
    article,
    quantity,
    row,
    routing,
    forStock,
    ...(dueMicros !== undefined && { dueMicros }),
    ...(progress && { progress }),
  };
}

/**
 * Returns the articles of the bill of materials with their stock. A component is bought unless it
 * has a routing of its own.
 */
function stockedArticles(
  { articles, routings }: MasterData,
  expected: ReadonlyMap<string, number>,
  initialStock: ReadonlyMap<string, number>,
): Article[] {
  return [...articles.components].map(([id, components]) => {
    const { leadDays = 0, reorderPoint, lotSize } = articles.rows.get(id) ?? PLAIN_ARTICLE;
    const isBought = articles.parts.has(id) && !routings.byArticle.has(id);
    return {
      id,
      components,
      stock: initialStock.get(id)!,
      expected: expected.get(id) ?? 0,
      ...(isBought && {
        purchasing: { leadMicros: Math.round(leadDays * DAY), reorderPoint, lotSize },
      }),
    };
  });
}
