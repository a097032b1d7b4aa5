/** A given schedule: the order in which each resource does its work. */
import type { SequenceEntry } from '../../../proto/twinyard/v1/factory.ts';
import type { Row, Table } from '../../tables/table.ts';
import { quote } from '../../text/format.ts';
import { amountIn, unknownAmong } from './cells.ts';
import type { OrderDraft } from './orders.ts';

/**
 * Reads the sequence table, sorted by `position` and else by row. Steps that an order has done
 * before the start of the run are left out.
 */
export function readSequence(table: Table, orders: readonly OrderDraft[]): SequenceEntry[] {
  if (table.rows.length === 0) return [];
  const byId = new Map(orders.map((order) => [order.id, order]));
  const unknown = unknownAmong('order', () => byId.keys());
  /** The row that has scheduled each step, keyed by order ID and then indexed by step. */
  const taken = new Map<string, number[]>();

  const rows = table.rows.map((row) => ({
    row,
    position: amountIn(table, row, 'position') ?? Infinity,
  }));
  return rows
    .sort((a, b) => Number(a.position > b.position) - Number(a.position < b.position))
    .flatMap(({ row }) => {
      const id = table.text(row, 'order_number');
      const resource = table.text(row, 'resource_number');
      const order = byId.get(id);
      if (!order && id !== '') table.problem(row, 'order_number', unknown(id));
      if (!order || resource === '') return [];

      if (!taken.has(id)) taken.set(id, []);
      const step = stepIn(table, row, order, resource, taken.get(id)!);
      return step === undefined || step < (order.progress?.step ?? 0)
        ? []
        : { resource, order: id, step };
    });
}

/**
 * Returns the index of the step that a row schedules, or `undefined` after a problem. A row without
 * an operation number takes the order's first step on that resource that no row has yet.
 */
function stepIn(
  table: Table,
  row: Row,
  order: OrderDraft,
  resource: string,
  taken: number[],
): number | undefined {
  const operation = amountIn(table, row, 'operation_number');
  const fitting = (order.routing?.steps ?? []).flatMap((step, index) => {
    const canDo = step.alternatives.some((alternative) => alternative.resource === resource);
    return canDo && step.operation === (operation ?? step.operation) ? index : [];
  });
  const free = fitting.filter((index) => taken[index] === undefined);
  const step = free.find((index) => index >= (order.progress?.step ?? 0)) ?? free[0];
  if (step !== undefined) {
    taken[step] = row;
  } else if (fitting.length > 0) {
    table.problem(
      row,
      'order_number',
      `this operation of ${quote(order.id)} is in row ${taken[fitting.at(-1)!]} too.`,
    );
  } else if (!Number.isNaN(operation)) {
    const which = operation === undefined ? 'operation' : `operation ${operation}`;
    table.problem(
      row,
      'resource_number',
      `order ${quote(order.id)} has no ${which} on ${quote(resource)}.`,
    );
  }
  return step;
}
