/** How to read the times and amounts of factory.proto. Plant and controllers must agree on it. */
import type { Alternative, Order, RoutingStep } from './twinyard/v1/factory.ts';

/** The factory's one actor. */
export const DISPATCHER = 'dispatcher';

export function setupMicros(order: Order, step: number, alternative: Alternative): number {
  return itemsDone(order, step) > 0 ? 0 : alternative.setupMicros;
}

/** Load, cycle and unload of every item. */
export function runMicros(order: Order, step: number, alternative: Alternative): number {
  return Math.round((order.quantity - itemsDone(order, step)) * alternative.itemMicros);
}

/** Names what a machine is set up for. */
export function setupName(order: Order, step: RoutingStep): string {
  return `${step.operation} ${order.article}`;
}

/** Amounts are kept to six decimals, so that ten draws of 0.1 empty a stock of 1. */
export function roundAmount(amount: number): number {
  return Math.round(amount * 1e6) / 1e6 + 0;
}

/** The least multiple of the lot size that covers the amount. A lot size of 0 allows any amount. */
export function wholeLots(amount: number, lotSize: number): number {
  return roundAmount(lotSize > 0 ? Math.ceil(amount / lotSize - 1e-9) * lotSize : amount);
}

function itemsDone({ progress }: Order, step: number): number {
  return progress?.step === step ? progress.itemsDone : 0;
}
