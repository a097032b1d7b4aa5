/** What a job order makes, for a factory and for one machine alike. */
import type { JobMaterial, JobOrder } from '../../../proto/twinyard/v1/job_order.ts';
import { isProduced } from '../../mes/job.ts';
import { quote } from '../../text/format.ts';

export type Product = JobMaterial & { readonly quantity: number };

/**
 * Returns what a job order produces, or a sentence that says why it cannot be told. A lone material
 * need not say that it is produced. Lots of one article add up.
 */
export function productOf({ materials }: JobOrder): Product | string {
  const isLone = materials.length === 1 && materials[0]!.use === '';
  const produced = isLone ? materials : materials.filter(isProduced);
  const [first] = produced;
  if (!first?.definition) return 'It names no produced material, which would be the article.';
  const other = produced.find(({ definition }) => definition !== first.definition);
  if (other) return `It produces both ${quote(first.definition)} and ${quote(other.definition)}.`;
  if (!produced.every(({ quantity = 0 }) => quantity > 0 && quantity < Infinity)) {
    return `The quantity of ${quote(first.definition)} must be a number above 0.`;
  }
  const quantity = produced.reduce((sum, each) => sum + each.quantity!, 0);
  return { ...first, lot: produced.length === 1 ? first.lot : '', quantity };
}
