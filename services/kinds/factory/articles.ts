/** Articles, their stock and their bill of materials. */
import { roundAmount } from '../../../proto/factory-rules.ts';
import type { Component } from '../../../proto/twinyard/v1/factory.ts';
import type { Row, Table } from '../../tables/table.ts';
import { quote } from '../../text/format.ts';
import { amountIn, byName, requiredAmountIn, textIn, uniqueIn } from './cells.ts';
import type { FactoryInput } from './input.ts';

const MAX_LEAD_DAYS = 3650;

export interface ArticleRow {
  readonly name: string;
  readonly standardCost: number;
  readonly leadDays: number | undefined;
  readonly lotSize: number;
  readonly maxLotSize: number;
  readonly reorderPoint: number;
}

export const PLAIN_ARTICLE: ArticleRow = {
  name: '',
  standardCost: 0,
  leadDays: undefined,
  lotSize: 0,
  maxLotSize: Infinity,
  reorderPoint: 0,
};

export interface Articles {
  readonly rows: ReadonlyMap<string, ArticleRow>;
  readonly stock: ReadonlyMap<string, number>;
  /**
   * The components of every article in the bill of materials, keyed by article. Each article comes
   * before its components.
   */
  readonly components: ReadonlyMap<string, readonly Component[]>;
  /** The articles that are a component of another. */
  readonly parts: ReadonlySet<string>;
}

type BomLine = Component & { readonly row: Row };

export function readArticles(input: FactoryInput): Articles {
  const bom = readBom(input.table('bom'));
  const components = topDown(input.table('bom'), bom).map((id) => {
    const lines = bom.get(id) ?? [];
    return [id, lines.map(({ article, quantity }) => ({ article, quantity }))] as const;
  });
  return {
    rows: readRows(input.table('articles')),
    stock: readStock(input.table('stock')),
    components: new Map(components),
    parts: new Set([...bom.values()].flat().map(({ article }) => article)),
  };
}

function readRows(table: Table): Map<string, ArticleRow> {
  const rows = new Map<string, ArticleRow>();
  const isFirst = uniqueIn(table, 'article_number');
  for (const row of table.rows) {
    const id = table.text(row, 'article_number');
    const article = {
      name: textIn(table, row, 'article_name') ?? '',
      standardCost: amountIn(table, row, 'standard_cost') ?? 0,
      leadDays: amountIn(table, row, 'lead_days', MAX_LEAD_DAYS),
      lotSize: amountIn(table, row, 'lot_size') ?? 0,
      // ERP systems write 0 for no limit.
      maxLotSize: amountIn(table, row, 'max_lot_size') || Infinity,
      reorderPoint: amountIn(table, row, 'reorder_point') ?? 0,
    };
    if (article.maxLotSize < Math.max(article.lotSize, 1)) {
      table.problem(row, 'max_lot_size', 'must be at least 1, and at least the lot size.');
    }
    if (isFirst(row, id)) rows.set(id, article);
  }
  return rows;
}

/** Reads the stock. The rows of one article, as for several locations, add up. */
function readStock(table: Table): Map<string, number> {
  const stock = new Map<string, number>();
  for (const row of table.rows) {
    const id = table.text(row, 'article_number');
    const quantity = requiredAmountIn(table, row, 'quantity');
    if (id !== '') stock.set(id, added(stock.get(id), quantity));
  }
  return stock;
}

/**
 * Reads the bill of materials, keyed by parent article. Its lines are sorted by component, and the
 * rows of one component add up.
 */
function readBom(table: Table): Map<string, BomLine[]> {
  const bom = new Map<string, Map<string, BomLine>>();
  for (const row of table.rows) {
    const parent = table.text(row, 'article_number');
    const article = table.text(row, 'component_number');
    const quantity = requiredAmountIn(table, row, 'quantity');
    if (parent === '' || article === '') continue;
    if (!bom.has(parent)) bom.set(parent, new Map());
    const lines = bom.get(parent)!;
    lines.set(article, { article, quantity: added(lines.get(article)?.quantity, quantity), row });
  }
  const sorted = (lines: ReadonlyMap<string, BomLine>): BomLine[] =>
    [...lines.values()].sort((a, b) => byName(a.article, b.article));
  return new Map([...bom].map(([parent, lines]) => [parent, sorted(lines)]));
}

/** Adds amounts to six decimals, so that the sum does not depend on the order of the rows. */
function added(earlier: number | undefined, amount: number): number {
  if (earlier === undefined) return amount;
  return roundAmount(roundAmount(earlier) + roundAmount(amount));
}

/**
 * Returns the articles, each before its components, and reports each row that closes a cycle. The
 * depth-first walk has its own stack, as a bill may be deep.
 */
function topDown(table: Table, bom: ReadonlyMap<string, readonly BomLine[]>): string[] {
  const finished = new Set<string>();
  for (const root of [...bom.keys()].sort(byName).reverse()) {
    const path = [{ id: root, next: 0 }];
    const onPath = new Set([root]);
    while (path.length > 0 && !finished.has(root)) {
      const top = path.at(-1)!;
      const line = bom.get(top.id)?.[top.next++];
      if (!line) {
        finished.add(top.id);
        onPath.delete(path.pop()!.id);
      } else if (onPath.has(line.article)) {
        const ids = path.map(({ id }) => id);
        const cycle = [...ids.slice(ids.indexOf(line.article)), line.article].map(quote);
        const cause = `closes a cycle in the bill of materials: ${cycle.join(' → ')}.`;
        table.problem(line.row, 'component_number', cause);
      } else if (!finished.has(line.article)) {
        path.push({ id: line.article, next: 0 });
        onPath.add(line.article);
      }
    }
  }
  return [...finished].reverse();
}
