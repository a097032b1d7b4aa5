/** Overlays are named changes to a scenario, kept in the same file. */
import { z } from 'zod';
import { InputError } from '../text/errors.ts';
import { quote } from '../text/format.ts';
import { suggest } from '../text/suggest.ts';
import type { ScenarioDocument } from './document.ts';
import { validate } from './validate.ts';

export const OVERLAY_KEYS = ['overlays', 'apply'];

const schema = z.looseObject({
  overlays: z.record(z.string(), z.record(z.string(), z.unknown())).default({}),
  apply: z.preprocess((names) => [names].flat(), z.array(z.coerce.string())).default([]),
});

export interface Overlays {
  readonly applied: readonly string[];
  readonly others: readonly string[];
}

/**
 * Merges the overlays that `apply` names into the document, which is then the scenario as it will
 * run. Returns the names of the overlays that were and were not applied.
 */
export function applyOverlays(document: ScenarioDocument): Overlays {
  const { overlays, apply } = validate(document, schema);
  const names = Object.keys(overlays);
  for (const key of OVERLAY_KEYS) delete document.data[key];

  for (const name of apply) {
    if (!names.includes(name)) {
      const cause = `there is no overlay ${quote(name)}. ${suggest(name, names)}`;
      throw new InputError(`${document.name}: ${cause}`);
    }
    document.overlay(name, overlays[name]!);
  }
  return { applied: apply, others: names.filter((name) => !apply.includes(name)) };
}
