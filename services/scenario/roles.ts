import { z } from 'zod';
import type { Switches } from '../../controllers/core/actor.ts';
import {
  defineController,
  type ControllerDefinition,
  type ControllerTypes,
  type Solver,
} from '../../controllers/core/define-controller.ts';
import type { Module } from '../../proto/twinyard/v1/controller.ts';
import { type Via } from '../access/endpoint.ts';
import { copyPlainData } from '../codec/plain-data.ts';
import { InputError } from '../text/errors.ts';
import { quote } from '../text/format.ts';
import { checkKeys, keysOf } from '../text/known-keys.ts';
import { suggest } from '../text/suggest.ts';
import type { Catalog } from './catalog.ts';
import type { ScenarioDocument } from './document.ts';
import { switchesOf, switchSchema } from './switches.ts';
import { useModule } from './user-module.ts';
import { viaOf, viaSchema } from './via.ts';

export type AnyController = ControllerDefinition<ControllerTypes>;

const PARTS = keysOf<AnyController>({
  ...{ chart: 0, model: 0, maintain: 0, guards: 0, delaysMicros: 0, actions: 0 },
  ...{ candidates: 0, solvers: 0, gauges: 0, defineTask: 0, reliable: 0, waitsFor: 0 },
  ...{ resynchronise: 0, settings: 0, stateVersion: 0, migrate: 0 },
});

/** The keys that every role takes. Its twin and its controller may declare settings beside them. */
export const roleSchema = z.strictObject({
  solver: z.string().min(1).optional(),
  module: z.string().min(1).optional(),
  switch: switchSchema.optional(),
  via: viaSchema.optional(),
});

export type RoleKeys = z.output<typeof roleSchema>;

/** The controller and solver that play a role, and where they run. */
export interface Casting {
  readonly controller: AnyController;
  readonly solver: string;
  readonly switches: Switches | undefined;
  readonly via: Via | undefined;
  readonly modules: readonly Module[];
  readonly replacedBy: string | undefined;
  readonly hasUsualMigration: boolean;
}

/**
 * Chooses the controller and solver of a role. `given`, or else the default export of the role's
 * `module`, may be a solver function for the `usual` controller, or a whole controller.
 */
export async function cast(
  catalog: Catalog,
  document: ScenarioDocument,
  role: string,
  usual: AnyController,
  keys: RoleKeys,
  given?: unknown,
): Promise<Casting> {
  const at = (key: string): string[] => ['controllers', role, key];
  let controller = usual;
  let { solver } = keys;
  const modules: Module[] = [];
  let replacedBy = typeof given === 'object' ? 'given' : undefined;

  if (given !== undefined) {
    controller =
      typeof given === 'function' ? withSolver(usual, 'given', given) : asController(given);
    if (typeof given === 'function' || !Object.hasOwn(controller.solvers, solver ?? '')) {
      solver = undefined;
    }
  } else if (keys.module !== undefined) {
    controller = await useModule(
      catalog,
      document,
      at('module'),
      keys.module,
      (exported, module) => {
        modules.push(module);
        if (typeof exported === 'function') {
          solver = rivalSolver(document, role);
          return withSolver(usual, module.name, exported);
        }
        const own = asController(exported);
        replacedBy = module.name;
        // The scenario file's `solver` may belong to the controller that an override has replaced.
        if (!Object.hasOwn(own.solvers, solver ?? '')) solver = keysInForce(document, role).solver;
        return own;
      },
    );
  }

  const names = Object.keys(controller.solvers);
  const check = (key: string, name: string | undefined): void => {
    if (name === undefined || names.includes(name)) return;
    const cause = `there is no solver ${quote(name)}. ${suggest(name, names)}`;
    throw new InputError(document.problem(at(key), cause));
  };
  check('solver', solver);
  for (const each of keys.switch ?? []) check('switch', each.solver);
  if (keys.switch && keys.via) {
    throw new InputError(document.problem(at('switch'), 'cannot go together with `via`.'));
  }
  const switches = keys.switch && switchesOf(document, at('switch'), keys.switch, controller);
  const via = keys.via && viaOf(document, at('via'), keys.via);
  const hasUsualMigration = controller.migrate === usual.migrate;
  solver ??= names[0]!;
  return { controller, solver, switches, via, modules, replacedBy, hasUsualMigration };
}

/** Returns a copy of the controller with this solver added in first place, as its default. */
export function withSolver(
  controller: AnyController,
  name: string,
  solver: unknown,
): AnyController {
  return { ...controller, solvers: { [name]: solver as Solver<object>, ...controller.solvers } };
}

/**
 * Checks that a user's value is a controller, and returns it. Its `model` gets a copy of the setup,
 * so that what it changes there is not seen after a restart.
 */
export function asController(exported: unknown): AnyController {
  if (typeof exported !== 'object' || exported === null || !('chart' in exported)) {
    throw new InputError('it must be a solver function or come from defineController.');
  }
  checkKeys(exported, PARTS, "controller's part");
  const controller = defineController(exported as AnyController);
  return { ...controller, model: (setup) => controller.model(copyPlainData(setup, 'setup')) };
}

function keysInForce(document: ScenarioDocument, role: string): RoleKeys {
  return document.preferOverride(['controllers', role], ['solver', 'module']);
}

/**
 * Returns the role's `solver` key if that overrides a module which is itself a solver, and
 * otherwise `undefined`. Throws if both keys are in force.
 */
function rivalSolver(document: ScenarioDocument, role: string): string | undefined {
  const { solver, module } = keysInForce(document, role);
  if (solver !== undefined && module !== undefined) {
    throw new Error('it is a solver, and `solver` names another. Remove one of the two keys.');
  }
  return solver;
}
