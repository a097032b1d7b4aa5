import { DISPATCHER, roundAmount } from '../../proto/factory-rules.ts';
import type { BuyMaterial, Component, Order } from '../../proto/twinyard/v1/factory.ts';
import { refuse } from '../index.ts';
import type { FactorySimulation, FactoryState, Stock } from './state.ts';

export interface DeliveryEvent {
  readonly type: 'delivery';
  readonly stock: Stock;
  readonly quantity: number;
}

export function buyMaterial(
  state: FactoryState,
  { article, quantity }: BuyMaterial,
  simulation: FactorySimulation,
): void {
  const stock = state.stocks.get(article);
  if (!stock?.article.purchasing) refuse(`article ${article} cannot be bought`);
  if (!(quantity > 0 && quantity < Infinity)) refuse(`${quantity} is no amount to buy`);
  stock.bought = roundAmount(stock.bought + quantity);
  stock.expected = roundAmount(stock.expected + quantity);
  awaitDelivery(state, stock, quantity, stock.article.purchasing.leadMicros, simulation);
}

export function awaitDelivery(
  state: FactoryState,
  stock: Stock,
  quantity: number,
  micros: number,
  simulation: FactorySimulation,
): void {
  state.underWay++;
  stock.deliveries.push({ quantity, dueMicros: simulation.nowMicros + micros });
  simulation.schedule(micros, { type: 'delivery', stock, quantity });
}

export function deliver(
  state: FactoryState,
  { stock, quantity }: DeliveryEvent,
  simulation: FactorySimulation,
): void {
  state.underWay--;
  stock.deliveries.shift();
  putIntoStock(stock, quantity, simulation);
}

export function putIntoStock(stock: Stock, quantity: number, simulation: FactorySimulation): void {
  stock.onHand = roundAmount(stock.onHand + quantity);
  stock.expected = roundAmount(stock.expected - quantity);
  stock.receivedMicros = simulation.nowMicros;
  simulation.emit(DISPATCHER, { type: 'MaterialReceived', article: stock.article.id, quantity });
}

/** Takes all of an order's components or refuses. Returns the cost of those that are bought. */
export function drawComponents(state: FactoryState, order: Order): number {
  const short = shortComponent(state, order);
  if (short) {
    const { onHand } = stockOf(state, short);
    const need = `${needOf(order, short)} of ${short.article}`;
    refuse(`order ${order.id} needs ${need}, and ${onHand} are in stock`);
  }
  let cost = 0;
  for (const component of componentsOf(state, order)) {
    const stock = stockOf(state, component);
    const need = needOf(order, component);
    stock.onHand = roundAmount(stock.onHand - need);
    if (!stock.article.purchasing) continue;
    cost += need * (state.config.standardCosts.get(component.article) ?? 0);
  }
  return cost;
}

/** For an order that leaves before any work has been done on it. */
export function returnComponents(state: FactoryState, order: Order): void {
  for (const component of componentsOf(state, order)) {
    const stock = stockOf(state, component);
    stock.onHand = roundAmount(stock.onHand + needOf(order, component));
  }
}

/** For an order that the run did not know of at its start. */
export function countNeeds(state: FactoryState, order: Order): void {
  for (const component of componentsOf(state, order)) {
    stockOf(state, component).needed += needOf(order, component);
  }
}

/** Of the components of an order, the one that came in last. */
export function lastComponent(state: FactoryState, order: Order): string {
  let last: Stock | undefined;
  for (const component of componentsOf(state, order)) {
    const stock = stockOf(state, component);
    if (!last || stock.receivedMicros > last.receivedMicros) last = stock;
  }
  return last?.article.id ?? '';
}

export function shortComponent(state: FactoryState, order: Order): Component | undefined {
  return componentsOf(state, order).find(
    (component) => stockOf(state, component).onHand < needOf(order, component),
  );
}

function componentsOf(state: FactoryState, order: Order): readonly Component[] {
  return state.stocks.get(order.article)?.article.components ?? [];
}

function stockOf(state: FactoryState, { article }: Component): Stock {
  return state.stocks.get(article)!;
}

function needOf(order: Order, component: Component): number {
  return roundAmount(order.quantity * component.quantity);
}
