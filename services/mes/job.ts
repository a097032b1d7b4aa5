/** Job orders as all three adapters know them. job_order.proto explains the fields. */
import type * as wire from '../../proto/twinyard/v1/job_order.ts';
import type { JobRefusal } from '../scenario/job-order-handler.ts';
import { quote } from '../text/format.ts';
import type { JobState } from './statechart.ts';

export interface JobOrder extends wire.JobOrder {
  /**
   * What an adapter needs to report on the order in the sender's terms. It is ignored when orders
   * are compared.
   */
  readonly source?: {
    readonly schedule?: string;
    readonly request?: string;
    /** The whole order as it came, in OPC UA's binary encoding and Base64. */
    readonly opcua?: string;
  };
}

export interface Job extends wire.Job {
  readonly order: JobOrder;
  readonly state: JobState;
}

/** The bits of OPC 10031-4's `ReturnStatus`. */
export const RETURN_BITS = {
  Success: 0,
  UnknownJobOrder: 1,
  InvalidStatus: 3,
  UnableToAccept: 4,
  InvalidRequest: 32,
} as const;

export function returnStatusOf(refusal: JobRefusal | undefined): number {
  return 2 ** RETURN_BITS[refusal?.reason ?? 'Success'];
}

export function invalid(cause: string): JobRefusal {
  return { reason: 'InvalidRequest', cause };
}

export function unable(cause: string): JobRefusal {
  return { reason: 'UnableToAccept', cause };
}

export function unknown(id: string): JobRefusal {
  return { reason: 'UnknownJobOrder', cause: `There is no job order ${quote(id)}.` };
}

export function orderNamed(id: string): JobOrder {
  return { id, description: '', workMaster: '', priority: 0, materials: [], parameters: [] };
}

/** Parses a decimal as XML Schema and OPC UA write it. Returns `NaN` for any other text. */
export function parseQuantity(text: string): number {
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text.trim()) ? Number(text) : NaN;
}

export function isSameOrder(a: JobOrder, b: JobOrder): boolean {
  const essence = (order: JobOrder): string =>
    JSON.stringify([
      [
        order.id,
        order.description,
        order.workMaster,
        order.startMillis,
        order.endMillis,
        order.priority,
      ],
      order.materials.map((each) => [
        each.definition,
        each.lot,
        each.use,
        each.quantity,
        each.unit,
      ]),
      order.parameters.map((each) => [each.id, each.value]),
    ]);
  return essence(a) === essence(b);
}

export function isProduced({ use }: wire.JobMaterial): boolean {
  return /^(material )?produced$/i.test(use);
}
