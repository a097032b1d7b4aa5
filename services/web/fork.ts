/**
 * What-if forks. A fork is the same scenario with a few more keys, so its saved file runs exactly
 * as the fork did.
 */
import { Document } from 'yaml';
import { z } from 'zod';
import { toSeconds } from '../../proto/time.ts';
import { dataSeenFrom } from '../scenario/portable.ts';
import type { Overrides, Scenario } from '../scenario/scenario.ts';
import { unusedPath } from '../system/file-system.ts';
import { writeWhole } from '../system/pending-file.ts';
import { InputError } from '../text/errors.ts';
import { formatClock, quote } from '../text/format.ts';
import type { Change } from './api.ts';

export const momentSchema = z
  .number()
  .min(0)
  .max(2 ** 52);

export const changeSchema = z.strictObject({
  atMicros: momentSchema,
  solvers: z.record(z.string(), z.string()),
  breakdown: z.strictObject({ target: z.string(), for: z.string() }).optional(),
});

interface Written {
  readonly faults?: readonly unknown[];
  readonly controllers?: Readonly<Record<string, { readonly switch?: readonly unknown[] }>>;
}

export function overridesOf(
  { document, kind }: Scenario,
  { atMicros, solvers, breakdown }: Change,
): Overrides {
  const at = secondsAfter(atMicros);
  const { faults = [], controllers = {} } = document.data as Written;
  const overrides: [string, unknown][] = Object.entries(solvers).flatMap(([role, solver]) => {
    if (!Object.hasOwn(kind.roles, role)) throw new InputError(`There is no role ${quote(role)}.`);
    const switches = [...(controllers[role]?.switch ?? []), { at, solver }];
    return [
      [`controllers.${role}.switch`, switches],
      [`controllers.${role}.via`, null],
    ] as [string, unknown][];
  });
  if (breakdown) overrides.push(['faults', [...faults, { type: 'breakdown', at, ...breakdown }]]);
  if (overrides.length === 0) throw new InputError('Choose another solver, or something to break.');
  return overrides;
}

/**
 * Returns the next whole millisecond, in seconds. The page shows the state after an instant, so a
 * change that is made there must come later than that instant.
 */
export function secondsAfter(micros: number): number {
  return toSeconds(1000 * Math.floor(micros / 1000 + 1));
}

export function labelOf({ atMicros, solvers, breakdown }: Change): string {
  const changes = [
    ...Object.entries(solvers).map(([role, solver]) => `${solver} for ${role}`),
    ...(breakdown ? [`${breakdown.target} down for ${breakdown.for}`] : []),
  ];
  return `From ${formatClock(atMicros)}: ${changes.join(', ')}`;
}

/** Saves a scenario under a new name in the working directory, and returns that name. */
export function saveScenario({ document, from }: Scenario, name: string, label: string): string {
  const yaml = new Document(dataSeenFrom('.', document));
  const origin = from?.file === undefined ? '' : `\n Run it with --from ${from.file}`;
  yaml.commentBefore = ` ${label.replace(/\s+/g, ' ')}${origin}`;
  const path = unusedPath((number) => `${name}-${number}.yaml`);
  writeWhole(path, yaml.toString({ lineWidth: 0 }));
  return path;
}
