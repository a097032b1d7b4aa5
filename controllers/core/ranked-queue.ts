/**
 * A queue that knows its first item by a priority rule, at a cost that grows with the logarithm of
 * its length. It is plain data.
 *
 * It is a tournament: the items are the leaves of a binary tree, and each node holds the winner of
 * its two children and the time until which that is sure. A match is played again only when an item
 * below it has changed, or when a priority that moves with time may have overtaken the winner's.
 */
import { DAY } from '../../proto/time.ts';
import type { Priority } from './define-controller.ts';

interface Ranked {
  /** Breaks ties. The lower wins. */
  readonly row: number;
}

/** The rule in force. */
export interface Ranking<Item> {
  readonly priority: Priority<Item> | undefined;
  readonly nowMicros: number;
}

export interface RankedQueue<Item extends Ranked> {
  size: number;
  /** The queued items by slot. The number of slots is a power of two. */
  readonly items: (Item | null)[];
  /** Each item's priority by slot, or `NaN` where that changes with time. */
  readonly priorities: number[];
  /** Slots from here on have not been used since the queue was last empty. */
  usedSlots: number;
  /** The slots below `usedSlots` that are free again. */
  readonly freeSlots: number[];
  /** By node, from the root at 1 to the leaves at `items.length + slot`: the winning slot, or -1. */
  winners: number[];
  sureUntilMicros: number[];
}

const STALE = -Infinity;

/** To look at so many items is quicker than to play their matches. */
const SHORT = 24;

/** The rule by which each queue was last ranked. One from a snapshot has none, and is ranked anew. */
const rules = new WeakMap<object, unknown>();

export function createQueue<Item extends Ranked>(): RankedQueue<Item> {
  return {
    size: 0,
    items: [null],
    priorities: [NaN],
    usedSlots: 0,
    freeSlots: [],
    winners: [-1, -1],
    sureUntilMicros: [STALE, STALE],
  };
}

/** Returns the slot, for `remove`. */
export function insert<Item extends Ranked>(queue: RankedQueue<Item>, item: Item): number {
  const slot = queue.freeSlots.pop() ?? queue.usedSlots++;
  if (slot === queue.items.length) grow(queue);
  queue.size++;
  fill(queue, slot, item);
  return slot;
}

export function remove(queue: RankedQueue<Ranked>, slot: number): void {
  queue.freeSlots.push(slot);
  fill(queue, slot, null);
  if (--queue.size > 0) return;
  for (; queue.usedSlots > 0; queue.usedSlots--) queue.freeSlots.pop();
}

/** The queue must not be empty, and time must not run backwards. */
export function first<Item extends Ranked>(queue: RankedQueue<Item>, ranking: Ranking<Item>): Item {
  if (queue.usedSlots <= SHORT) return scan(queue, ranking.priority!, ranking.nowMicros);
  if (rules.get(queue) !== ranking.priority) {
    rules.set(queue, ranking.priority);
    queue.sureUntilMicros.fill(STALE);
  }
  play(queue, 1, ranking.priority!, ranking.nowMicros);
  return queue.items[queue.winners[1]!]!;
}

/** Every item, by row. */
export function itemsOf<Item extends Ranked>(queue: RankedQueue<Item>): Item[] {
  return queue.items.filter((item) => item !== null).sort((a, b) => a.row - b.row);
}

function fill<Item extends Ranked>(
  queue: RankedQueue<Item>,
  slot: number,
  item: Item | null,
): void {
  const { items, sureUntilMicros } = queue;
  items[slot] = item;
  for (let node = items.length + slot; node > 0 && sureUntilMicros[node] !== STALE; node >>= 1) {
    sureUntilMicros[node] = STALE;
  }
}

function grow(queue: RankedQueue<Ranked>): void {
  const slots = 2 * queue.items.length;
  while (queue.items.length < slots) {
    queue.items.push(null);
    queue.priorities.push(NaN);
  }
  queue.winners = Array.from({ length: 2 * slots }, () => -1);
  queue.sureUntilMicros = queue.winners.map(() => STALE);
}

function scan<Item extends Ranked>(
  { items, usedSlots }: RankedQueue<Item>,
  priority: Priority<Item>,
  nowMicros: number,
): Item {
  let best: Item | null = null;
  let lowest = Infinity;
  for (let slot = 0; slot < usedSlots; slot++) {
    const item = items[slot];
    if (!item) continue;
    const value = checked(priority(item, nowMicros));
    if (best && (value > lowest || (value === lowest && item.row > best.row))) continue;
    best = item;
    lowest = value;
  }
  return best!;
}

function play<Item extends Ranked>(
  queue: RankedQueue<Item>,
  node: number,
  priority: Priority<Item>,
  nowMicros: number,
): void {
  const { items, priorities, winners, sureUntilMicros } = queue;
  if (sureUntilMicros[node]! > nowMicros) return;
  if (node >= items.length) {
    const slot = node - items.length;
    const item = items[slot];
    winners[node] = item ? slot : -1;
    sureUntilMicros[node] = Infinity;
    if (item) priorities[slot] = steadyPriority(item, priority, nowMicros);
    return;
  }

  play(queue, 2 * node, priority, nowMicros);
  play(queue, 2 * node + 1, priority, nowMicros);
  const left = winners[2 * node]!;
  const right = winners[2 * node + 1]!;
  sureUntilMicros[node] = Math.min(sureUntilMicros[2 * node]!, sureUntilMicros[2 * node + 1]!);
  if (left < 0 || right < 0) {
    winners[node] = Math.max(left, right);
    return;
  }

  const a = items[left]!;
  const b = items[right]!;
  const moves = Number.isNaN(priorities[left]) || Number.isNaN(priorities[right]);
  const gap = moves
    ? priority(a, nowMicros) - priority(b, nowMicros)
    : priorities[left]! - priorities[right]!;
  const leftWins = gap < 0 || (!(gap > 0) && a.row < b.row);
  winners[node] = leftWins ? left : right;
  if (!moves) return;

  const gapTomorrow = priority(a, nowMicros + DAY) - priority(b, nowMicros + DAY);
  const closingPerDay = leftWins ? gapTomorrow - gap : gap - gapTomorrow;
  if (!(closingPerDay > 0)) return;
  // A little early, so that rounding cannot hide the moment. The next look is that much closer.
  const safeMicros = Math.floor((0.99 * DAY * Math.abs(gap)) / closingPerDay);
  sureUntilMicros[node] = Math.min(sureUntilMicros[node], nowMicros + Math.max(1, safeMicros));
}

function steadyPriority<Item>(item: Item, priority: Priority<Item>, nowMicros: number): number {
  const value = checked(priority(item, nowMicros));
  return value === priority(item, nowMicros + DAY) ? value : NaN;
}

function checked(priority: number): number {
  if (typeof priority === 'number' && !Number.isNaN(priority)) return priority;
  throw new Error(`A priority must be a number, not ${priority}.`);
}
