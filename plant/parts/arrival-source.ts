/** The arrival source: brings items into a plant, from a list or at random intervals. */
import type { PlantTypes } from '../kernel/define-plant.ts';
import { drawMicros, type Distribution } from '../kernel/distributions.ts';
import {
  checkNames,
  definePart,
  eventFor,
  type Connections,
  type Part,
  type PartSimulation,
  type PartState,
  type Send,
} from './define-part.ts';

type NumberFields<Item> = {
  [Field in keyof Item & string]: Item[Field] extends number ? Field : never;
}[keyof Item & string];

/** Arrivals at given times, such as the rows of a table. */
interface ListedArrivals<Item> {
  /** The items in any order. Items of the same instant arrive in the order of the list. */
  readonly items: readonly Item[];
  /** The field of an item that holds its time of arrival, in microseconds. */
  readonly at: NumberFields<Item>;
  /**
   * Called in a fork whose seed gives another list, `fresh`. Returns all items that are still to
   * come. The default is the items of `fresh` that lie in the future, and those from `addArrival`.
   */
  redraw?(
    this: void,
    source: ArrivalSource<Item>,
    fresh: readonly Item[],
    simulation: PartSimulation,
  ): readonly Item[];
}

/** Arrivals whose times are drawn one by one. The items are the numbers from 1. */
interface GeneratedArrivals {
  /** The time to the first arrival, and from each arrival to the next. */
  readonly interarrival: Distribution;
  /** The number of arrivals. Without it, they never end. */
  readonly count?: number;
}

interface SourceState<Item> {
  /** The number of items that have arrived. */
  arrived: number;
  /** A list's items in order of arrival, including those that have arrived. A generator has none. */
  items: Item[];
  /** Where the arrivals come from. `listed` is the list as the configuration gave it. */
  readonly feed:
    | { readonly at: string; listed: readonly Item[]; readonly added: Set<Item> }
    | Required<GeneratedArrivals>;
  /** The handle of the next arrival. Only that one is on the calendar, which keeps it small. */
  handle: number | null;
  isPaused: boolean;
}

interface SourceTypes<Item> {
  setup: ListedArrivals<Item> | (number extends Item ? GeneratedArrivals : never);
  state: SourceState<Item>;
  command: never;
  observation: never;
  event: { readonly type: 'arrival' };
  outputs: {
    /** An item has arrived. */
    arrived: Item;
    /** The last item has arrived, or the source starts with none to come. */
    ended?: null;
  };
}

/** The state of an arrival source. */
export type ArrivalSource<Item = number> = PartState<SourceTypes<Item>>;

type AnySource = ArrivalSource<unknown>;
type AnyList = ListedArrivals<Record<string, number>>;

const connectSource = definePart<SourceTypes<unknown>>({
  outputs: ['arrived', 'ended'],
  create(setup) {
    const unstarted = { arrived: 0, handle: null, isPaused: false };
    const options = 'interarrival' in setup ? ['interarrival', 'count'] : ['items', 'at', 'redraw'];
    checkNames(setup, options, 'The setup of this arrival source takes no');
    if ('interarrival' in setup) {
      const { interarrival, count = Infinity } = setup;
      return { ...unstarted, items: [], feed: { interarrival, count } };
    }
    const { items, at } = setup as AnyList;
    const feed = { at, listed: items, added: new Set() };
    return { ...unstarted, items: inOrder(items, at), feed };
  },
  start: goOn,
  events: {
    arrival(source, _, simulation, send) {
      const { feed } = source;
      const index = source.arrived++;
      source.handle = null;
      if ('at' in feed && feed.added.size > 0) feed.added.delete(source.items[index]);
      send('arrived', 'at' in feed ? source.items[index] : index + 1);
      goOn(source, simulation, send);
    },
  },
  // A generator needs nothing: it draws from the run's streams, which the fork has replaced.
  reseed(source, setup, simulation) {
    const { feed, items, arrived } = source;
    if (!setup || !('items' in setup) || !('at' in feed)) return;
    if (isSameList(feed.listed, setup.items)) return;
    const { redraw = futureOf } = setup;
    const coming = inOrder(redraw(source, setup.items, simulation), feed.at);
    feed.listed = setup.items;
    source.items = [...items.slice(0, arrived), ...coming];
    if (coming[0] !== items[arrived]) reschedule(source, simulation);
  },
});

/** Connects an arrival source to a plant. */
export function arrivalSource<T extends PlantTypes, Item>(
  connections: NoInfer<Connections<T, SourceTypes<Item>>>,
): Part<T, SourceTypes<Item>> {
  return connectSource(connections as never) as never;
}

/** The number of items that are still to come, which is `Infinity` for an endless generator. */
export function arrivalsLeft<Item>({ feed, items, arrived }: ArrivalSource<Item>): number {
  return ('at' in feed ? items.length : feed.count) - arrived;
}

/** Adds an item to a source's list. It arrives after the others of its instant, or now if overdue. */
export function addArrival<Item>(
  source: ArrivalSource<Item>,
  item: Item,
  simulation: PartSimulation,
): void {
  const { feed, items, arrived } = source;
  if (!('at' in feed)) throw new TypeError(`The source ${source.identity.name} has no list.`);
  const before = items.findLastIndex((each) => timeOf(each, feed.at) <= timeOf(item, feed.at));
  items.splice(Math.max(arrived, before + 1), 0, item);
  feed.added.add(item);
  reschedule(source, simulation);
}

/** Takes an item out of a source's list. One that has arrived no longer counts as arrived. */
export function removeArrival<Item>(
  source: ArrivalSource<Item>,
  item: Item,
  simulation: PartSimulation,
): void {
  const { feed, items } = source;
  const index = items.lastIndexOf(item);
  if (index < 0 || !('at' in feed)) return;
  items.splice(index, 1);
  feed.added.delete(item);
  if (index < source.arrived) source.arrived--;
  reschedule(source, simulation);
}

/** Stops arrivals until `resumeArrivals`, as when the place that they come to is full. */
export function pauseArrivals<Item>(source: ArrivalSource<Item>, simulation: PartSimulation): void {
  source.isPaused = true;
  reschedule(source, simulation);
}

/**
 * Schedules the next arrival, unless it is scheduled. A generator draws an interval from now, and
 * the overdue items of a list arrive at once.
 */
export function resumeArrivals<Item>(
  source: ArrivalSource<Item>,
  simulation: PartSimulation,
): void {
  source.isPaused = false;
  scheduleNext(source, simulation);
}

function goOn(
  source: AnySource,
  simulation: PartSimulation,
  send: Send<SourceTypes<unknown>>,
): void {
  scheduleNext(source, simulation);
  if (arrivalsLeft(source) <= 0) send('ended', null);
}

function reschedule<Item>(source: ArrivalSource<Item>, simulation: PartSimulation): void {
  if (source.handle !== null) simulation.cancel(source.handle);
  source.handle = null;
  scheduleNext(source, simulation);
}

function scheduleNext<Item>(source: ArrivalSource<Item>, simulation: PartSimulation): void {
  if (source.handle !== null || source.isPaused || arrivalsLeft(source) <= 0) return;
  const { feed, identity } = source;
  const delayMicros =
    'at' in feed
      ? Math.max(0, timeOf(source.items[source.arrived], feed.at) - simulation.nowMicros)
      : drawMicros(feed.interarrival, () => simulation.random(identity.name, 'time'));
  source.handle = simulation.schedule(delayMicros, eventFor(source, { type: 'arrival' }));
}

function futureOf(
  { feed }: AnySource,
  fresh: readonly unknown[],
  { nowMicros }: PartSimulation,
): unknown[] {
  if (!('at' in feed)) return [];
  return [...fresh.filter((item) => timeOf(item, feed.at) > nowMicros), ...feed.added];
}

/** A table is the same under every seed, and a fork must leave it alone. */
function isSameList(listed: readonly unknown[], fresh: readonly unknown[]): boolean {
  return (
    listed.length === fresh.length &&
    listed.every((item, index) => JSON.stringify(item) === JSON.stringify(fresh[index]))
  );
}

function inOrder<Item>(items: readonly Item[], at: string): Item[] {
  const untimed = items.findIndex((item) => !Number.isSafeInteger(timeOf(item, at)));
  if (untimed >= 0) {
    throw new TypeError(
      `The field \`${at}\` of arrival ${untimed + 1} must be whole microseconds.`,
    );
  }
  return items.toSorted((a, b) => timeOf(a, at) - timeOf(b, at));
}

function timeOf(item: unknown, at: string): number {
  return (item as Record<string, number>)[at]!;
}
