import { componentNeeds, type FactoryPlantTypes } from '../../../plant/factory/state.ts';
import { roundAmount } from '../../../proto/factory-rules.ts';
import type { DispatcherSetup } from '../../../proto/twinyard/v1/factory.ts';
import type { Demand } from '../../scenario/twin-definition.ts';

/**
 * Cuts a factory down to some of its orders. What the dropped orders would have made for stock is
 * in stock from the start.
 */
export const factoryDemand: Demand<FactoryPlantTypes> = {
  noun: 'order',
  idsOf: ({ arrivals }) => arrivals.map(({ order }) => order.id),
  keep(built, ids) {
    const supplied = new Map<string, number>();
    const kept = built.config.arrivals.filter(({ order: { id, article, quantity, forStock } }) => {
      if (forStock && !ids.has(id)) supplied.set(article, (supplied.get(article) ?? 0) + quantity);
      return ids.has(id);
    });
    const rows = new Map(
      kept
        .map(({ order }) => order.row)
        .sort((a, b) => a - b)
        .map((row, index) => [row, index]),
    );
    const arrivals = kept.map((arrival) => ({
      ...arrival,
      order: { ...arrival.order, row: rows.get(arrival.order.row)! },
    }));
    const articles = built.config.layout.articles.map((article) => {
      const amount = supplied.get(article.id) ?? 0;
      return {
        ...article,
        stock: roundAmount(article.stock + amount),
        expected: roundAmount(article.expected - amount),
      };
    });
    const layout = { ...built.config.layout, articles };
    const config = { ...built.config, layout, arrivals, withoutRouting: [] };

    const needs = componentNeeds(config);
    const limits = new Map(
      articles.map(({ id, stock, expected, purchasing }) => {
        return [
          id,
          roundAmount((needs.get(id) ?? 0) + (purchasing?.reorderPoint ?? 0) - stock - expected),
        ];
      }),
    );
    const actors = built.actors.map((actor) => {
      const { sequence, purchases } = actor.setup as DispatcherSetup;
      const setup: DispatcherSetup = {
        layout,
        sequence: sequence.filter(({ order }) => ids.has(order)),
        purchases: purchases.filter(({ article, total }) => total <= limits.get(article)!),
      };
      return { ...actor, setup };
    });
    return { ...built, config, actors };
  },
};
