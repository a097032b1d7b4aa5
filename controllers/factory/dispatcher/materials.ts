/** Sets components aside for orders, and buys more. */
import { roundAmount, wholeLots } from '../../../proto/factory-rules.ts';
import type { Turn } from '../../core/define-controller.ts';
import { NOTHING } from '../../core/short-list.ts';
import type { DispatcherModel, DispatcherTypes, Material, OpenOrder } from './model.ts';

/** The order is up for release as soon as every claim is met, which may be at once. */
export function claimComponents(model: DispatcherModel, open: OpenOrder): void {
  const { article, quantity } = open.order;
  const components = model.materials.get(article)?.article.components ?? NOTHING;
  open.missing = components.length;
  if (open.missing === 0) model.toRelease.push(open);

  for (const component of components) {
    const material = model.materials.get(component.article)!;
    const amount = roundAmount(quantity * component.quantity);
    material.position = roundAmount(material.position - amount);
    material.claims.push({ open, amount });
    if (shortfall(material) > 0) model.toReorder.push(material);
    meetClaims(model, material);
  }
}

export function meetClaims(model: DispatcherModel, material: Material): void {
  const { claims } = material;
  while (material.nextClaim < claims.length) {
    const { open, amount } = claims[material.nextClaim]!;
    if (amount > material.free) return;
    material.nextClaim++;
    material.free = roundAmount(material.free - amount);
    if (--open.missing === 0) model.toRelease.push(open);
  }
  material.claims = [];
  material.nextClaim = 0;
}

/** Brings each bought article back up to its reorder point. */
export function reorder(turn: Turn<DispatcherTypes>): void {
  const { toReorder } = turn.model;
  while (toReorder.length > 0) {
    const material = toReorder.pop()!;
    const short = shortfall(material);
    if (short > 0) buy(turn, material, short);
  }
}

/** Orders ahead, so that a component with a lead time is there when the plan needs it. */
export function buyAsPlanned(turn: Turn<DispatcherTypes>): void {
  const { purchases, materials } = turn.model;
  if (!turn.inStep) return;
  const totals = new Map<Material, number>();
  while (purchases.length > 0 && purchases.at(-1)!.atMicros <= turn.nowMicros) {
    const { article, total } = purchases.pop()!;
    totals.set(materials.get(article)!, total);
  }
  for (const [material, total] of totals) {
    if (total > material.bought) buy(turn, material, total - material.bought);
  }
}

function buy(turn: Turn<DispatcherTypes>, material: Material, amount: number): void {
  const quantity = wholeLots(amount, material.article.purchasing!.lotSize);
  material.position = roundAmount(material.position + quantity);
  material.bought = roundAmount(material.bought + quantity);
  turn.command({ type: 'BuyMaterial', article: material.article.id, quantity });
}

function shortfall({ article: { purchasing }, position }: Material): number {
  return purchasing ? roundAmount(purchasing.reorderPoint - position) : 0;
}
