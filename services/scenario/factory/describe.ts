/** Says what will be simulated, and what in the data was left out or is probably not meant. */
import type { FactoryConfig, Shift } from '../../../plant/factory/config.ts';
import { wallTimeAt } from '../../../plant/kernel/wall-clock.ts';
import { DAY, toSeconds } from '../../../proto/time.ts';
import {
  formatCount,
  formatDuration,
  formatNames,
  formatNumber,
  formatWallTime,
} from '../../format.ts';
import type { OrderDraft } from './orders.ts';
import type { MasterData } from './plan.ts';
import type { PlannedResource } from './resources.ts';
import { workMicrosOf } from './routings.ts';
import { formatWeekdays } from './weekdays.ts';

interface FactoryModel extends MasterData {
  readonly config: FactoryConfig;
  readonly resources: readonly PlannedResource[];
  /** Those that were given come first. */
  readonly orders: readonly OrderDraft[];
  readonly givenOrders: number;
  readonly areDueByDay: boolean;
}

export function describeFactory(model: FactoryModel): string[] {
  const { input, resources, config } = model;
  const machines = resources.reduce((sum, resource) => sum + resource.machines, 0);
  const { warmupMicros } = config;
  return [
    `Source: ${input.sourceName} (${[...input.tables.keys()].join(', ')})`,
    `Plant: ${formatCount(resources.length, 'resource')} with ${formatCount(machines, 'machine')}`,
    describeShifts(model),
    describeOrders(model),
    ...describeDates(model),
    ...(warmupMicros > 0 ? [`Warm-up: ${formatDuration(toSeconds(warmupMicros))}`] : []),
  ];
}

export function warnOfLooseEnds(model: FactoryModel): void {
  const { input, orders, routings, articles, calendar, config } = model;
  const warn = (names: Iterable<string>, noun: string, what: string): void => {
    const list = [...new Set(names)];
    if (list.length > 0) {
      input.context.warn(`${formatCount(list.length, noun)} ${what}: ${formatNames(list, 10)}.`);
    }
  };
  const idsOf = (those: readonly OrderDraft[]): string[] => those.map(({ id }) => id);
  const missingFrom = (known: { has(id: string): boolean }, ids: Iterable<string>): string[] =>
    [...ids].filter((id) => !known.has(id));

  const unrouted = orders.filter(({ routing }) => !routing);
  warn(idsOf(unrouted), 'order', 'without a routing, listed in the results but not simulated');
  if (routings.byOrder.size > 0) {
    const strays = missingFrom(new Set(idsOf(orders)), routings.byOrder.keys());
    warn(strays, 'order', 'with operations but not among the orders');
  }
  const instant = orders.filter(
    ({ routing, quantity }) => routing && workMicrosOf(routing, quantity) === 0,
  );
  warn(idsOf(instant), 'order', 'with no time for any operation');
  if (articles.rows.size > 0) {
    const used = [...orders.map(({ article }) => article), ...articles.components.keys()];
    warn(missingFrom(articles.rows, used), 'article', 'in use but not among the articles');
    const strays = missingFrom(articles.rows, articles.stock.keys());
    warn(strays, 'article', 'in stock but not among the articles');
  }
  const usedShifts = new Set(model.resources.flatMap(({ shiftNames }) => shiftNames));
  const added = Object.values(input.keys.resources).flatMap(({ addShifts = [] }) => addShifts);
  const idle = missingFrom(new Set([...usedShifts, ...added]), Object.keys(input.keys.shifts));
  warn(
    idle,
    'shift',
    "that no resource works. Name it in a resource's `shifts`, or in those of '*'",
  );

  if (!config.calendar.isDated && calendar.holidays.size > 0) {
    input.context.warn('The holidays do not apply, because the run has no dates. Set `start`.');
  }
  if (config.warmupMicros > (config.arrivals.at(-1)?.startMicros ?? Infinity)) {
    input.context.warn('Every order starts within the warm-up, so none counts in the statistics.');
  }
}

function describeShifts({ resources, calendar }: FactoryModel): string {
  const names = new Set(resources.flatMap(({ shiftNames }) => shiftNames));
  const shifts = [...names]
    .sort()
    .map((name) => `${name} ${calendar.shifts.get(name)!.map(describeShift).join(' and ')}`);
  const others = resources.filter(({ shiftNames }) => shiftNames.length === 0).map(({ id }) => id);
  const days = calendar.roundTheClock
    ? `, ${formatWeekdays(calendar.roundTheClock[0]!.weekdays)}`
    : '';
  const who = shifts.length > 0 ? formatNames(others) : 'all work';
  return `Shifts: ${[
    ...shifts.slice(0, 6),
    ...(shifts.length > 6 ? [`${shifts.length - 6} more`] : []),
    ...(others.length > 0 || shifts.length === 0 ? [`${who} round the clock${days}`] : []),
    ...(calendar.holidays.size > 0 ? [formatCount(calendar.holidays.size, 'holiday')] : []),
  ].join('; ')}`;
}

function describeShift({ startMicros, endMicros, weekdays }: Shift): string {
  return `${timeOfDay(startMicros)}-${timeOfDay(endMicros)} ${formatWeekdays(weekdays)}`;
}

function describeOrders({ orders, givenOrders }: FactoryModel): string {
  const operations = orders.reduce(
    (sum, { routing, progress }) => sum + (routing?.steps.length ?? 0) - (progress?.step ?? 0),
    0,
  );
  const parts = [
    [orders.length - givenOrders, 'planned'],
    [orders.filter(({ progress }) => progress).length, 'in progress'],
    [
      orders.filter(({ startMicros, progress }) => startMicros < 0 && !progress).length,
      'overdue to start',
    ],
    [orders.filter(({ routing }) => !routing).length, 'without a routing'],
  ] as const;
  const notes = parts
    .filter(([count]) => count > 0)
    .map(([count, what]) => `${formatNumber(count)} ${what}`);
  const detail = notes.length > 0 ? ` (${notes.join(', ')})` : '';
  return `Work: ${formatCount(orders.length, 'order')}${detail}, ${formatCount(operations, 'operation')}`;
}

function describeDates({ input, config, areDueByDay, resources }: FactoryModel): string[] {
  const { clock, isDated } = config.calendar;
  const { start, timeZone } = input.context.epoch;
  const hasShifts = resources.some(({ spec }) => spec.shifts);
  const notes = [
    ...(isDated && !start ? [`the run starts ${formatWallTime(wallTimeAt(clock, 0))}`] : []),
    ...(!isDated && hasShifts ? ['none are given, so the run starts on a Monday at 00:00'] : []),
    ...(isDated && timeZone ? [`local time in ${timeZone}`] : []),
    ...(areDueByDay
      ? [`an order is due by ${timeOfDay(input.keys.dueTime)} on its stop date`]
      : []),
  ];
  return notes.length > 0 ? [`Dates: ${notes.join('; ')}`] : [];
}

function timeOfDay(micros: number): string {
  return micros === DAY ? '24:00' : formatWallTime(micros).slice(11);
}
