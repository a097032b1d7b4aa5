/** The operations table: a routing for each article, and for each order that has its own. */
import type { Alternative, Routing, RoutingStep } from '../../../proto/twinyard/v1/factory.ts';
import { quote } from '../../format.ts';
import type { Row, Table } from '../tables/table.ts';
import { amountIn, microsIn, textIn, unknownAmong } from './cells.ts';
import { STEP_TIMES } from './columns.ts';
import type { FactoryInput } from './input.ts';
import type { ResourceRow } from './resources.ts';

export interface Routings {
  readonly byArticle: ReadonlyMap<string, Routing>;
  readonly byOrder: ReadonlyMap<string, Routing>;
  /** All that any operation names. */
  readonly resources: ReadonlySet<string>;
}

interface Operation {
  readonly row: Row;
  readonly number: number;
  readonly preference: number;
  readonly alternative: Alternative;
}

export function readRoutings(
  input: FactoryInput,
  known: ReadonlyMap<string, ResourceRow>,
): Routings {
  const table = input.table('operations');
  const byArticle = new Map<string, Operation[]>();
  const byOrder = new Map<string, Operation[]>();
  /** Each name is kept once, however many rows have it. */
  const resources = new Map<string, string>();
  const unknown = unknownAmong('resource', () => known.keys());
  const hasOwner = table.has('article_number') || table.has('order_number');
  if (!hasOwner && table.rows.length > 0) {
    input.problem(['source'], `${table.name} needs a column article_number or order_number.`);
  }

  for (const row of hasOwner ? table.rows : []) {
    const resource = table.text(row, 'resource_number');
    if (!resources.has(resource)) resources.set(resource, resource);
    if (known.size > 0 && !known.has(resource) && resource !== '') {
      table.problem(row, 'resource_number', unknown(resource));
    }
    const operation = {
      row,
      number: table.number(row, 'operation_number'),
      preference: amountIn(table, row, 'preference') ?? 0,
      alternative: alternativeIn(table, row, resources.get(resource)!, known.get(resource)),
    };

    const order = textIn(table, row, 'order_number');
    const owner =
      order ?? table.text(row, table.has('article_number') ? 'article_number' : 'order_number');
    const owners = order === undefined ? byArticle : byOrder;
    const operations = owners.get(owner);
    if (operations) operations.push(operation);
    else owners.set(owner, [operation]);
  }
  return {
    byArticle: routingsOf(table, byArticle),
    byOrder: routingsOf(table, byOrder),
    resources: new Set(resources.keys()),
  };
}

/** Setup and every item, on the first choice of each step. */
export function workMicrosOf({ steps }: Routing, quantity: number): number {
  return steps.reduce(
    (sum, { alternatives: [first] }) => sum + first!.setupMicros + quantity * first!.itemMicros,
    0,
  );
}

function alternativeIn(
  table: Table,
  row: Row,
  resource: string,
  defaults: ResourceRow | undefined,
): Alternative {
  const micros = (index: number): number =>
    microsIn(table, row, STEP_TIMES[index]!) ?? defaults?.defaultMicros[index] ?? 0;
  return { resource, setupMicros: micros(0), itemMicros: micros(1) + micros(2) + micros(3) };
}

function routingsOf(table: Table, owners: ReadonlyMap<string, Operation[]>): Map<string, Routing> {
  const routings = new Map<string, Routing>();
  for (const [owner, operations] of owners) {
    routings.set(owner, { steps: stepsOf(table, owner, operations) });
  }
  return routings;
}

/** Rows with one operation number are alternatives, by preference and then by row. */
function stepsOf(table: Table, owner: string, operations: Operation[]): RoutingStep[] {
  const sorted = operations
    .filter(({ number }) => !Number.isNaN(number))
    .sort((a, b) => a.number - b.number || a.preference - b.preference);
  const steps: RoutingStep[] = [];
  for (let first = 0, next = 0; first < sorted.length; first = next) {
    const { number } = sorted[first]!;
    while (sorted[next]?.number === number) next++;
    const rivals = sorted.slice(first, next);
    if (rivals.length > 1) noteDuplicates(table, owner, rivals);
    steps.push({ operation: number, alternatives: rivals.map(({ alternative }) => alternative) });
  }
  return steps;
}

function noteDuplicates(table: Table, owner: string, rivals: readonly Operation[]): void {
  const rows = new Map<string, number>();
  for (const {
    row,
    number,
    alternative: { resource },
  } of rivals) {
    const earlier = rows.get(resource);
    if (earlier === undefined) {
      rows.set(resource, row.number);
    } else {
      const what = `operation ${number} of ${quote(owner)} on ${quote(resource)}`;
      table.problem(row, 'operation_number', `${what} is in row ${earlier} too.`);
    }
  }
}
