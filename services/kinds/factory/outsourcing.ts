/** Hands a resource's work, or some articles' share of it, to an outside supplier. */
import type { Routing, RoutingStep } from '../../../proto/twinyard/v1/factory.ts';
import { quote } from '../../text/format.ts';
import type { FactoryInput } from './input.ts';
import type { OrderDraft } from './orders.ts';
import type { PlannedResource } from './resources.ts';

export interface Outsourced {
  readonly orders: readonly OrderDraft[];
  /** The rerouted routings, keyed by article, for orders that arrive during the run. */
  readonly routings: ReadonlyMap<string, Routing>;
  readonly suppliers: readonly PlannedResource[];
}

/** Reroutes steps to suppliers. A step goes out if its first choice is an outsourced resource. */
export function outsource(
  input: FactoryInput,
  orders: readonly OrderDraft[],
  byArticle: ReadonlyMap<string, Routing>,
  takenIds: ReadonlySet<string>,
): Outsourced {
  const deals = new Map(
    Object.entries(input.keys.resources).flatMap(([resource, { outsource: terms }]) => {
      let supplier = `${resource} supplier`;
      while (takenIds.has(supplier)) supplier += '*';
      return terms ? [[resource, { ...terms, supplier, sent: new Set<string>() }] as const] : [];
    }),
  );
  if (deals.size === 0) return { orders, routings: byArticle, suppliers: [] };

  const reroute = (step: RoutingStep, article: string): RoutingStep => {
    const deal = deals.get(step.alternatives[0]!.resource);
    if (!deal || deal.articles?.includes(article) === false) return step;
    deal.sent.add(article);
    return {
      ...step,
      alternatives: [{ resource: deal.supplier, setupMicros: deal.leadTime, itemMicros: 0 }],
    };
  };
  const routings = new Map<Routing, Routing>();
  const routingFor = (usual: Routing, article: string): Routing => {
    if (!routings.has(usual)) {
      routings.set(usual, { steps: usual.steps.map((step) => reroute(step, article)) });
    }
    return routings.get(usual)!;
  };
  const rerouted = orders.map((order): OrderDraft => {
    const { routing: usual, article, progress } = order;
    if (!usual) return order;
    const routing = routingFor(usual, article);
    // The supplier takes as long for what is left of an operation as for all of it.
    const goesOut = progress && routing.steps[progress.step] !== usual.steps[progress.step];
    return { ...order, routing, progress: goesOut ? { ...progress, itemsDone: 0 } : progress };
  });

  for (const [resource, { articles = [], sent }] of deals) {
    for (const article of articles.filter((each) => !sent.has(each))) {
      const cause = `no order for ${quote(article)} has ${quote(resource)} as a first choice.`;
      input.problem(['resources', resource, 'outsource', 'articles'], cause);
    }
  }
  const suppliers = [...deals.values()].map(({ supplier, cost }): PlannedResource => {
    const spec = {
      name: '',
      shifts: null,
      costPerHour: 0,
      costPerItem: cost,
      breakdowns: null,
      variation: 0,
    };
    return { id: supplier, machines: 0, shiftNames: [], spec };
  });
  const all = [...byArticle].map(
    ([article, usual]) => [article, routingFor(usual, article)] as const,
  );
  return { orders: rerouted, routings: new Map(all), suppliers };
}
