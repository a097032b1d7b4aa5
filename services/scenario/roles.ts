import { basename } from 'node:path';
import { z } from 'zod';
import {
  defineController,
  type ControllerDefinition,
  type ControllerTypes,
  type Solver,
} from '../../controllers/core/define-controller.ts';
import { InputError, messageOf } from '../errors.ts';
import { quote } from '../format.ts';
import { userFrames } from '../user-frames.ts';
import type { ScenarioDocument } from './document.ts';
import { displayPath } from './input-file.ts';
import { suggest } from './suggest.ts';
import { importDefault } from './user-module.ts';

export type AnyController = ControllerDefinition<ControllerTypes>;

/** Forgets a controller's types. The runtime only hands a controller its own model and messages. */
export function anyController<T extends ControllerTypes>(
  controller: ControllerDefinition<T>,
): AnyController {
  return controller as unknown as AnyController;
}

/** The keys that every role takes. A plant kind may add its own. */
export const roleSchema = z.strictObject({
  solver: z.string().min(1).optional(),
  module: z.string().min(1).optional(),
});

export type RoleKeys = z.output<typeof roleSchema>;

/** Who plays a role. */
export interface Casting {
  readonly controller: AnyController;
  readonly solver: string;
}

/** A module's default export is either a solver for the bundled controller, or a whole controller. */
export async function cast(
  document: ScenarioDocument,
  role: string,
  bundled: AnyController,
  keys: RoleKeys,
): Promise<Casting> {
  const at = (key: string): string[] => ['controllers', role, key];
  let controller = bundled;
  let { solver } = keys;

  if (keys.module !== undefined) {
    const file = document.resolveFile(at('module'), keys.module);
    try {
      const exported = await importDefault(file);
      if (typeof exported === 'function') {
        const name = basename(file);
        controller = {
          ...bundled,
          solvers: { [name]: exported as Solver<object>, ...bundled.solvers },
        };
        solver = rivalSolver(document, role);
      } else {
        controller = asController(exported);
      }
    } catch (error) {
      const cause = [
        `cannot use ${displayPath(file)}: ${messageOf(error).trim()}`,
        ...userFrames(error),
      ];
      throw new InputError(document.problem(at('module'), cause.join('\n    ')), { cause: error });
    }
  }

  const names = Object.keys(controller.solvers);
  if (solver !== undefined && !names.includes(solver)) {
    const cause = `there is no solver ${quote(solver)}. ${suggest(solver, names)}`;
    throw new InputError(document.problem(at('solver'), cause));
  }
  return { controller, solver: solver ?? names[0]! };
}

/** The `solver` key, if it is to win over a module that is itself a solver. */
function rivalSolver(document: ScenarioDocument, role: string): string | undefined {
  const section = ['controllers', role];
  const { solver, module } = document.preferOverride(section, ['solver', 'module']) as RoleKeys;
  if (solver !== undefined && module !== undefined) {
    throw new Error('it is a solver, and `solver` names another. Remove one of the two keys.');
  }
  return solver;
}

function asController(exported: unknown): AnyController {
  if (typeof exported !== 'object' || exported === null || !('chart' in exported)) {
    throw new Error('its default export must be a solver function or come from defineController.');
  }
  return defineController(exported as AnyController);
}
