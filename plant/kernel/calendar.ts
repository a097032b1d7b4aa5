interface Entry<Event> {
  readonly dueMicros: number;
  readonly handle: number;
  readonly event: Event;
}

/** Pending events, as plain data. Events due at one instant come out in the order they went in. */
export interface Calendar<Event> {
  /** A binary heap on due time, then handle. */
  readonly heap: Entry<Event>[];
  /** Cancelled entries stay in the heap until they reach the top. */
  readonly cancelled: Set<number>;
  nextHandle: number;
}

export function createCalendar<Event>(): Calendar<Event> {
  return { heap: [], cancelled: new Set(), nextHandle: 1 };
}

/** Returns a handle for `cancel`. */
export function schedule<Event>(
  calendar: Calendar<Event>,
  dueMicros: number,
  event: Event,
): number {
  const { heap } = calendar;
  const entry = { dueMicros, handle: calendar.nextHandle++, event };
  let index = heap.length;
  while (index > 0) {
    const parentIndex = (index - 1) >> 1;
    const parent = heap[parentIndex]!;
    if (precedes(parent, entry)) break;
    heap[index] = parent;
    index = parentIndex;
  }
  heap[index] = entry;
  return entry.handle;
}

export function cancel(calendar: Calendar<unknown>, handle: number): void {
  calendar.cancelled.add(handle);
}

/** When the next event is due, or `Infinity`. */
export function peek(calendar: Calendar<unknown>): number {
  const { heap, cancelled } = calendar;
  while (cancelled.size > 0 && heap[0] && cancelled.delete(heap[0].handle)) removeTop(heap);
  return heap[0]?.dueMicros ?? Infinity;
}

/** Removes the next event if it is due by `nowMicros`. */
export function takeDue<Event>(calendar: Calendar<Event>, nowMicros: number): Event | undefined {
  return peek(calendar) <= nowMicros ? removeTop(calendar.heap).event : undefined;
}

function removeTop<Event>(heap: Entry<Event>[]): Entry<Event> {
  const top = heap[0]!;
  const last = heap.pop()!;
  if (last === top) return top;

  let index = 0;
  for (let child = 1; child < heap.length; child = 2 * index + 1) {
    if (child + 1 < heap.length && precedes(heap[child + 1]!, heap[child]!)) child++;
    if (precedes(last, heap[child]!)) break;
    heap[index] = heap[child]!;
    index = child;
  }
  heap[index] = last;
  return top;
}

function precedes(a: Entry<unknown>, b: Entry<unknown>): boolean {
  return a.dueMicros < b.dueMicros || (a.dueMicros === b.dueMicros && a.handle < b.handle);
}
