import type { FloorPoint } from '../../../proto/twinyard/v1/hub.ts';

interface Located {
  readonly at: FloorPoint;
}

/** Free places or idle vehicles, of which the nearest is wanted. */
export interface Pool<Item extends Located> {
  readonly items: Item[];
  /** Each item's x and y in turn. A search reads only these, which keeps a large fleet cheap. */
  readonly meters: number[];
}

export function poolOf<Item extends Located>(items: readonly Item[]): Pool<Item> {
  const pool: Pool<Item> = { items: [], meters: [] };
  for (const item of items) add(pool, item);
  return pool;
}

export function sizeOf(pool: Pool<Located>): number {
  return pool.items.length;
}

export function add<Item extends Located>({ items, meters }: Pool<Item>, item: Item): void {
  items.push(item);
  meters.push(item.at.xMeters, item.at.yMeters);
}

/** The pool must not be empty. */
export function nearest<Item extends Located>(pool: Pool<Item>, to: FloorPoint): Item {
  return pool.items[indexOfNearest(pool, to)]!;
}

/** The pool must not be empty. */
export function takeNearest<Item extends Located>(pool: Pool<Item>, to: FloorPoint): Item {
  return takeAt(pool, indexOfNearest(pool, to));
}

/** The item that has been in the pool the longest. The pool must not be empty. */
export function takeOldest<Item extends Located>(pool: Pool<Item>): Item {
  return takeAt(pool, 0);
}

export function remove<Item extends Located>(pool: Pool<Item>, item: Item): void {
  takeAt(pool, pool.items.indexOf(item));
}

function takeAt<Item extends Located>({ items, meters }: Pool<Item>, index: number): Item {
  meters.splice(2 * index, 2);
  return items.splice(index, 1)[0]!;
}

function indexOfNearest({ meters }: Pool<Located>, { xMeters, yMeters }: FloorPoint): number {
  let best = 0;
  let bestMeters = Infinity;
  for (let at = 0; at < meters.length; at += 2) {
    const distance = Math.abs(meters[at]! - xMeters) + Math.abs(meters[at + 1]! - yMeters);
    if (distance < bestMeters) {
      best = at / 2;
      bestMeters = distance;
    }
  }
  return best;
}
