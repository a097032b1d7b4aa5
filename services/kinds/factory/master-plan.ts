/** The master plan and the variant mix. */
import {
  spreadPlan,
  type PlanLine,
  type Requirement,
  type Variant,
} from '../../../controllers/factory/planning/master-plan.ts';
import type { IsWorkday } from '../../../controllers/factory/planning/workdays.ts';
import { dayAt, type WallClock } from '../../../plant/kernel/wall-clock.ts';
import { DAY } from '../../../proto/time.ts';
import { readInstants, type Instant, type Instants } from '../../tables/instants.ts';
import type { Row, Table } from '../../tables/table.ts';
import { formatNumber, quote } from '../../text/format.ts';
import { MAX_MICROS } from '../../text/parse-duration.ts';
import { byName, requiredAmountIn, uniqueIn } from './cells.ts';
import type { FactoryInput } from './input.ts';

const MAX_ITEMS = 100_000_000;

export interface MasterPlan {
  readonly lines: readonly { readonly article: string; readonly quantity: number }[];
  readonly from: Instants;
  readonly due: Instants;
  readonly variants: ReadonlyMap<string, readonly Variant[]>;
}

export function readMasterPlan(input: FactoryInput): MasterPlan {
  const table = input.table('master_plan');
  const dates = readInstants(
    table,
    { from_date: 'optional', due_date: 'required' },
    input.context.warn,
  );
  const variants = readVariants(input.table('variants'));
  let itemsInMixes = 0;

  const lines = table.rows.map((row, index) => {
    const article = table.text(row, 'article_number');
    const quantity = requiredAmountIn(table, row, 'number_of_items');
    if (quantity % 1 > 0) table.problem(row, 'number_of_items', 'must be a whole number.');
    if (variants.has(article) && itemsInMixes <= MAX_ITEMS) {
      itemsInMixes += quantity;
      const cause = `passes the limit of ${formatNumber(MAX_ITEMS)} items with variants.`;
      if (itemsInMixes > MAX_ITEMS) table.problem(row, 'number_of_items', cause);
    }
    const [from, due] = [dates.from_date[index], dates.due_date[index]];
    const span = from && due && from.form === due.form ? due.micros - from.micros : 0;
    if (span < 0) table.problem(row, 'from_date', 'is after the due date.');
    if (span > MAX_MICROS) {
      table.problem(row, 'from_date', 'is more than 10 years before the due date.');
    }
    return { article, quantity };
  });
  return { lines, from: dates.from_date, due: dates.due_date, variants };
}

/** What is due of each article on each day. The plan must be free of problems. */
export function requirementsOf(
  plan: MasterPlan,
  clock: WallClock,
  isWorkday: IsWorkday,
): Requirement[] {
  const dayOf = ({ form, micros }: Instant): number =>
    form === 'date' ? Math.floor(micros / DAY) : dayAt(clock, micros);
  const lines = plan.lines.map((line, index): PlanLine => {
    const lastDay = dayOf(plan.due[index]!);
    const firstDay = Math.min(dayOf(plan.from[index] ?? plan.due[index]!), lastDay);
    return { ...line, firstDay, lastDay };
  });
  lines.sort(
    (a, b) =>
      byName(a.article, b.article) ||
      a.lastDay - b.lastDay ||
      a.firstDay - b.firstDay ||
      a.quantity - b.quantity,
  );
  return spreadPlan(lines, plan.variants, isWorkday);
}

function readVariants(table: Table): Map<string, Variant[]> {
  const mixes = new Map<string, Variant[]>();
  const isFirst = uniqueIn(table, 'article_number');
  for (const row of table.rows) {
    const product = table.text(row, 'product_number');
    const article = table.text(row, 'article_number');
    const share = shareIn(table, row);
    const what = `${quote(article)} as a variant of ${quote(product)}`;
    if (!isFirst(row, `${product}\0${article}`, what)) continue;
    if (!mixes.has(product)) mixes.set(product, []);
    if (share !== 0) mixes.get(product)!.push({ article, share });
  }
  for (const [product, mix] of mixes) {
    mix.sort((a, b) => byName(a.article, b.article));
    if (mix.length > 0) continue;
    const row = table.rows.find((each) => String(table.cell(each, 'product_number')) === product)!;
    table.problem(row, 'share', `every variant of ${quote(product)} has a share of 0.`);
  }
  return mixes;
}

/** Reads a variant's share, which is a weight in any unit or a percentage. */
function shareIn(table: Table, row: Row): number {
  const percent = /^(\d+(?:[.,]\d+)?)\s*%$/.exec(String(table.cell(row, 'share')))?.[1];
  if (percent === undefined) return requiredAmountIn(table, row, 'share');
  return Number(percent.replace(',', '.')) / 100;
}
