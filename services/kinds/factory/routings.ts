/** The operations table: a routing for each article, and for each order that has its own. */
import type { Alternative, Routing, RoutingStep } from '../../../proto/twinyard/v1/factory.ts';
import type { Row, Table } from '../../tables/table.ts';
import { quote } from '../../text/format.ts';
import { amountIn, microsIn, textIn, unknownAmong } from './cells.ts';
import { STEP_TIMES } from './columns.ts';
import type { FactoryInput } from './input.ts';
import type { ResourceRow } from './resources.ts';

export interface Routings {
  readonly byArticle: ReadonlyMap<string, Routing>;
  readonly byOrder: ReadonlyMap<string, Routing>;
  /** The IDs of all resources that any operation names. */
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
  /** Interns the resources' names, so that each is kept once and not once for each row. */
  const resources = new Map<string, string>();
  const unknown = unknownAmong('resource', () => known.keys());

  const hasPreferences = table.has('preference');
  const hasTime = STEP_TIMES.map((column) => table.has(column));
  const microsOf = (row: Row, time: number, defaults: ResourceRow | undefined): number =>
    (hasTime[time] ? microsIn(table, row, STEP_TIMES[time]!) : undefined) ??
    defaults?.defaultMicros[time] ??
    0;
  const operationIn = (row: Row): Operation => {
    const name = table.text(row, 'resource_number');
    let resource = resources.get(name);
    if (resource === undefined) resources.set(name, (resource = name));
    const defaults = known.size > 0 ? known.get(resource) : undefined;
    if (known.size > 0 && !defaults && resource !== '') {
      table.problem(row, 'resource_number', unknown(resource));
    }
    return {
      row,
      number: table.number(row, 'operation_number'),
      preference: hasPreferences ? (amountIn(table, row, 'preference') ?? 0) : 0,
      alternative: {
        resource,
        setupMicros: microsOf(row, 0, defaults),
        itemMicros:
          microsOf(row, 1, defaults) + microsOf(row, 2, defaults) + microsOf(row, 3, defaults),
      },
    };
  };
  const routingsOf = (owners: ReadonlyMap<string, readonly Row[]>): Map<string, Routing> => {
    const routings = new Map<string, Routing>();
    for (const [owner, rows] of owners) {
      routings.set(owner, { steps: stepsOf(table, owner, rows.map(operationIn)) });
    }
    return routings;
  };

  const { byArticle, byOrder } = rowsByOwner(input, table);
  return {
    byArticle: routingsOf(byArticle),
    byOrder: routingsOf(byOrder),
    resources: new Set(resources.keys()),
  };
}

/** Returns an order's work: the setup and every item, on the first choice of each step. */
export function workMicrosOf({ steps }: Routing, quantity: number): number {
  let micros = 0;
  for (const { alternatives } of steps) {
    micros += alternatives[0]!.setupMicros + quantity * alternatives[0]!.itemMicros;
  }
  return micros;
}

/** Groups the operations' rows by article or order. A row that names an order is for that alone. */
function rowsByOwner(
  input: FactoryInput,
  table: Table,
): Record<'byArticle' | 'byOrder', Map<string, Row[]>> {
  const groups = { byArticle: new Map<string, Row[]>(), byOrder: new Map<string, Row[]>() };
  const column = ['article_number', 'order_number'].find((each) => table.has(each));
  if (column === undefined) {
    if (table.rows.length > 0) {
      input.problem(['source'], `${table.name} needs a column article_number or order_number.`);
    }
    return groups;
  }
  const hasOrders = table.has('order_number');
  // An owner's rows mostly follow each other, and need not each look it up.
  let last: { owners: object; owner: string; rows: Row[] } | undefined;
  for (const row of table.rows) {
    const order = hasOrders ? textIn(table, row, 'order_number') : undefined;
    const owner = order ?? table.text(row, column);
    const owners = order === undefined ? groups.byArticle : groups.byOrder;
    if (last?.owner !== owner || last.owners !== owners) {
      last = { owners, owner, rows: owners.get(owner) ?? [] };
      owners.set(owner, last.rows);
    }
    last.rows.push(row);
  }
  return groups;
}

/**
 * Returns a routing's steps, by operation number. Rows with the same number are alternatives,
 * sorted by preference and then by row.
 */
function stepsOf(table: Table, owner: string, operations: Operation[]): RoutingStep[] {
  const isPlain = operations.every(
    ({ number }, at) => number > (at > 0 ? operations[at - 1]!.number : -Infinity),
  );
  if (isPlain) {
    return operations.map(({ number, alternative }) => ({
      operation: number,
      alternatives: [alternative],
    }));
  }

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
  for (const { row, number, alternative } of rivals) {
    const { resource } = alternative;
    const earlier = rows.get(resource);
    if (earlier === undefined) {
      rows.set(resource, row);
    } else {
      const what = `operation ${number} of ${quote(owner)} on ${quote(resource)}`;
      table.problem(row, 'operation_number', `${what} is in row ${earlier} too.`);
    }
  }
}
