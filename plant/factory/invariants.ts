import { roundAmount } from '../../proto/factory-rules.ts';
import type { Invariants } from '../index.ts';
import type { FactoryState } from './state.ts';

export const factoryInvariants: Invariants<FactoryState> = {
  'orders-are-conserved'({ openJobs, pausedJobs, resources, wip }) {
    const onFloor = [...openJobs.values()].filter(({ at }) => at).length;
    let found = 0;
    for (const { queue, machines } of resources.values()) {
      found += queue.value + machines.filter(({ operation }) => operation).length;
    }
    const isSound = found === onFloor && onFloor + pausedJobs.size === wip.value;
    return isSound || `${wip.value} orders are released, but queues and machines hold ${found}`;
  },

  'stock-is-not-negative'({ stocks }) {
    const short = [...stocks.values()].find(({ onHand }) => onHand < 0);
    return !short || `there are ${short.onHand} of ${short.article.id}`;
  },

  /** It shows a purchase that was sent twice. */
  'no-overbuying'({ stocks }) {
    for (const { article, bought, needed } of stocks.values()) {
      if (!article.purchasing) continue;
      const { reorderPoint, lotSize } = article.purchasing;
      const short = roundAmount(Math.max(0, needed + reorderPoint - article.stock));
      if (bought > short + lotSize + 1e-3) {
        return `${bought} of ${article.id} are bought, and all orders together call for ${short}`;
      }
    }
    return true;
  },
};
