/** Warns of what in the data was left out or is probably not meant. */
import { SECOND } from '../../../proto/time.ts';
import { formatCount, formatNames, quote } from '../../text/format.ts';
import { lookAlikes } from '../../text/look-alikes.ts';
import { STEP_TIMES } from './columns.ts';
import type { FactoryModel } from './describe.ts';
import type { OrderDraft } from './orders.ts';
import { workMicrosOf } from './routings.ts';

export function warnOfLooseEnds(model: FactoryModel): void {
  const { input, calendar, config } = model;
  const { warn } = input.context;
  for (const [noun, what, names] of strays(model)) {
    const list = [...new Set(names)];
    if (list.length === 0) continue;
    warn(`${formatCount(list.length, noun)} ${what}: ${formatNames(list, 10)}.`);
  }
  for (const [noun, names] of Object.entries(namesIn(model))) {
    const twins = lookAlikes(names);
    if (twins) warn(`${twins.map(quote).join(' and ')} count as two ${noun}s.`);
  }
  warnOfUnits(model);

  if (!config.calendar.isDated && calendar.holidays.size > 0) {
    warn('The holidays do not apply, because the run has no dates. Set `start`.');
  }
  if (config.warmupMicros > (config.arrivals.at(-1)?.startMicros ?? Infinity)) {
    warn('Every order starts within the warm-up, so none counts in the statistics.');
  }
}

function* strays(model: FactoryModel): Iterable<[noun: string, what: string, names: string[]]> {
  const { input, orders, routings, articles, resources, givenOrders } = model;
  const those = (test: (order: OrderDraft, index: number) => unknown): string[] =>
    orders.filter(test).map(({ id }) => id);
  const missingFrom = (known: { has(id: string): boolean }, ids: Iterable<string>): string[] =>
    [...ids].filter((id) => !known.has(id));

  const unrouted = those(({ routing }) => !routing);
  yield ['order', 'without a routing, listed in the results but not simulated', unrouted];
  if (routings.byOrder.size > 0) {
    const unknown = missingFrom(new Set(those(() => true)), routings.byOrder.keys());
    yield ['order', 'with operations but not among the orders', unknown];
  }
  const instant = those(({ routing, quantity }) => routing && !workMicrosOf(routing, quantity));
  yield ['order', 'with no time for any operation', instant];
  const backwards = those(
    ({ startMicros, dueMicros = Infinity }, index) =>
      index < givenOrders && startMicros > Math.max(dueMicros, 0),
  );
  yield ['order', 'with a stop date before the start date', backwards];

  if (articles.rows.size > 0) {
    const used = [...orders.map(({ article }) => article), ...articles.components.keys()];
    yield ['article', 'in use but not among the articles', missingFrom(articles.rows, used)];
    const stocked = missingFrom(articles.rows, articles.stock.keys());
    yield ['article', 'in stock but not among the articles', stocked];
  }

  const worked = new Set([
    ...resources.flatMap(({ shiftNames }) => shiftNames),
    ...Object.values(input.keys.resources).flatMap(({ addShifts = [] }) => addShifts),
  ]);
  const idle = missingFrom(worked, Object.keys(input.keys.shifts));
  yield ['shift', "that no resource works, not even '*'", idle];
}

/**
 * Returns the names, keyed by noun, that no table has to list, so that a typo in one would pass for
 * a new name.
 */
function namesIn(model: FactoryModel): Record<string, Iterable<string>> {
  const { input, orders, routings, articles, calendar } = model;
  const products = (table: 'master_plan' | 'variants', column: string): string[] =>
    [...input.table(table).cellsOf([column])].map(String);
  return {
    article: [
      ...orders.map(({ article }) => article),
      ...routings.byArticle.keys(),
      ...articles.components.keys(),
      ...articles.stock.keys(),
      ...products('master_plan', 'article_number'),
      ...products('variants', 'product_number'),
    ],
    resource: input.tables.has('resources') ? [] : routings.resources,
    shift: calendar.shifts.keys(),
  };
}

function warnOfUnits({ input }: FactoryModel): void {
  const { warn, document } = input.context;
  for (const table of [input.table('operations'), input.table('resources')]) {
    const cell = table.find(STEP_TIMES, /^\d+:\d\d$/);
    if (cell) warn(`${table.name}: times such as ${cell} are read as hours and minutes.`);
  }

  const plant = JSON.stringify(document.written(['plant']));
  const bare = /"(leadTime|between|repair|mean|value|mode|scale|min|max)":([\d.]*[1-9][\d.]*)/;
  const [, key, number] = bare.exec(plant) ?? [];
  if (key !== undefined && input.keys.timeUnit !== SECOND) {
    warn(`\`${key}: ${number}\` is seconds, as \`timeUnit\` is for the tables. Give it a unit.`);
  }
}
