/** The lines that describe a factory before it is simulated. */
import type { FactoryConfig, Shift } from '../../../plant/factory/config.ts';
import { wallTimeAt } from '../../../plant/kernel/wall-clock.ts';
import { DAY, HOUR, MINUTE, SECOND, toSeconds } from '../../../proto/time.ts';
import { formatCount, formatNames, formatNumber, formatWallTime } from '../../text/format.ts';
import { STEP_TIMES } from './columns.ts';
import type { FactoryInput } from './input.ts';
import type { OrderDraft } from './orders.ts';
import type { MasterData } from './plan.ts';
import type { PlannedResource } from './resources.ts';
import { formatWeekdays } from './weekdays.ts';

export interface FactoryModel extends MasterData {
  readonly config: FactoryConfig;
  readonly resources: readonly PlannedResource[];
  /** All orders: first the `givenOrders` from the orders table, and then the planned ones. */
  readonly orders: readonly OrderDraft[];
  readonly givenOrders: number;
  readonly areDueByDay: boolean;
}

export function describeFactory(model: FactoryModel): string[] {
  const { input, resources } = model;
  const machines = resources.reduce((sum, resource) => sum + resource.machines, 0);
  return [
    `Source: ${input.sourceName} (${[...input.tables.keys()].join(', ')}), times in ${unitsOf(input)}`,
    `Plant: ${formatCount(resources.length, 'resource')} with ${formatCount(machines, 'machine')}`,
    describeShifts(model),
    describeOrders(model),
    ...describeAssumptions(model),
    ...describeDates(model),
  ];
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
  const days = `${startMicros < DAY ? '' : 'in the night after '}${formatWeekdays(weekdays)}`;
  return `${timeOfDay(startMicros % DAY)}-${timeOfDay(endMicros)} ${days}`;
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

function describeAssumptions(model: FactoryModel): string[] {
  const { input, config, resources, calendar, orders, givenOrders } = model;
  const line = (label: string, those: readonly { readonly id: string }[]): string[] =>
    those.length > 0 ? [`${label}: ${formatNames(those.map(({ id }) => id))}`] : [];
  return [
    ...(orders.length > givenOrders ? [`Planned on: ${formatWeekdays(calendar.workdays)}`] : []),
    ...line(
      'Bought',
      config.layout.articles.filter(({ purchasing }) => purchasing),
    ),
    ...line(
      'Breakdowns',
      resources.filter(({ spec }) => spec.breakdowns),
    ),
    ...line(
      'Outsourced',
      resources.filter(({ id }) => input.keys.resources[id]?.outsource),
    ),
  ];
}

/** Names the time units of the operations table, which a mapping may set for it or for a column. */
function unitsOf(input: FactoryInput): string {
  const table = input.table('operations');
  const units = STEP_TIMES.filter((each) => table.has(each)).map((each) => table.unitOf(each));
  return [...new Set(units.length > 0 ? units : [input.keys.timeUnit])].map(unitName).join(' and ');
}

function unitName(micros: number): string {
  const names = { [SECOND]: 'seconds', [MINUTE]: 'minutes', [HOUR]: 'hours', [DAY]: 'days' };
  return names[micros] ?? `units of ${toSeconds(micros)} s`;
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
