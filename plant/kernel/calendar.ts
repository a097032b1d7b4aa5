import type { Pending } from './floor.ts';

/**
 * Pending events, as plain data. Events due at one instant come out in the order they went in.
 *
 * The calendar is a binary heap on due time, then handle, laid out in three parallel lists, so that finding
 * an event's place reads numbers that lie together and never the events themselves.
 */
export interface Calendar<Event> {
  readonly dueMicros: number[];
  readonly handles: number[];
  readonly events: Event[];
  /** Cancelled events stay in the heap until they reach the top. */
  readonly cancelled: Set<number>;
  nextHandle: number;
}

export function createCalendar<Event>(): Calendar<Event> {
  return { dueMicros: [], handles: [], events: [], cancelled: new Set(), nextHandle: 1 };
}

/** Adds an event to the calendar. Returns a handle for `cancel`. */
export function schedule<Event>(
  calendar: Calendar<Event>,
  dueMicros: number,
  event: Event,
): number {
  const handle = calendar.nextHandle++;
  insert(calendar, dueMicros, handle, event);
  return handle;
}

export function cancel(calendar: Calendar<unknown>, handle: number): void {
  calendar.cancelled.add(handle);
}

/** When the next event is due, or `Infinity`. */
export function peek(calendar: Calendar<unknown>): number {
  const { dueMicros, handles, cancelled } = calendar;
  while (cancelled.size > 0 && cancelled.delete(handles[0]!)) removeTop(calendar);
  return dueMicros.length > 0 ? dueMicros[0]! : Infinity;
}

/** Removes the next event if it is due by `nowMicros`. */
export function takeDue<Event>(calendar: Calendar<Event>, nowMicros: number): Event | undefined {
  return peek(calendar) <= nowMicros ? removeTop(calendar) : undefined;
}

/** Removes a random one of the events that are due. `random` gives a number in [0, 1). */
export function takeAnyDue<Event>(
  calendar: Calendar<Event>,
  nowMicros: number,
  random: () => number,
): Event | undefined {
  const due: [handle: number, event: Event][] = [];
  while (peek(calendar) <= nowMicros) due.push([calendar.handles[0]!, removeTop(calendar)]);
  const [taken] = due.splice(due.length > 1 ? Math.floor(random() * due.length) : 0, 1);
  for (const [handle, event] of due) insert(calendar, nowMicros, handle, event);
  return taken?.[1];
}

/** Lists the events that are pending and not cancelled, in no particular order. */
export function pendingIn<Event>({
  events,
  dueMicros,
  handles,
  cancelled,
}: Calendar<Event>): Pending<Event>[] {
  return events.flatMap((event, index) =>
    cancelled.has(handles[index]!) ? [] : { event, dueMicros: dueMicros[index]! },
  );
}

/** Puts off the events that pass the test. They keep their handles. */
export function postpone<Event>(
  calendar: Calendar<Event>,
  byMicros: number,
  test: (event: Event) => boolean,
): void {
  const [dueMicros, handles] = [calendar.dueMicros.splice(0), calendar.handles.splice(0)];
  calendar.events.splice(0).forEach((event, index) => {
    insert(calendar, dueMicros[index]! + (test(event) ? byMicros : 0), handles[index]!, event);
  });
}

/** `insert` and `removeTop` are written out, as calls for comparing and moving slow every event down. */
function insert<Event>(
  { dueMicros, handles, events }: Calendar<Event>,
  due: number,
  handle: number,
  event: Event,
): void {
  let index = events.length;
  while (index > 0) {
    const parent = (index - 1) >> 1;
    const parentDue = dueMicros[parent]!;
    if (parentDue < due || (parentDue === due && handles[parent]! < handle)) break;
    dueMicros[index] = parentDue;
    handles[index] = handles[parent]!;
    events[index] = events[parent]!;
    index = parent;
  }
  dueMicros[index] = due;
  handles[index] = handle;
  events[index] = event;
}

function removeTop<Event>({ dueMicros, handles, events }: Calendar<Event>): Event {
  const top = events[0]!;
  const due = dueMicros.pop()!;
  const handle = handles.pop()!;
  const event = events.pop()!;
  const size = events.length;
  if (size === 0) return top;

  let index = 0;
  for (let child = 1; child < size; child = 2 * index + 1) {
    if (child + 1 < size) {
      const left = dueMicros[child]!;
      const right = dueMicros[child + 1]!;
      // Which child comes first cannot be predicted, so it is added and not branched on.
      if (left !== right) child += Number(right < left);
      else child += Number(handles[child + 1]! < handles[child]!);
    }
    const childDue = dueMicros[child]!;
    if (due < childDue || (due === childDue && handle < handles[child]!)) break;
    dueMicros[index] = childDue;
    handles[index] = handles[child]!;
    events[index] = events[child]!;
    index = child;
  }
  dueMicros[index] = due;
  handles[index] = handle;
  events[index] = event;
  return top;
}
