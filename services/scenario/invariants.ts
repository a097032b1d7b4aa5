/** Gathers what a run checks after each instant: the plant's invariants and the user's own. */
import { z } from 'zod';
import type { InvariantContext, Invariants } from '../../plant/kernel/invariants.ts';
import type { Check, CheckContext } from '../runtime/checker.ts';
import { InputError } from '../text/errors.ts';
import { quote } from '../text/format.ts';
import { suggest } from '../text/suggest.ts';
import type { Catalog } from './catalog.ts';
import type { ScenarioDocument } from './document.ts';
import type { PlantKind } from './plant-kind.ts';
import { useModule } from './user-module.ts';

/**
 * The invariant that the plant refuses no command before a fault has struck. A controller that has
 * been told everything, and on time, has no excuse for a refusal.
 */
const NO_REFUSAL: Check = {
  name: 'no-refusal',
  rule(_, context) {
    const reason = (context as CheckContext).unprovokedRefusal;
    return (
      reason === undefined || `the plant refused a command, and no fault had struck: ${reason}`
    );
  },
  isSampled: false,
};

/** The schema of `invariants`. `true` is short for `{}`, and a file name for `{ module: FILE }`. */
export const invariantsSchema = z
  .preprocess(
    (value) => (value === true ? {} : typeof value === 'string' ? { module: value } : value),
    z.strictObject({ module: z.string().min(1).optional(), skip: z.array(z.string()).default([]) }),
  )
  .optional();

export async function gatherChecks(
  catalog: Catalog,
  document: ScenarioDocument,
  keys: z.output<typeof invariantsSchema>,
  kind: PlantKind,
  given: Invariants<never> = {},
): Promise<Check[]> {
  const { module, skip = [] } = keys ?? {};
  const fromFile =
    module === undefined
      ? {}
      : await useModule(catalog, document, ['invariants', 'module'], module, asInvariants);
  const builtIn = Object.entries(kind.plant.invariants ?? {}).map(([name, rule]): Check => {
    return { name, rule, isSampled: !kind.checksAlways };
  });
  const checks = [NO_REFUSAL, ...builtIn, ...onView(kind, { ...fromFile, ...asInvariants(given) })];

  const names = checks.map(({ name }) => name);
  const unknown = skip.find((name) => !names.includes(name));
  if (unknown !== undefined) {
    const cause = `there is no invariant ${quote(unknown)}. ${suggest(unknown, names)}`;
    throw new InputError(document.problem(['invariants', 'skip'], cause));
  }
  return checks.filter(({ name }) => !skip.includes(name));
}

/**
 * Turns a user's invariants into checks. They see the view that the kind's `observe` gives of its
 * plant, which is computed once an instant.
 */
function onView({ observe }: PlantKind, invariants: Invariants<unknown>): Check[] {
  const views = new WeakMap<InvariantContext, unknown>();
  const seeing =
    <Result>(look: (plant: unknown, context: InvariantContext) => Result) =>
    (state: unknown, context: InvariantContext): Result => {
      if (!views.has(context)) {
        views.set(context, observe ? observe(state, context.nowMicros) : state);
      }
      return look(views.get(context), context);
    };
  return Object.entries(invariants).map(([name, rule]) => ({
    name,
    rule: typeof rule === 'function' ? seeing(rule) : { ...rule, pending: seeing(rule.pending) },
    isSampled: false,
  }));
}

function asInvariants(exported: unknown): Invariants<unknown> {
  const isRule = (rule: unknown): boolean =>
    typeof rule === 'function' ||
    typeof (rule as { pending?: unknown } | null)?.pending === 'function';
  if (typeof exported === 'object' && exported !== null && Object.values(exported).every(isRule)) {
    return exported as Invariants<unknown>;
  }
  throw new InputError(
    'invariants must be an object that has, by name, a function or an `eventually`.',
  );
}
