/** How far ahead of its due day the planner starts an order, or has material bought. */
import { DAY, HOUR } from '../../../proto/time.ts';

const WORKDAY_MICROS = 8 * HOUR;

/** What the lead time of one order depends on. */
interface OrderWork {
  /** The lead time that the article's master data gives, if any. */
  readonly givenDays: number | undefined;
  readonly operations: number;
  /** Setups and processing of all the operations together. */
  readonly workMicros: number;
}

/**
 * The workdays that an order takes, at least one. Where the master data gives none, each operation
 * is taken to queue for a day, and each eight hours of work add another.
 */
export function orderLeadDays({ givenDays, operations, workMicros }: OrderWork): number {
  return Math.max(1, Math.ceil(givenDays ?? operations + workMicros / WORKDAY_MICROS));
}

/**
 * When to buy material that must have come by `neededMicros`, and not before the start of the run.
 * Material without a lead time comes at once when it is needed, so it has no planned purchase.
 */
export function purchaseMicros(neededMicros: number, leadDays = 0): number | undefined {
  const leadMicros = Math.round(leadDays * DAY);
  return leadMicros > 0 ? Math.max(0, neededMicros - leadMicros) : undefined;
}
