/** The keys under `controllers.<role>` that are settings: the twin's own, and those that controllers declare. */
import { z } from 'zod';
import type { Keys } from '../../proto/keys.ts';
import { InputError } from '../text/errors.ts';
import { quote } from '../text/format.ts';
import { ScenarioDocument } from './document.ts';
import { shapeOfKeys } from './key-schema.ts';
import type { PlantKind } from './plant-kind.ts';
import { roleSchema, type AnyController, type RoleKeys } from './roles.ts';
import { validate } from './validate.ts';

type Values = Readonly<Record<string, unknown>>;

export interface RoleSettings {
  /** The values of the twin's `settings` by role, from which it works out the actors' setups. */
  readonly ofTwin: Readonly<Record<string, Values>>;
  /** The values of the `settings` of each role's controller. */
  readonly ofControllers: ReadonlyMap<string, Values>;
  readonly warnings: readonly string[];
}

/**
 * The schema of the section `controllers`. `controllerOf` gives the controller that plays a role, or
 * `undefined` where that has yet to be loaded, in which case the role may have any further keys.
 */
export function controllersSchema(
  kind: PlantKind,
  controllerOf: (role: string) => AnyController | undefined,
): z.ZodType<Readonly<Record<string, RoleKeys & Values>>> {
  const roles = Object.entries(kind.roles).map(([role, usual]) => {
    const controller = controllerOf(role);
    const ofTwin = { ...roleSchema.shape, ...kind.settingShapes[role], ...roleSchema.shape };
    const declared = shapeOfKeys(settingsOf(controller), 'settings');
    const taken = Object.keys(declared).find((name) => Object.hasOwn(ofTwin, name));
    if (taken !== undefined) {
      throw new InputError(
        `The controller of the role ${role} needs another name for its setting ${quote(taken)}, which the role has already.`,
      );
    }
    // The settings of a controller that has been replaced may stay in the file.
    const replaced = Object.keys(settingsOf(usual)).map((name) => [name, z.unknown().optional()]);
    const shape = { ...ofTwin, ...Object.fromEntries(replaced), ...declared } as z.ZodRawShape;
    return [role, (controller ? z.strictObject(shape) : z.looseObject(shape)).prefault({})];
  });
  return z.strictObject(Object.fromEntries(roles) as z.ZodRawShape).prefault({}) as never;
}

/** Checks all settings, once it is known which controller plays each role. */
export function readRoleSettings(
  document: ScenarioDocument,
  kind: PlantKind,
  controllerOf: (role: string) => AnyController,
): RoleSettings {
  const schema = z.looseObject({ controllers: controllersSchema(kind, controllerOf) });
  const { controllers } = validate(document, schema);
  const roles = Object.keys(kind.roles);
  const picked = (role: string, declared: object = {}): Values =>
    Object.fromEntries(
      Object.keys(declared)
        .filter((name) => !Object.hasOwn(roleSchema.shape, name))
        .map((name) => [name, controllers[role]![name]]),
    );
  const warnings = roles.flatMap((role) =>
    Object.keys(settingsOf(kind.roles[role]))
      .filter((name) => !(name in settingsOf(controllerOf(role))))
      .filter((name) => controllers[role]![name] !== undefined)
      .map((name) =>
        document.problem(['controllers', role, name], 'has no effect on the controller in use.'),
      ),
  );
  return {
    ofTwin: Object.fromEntries(roles.map((role) => [role, picked(role, kind.settingShapes[role])])),
    ofControllers: new Map(roles.map((role) => [role, picked(role, controllerOf(role).settings)])),
    warnings,
  };
}

/** Checks the settings of a controller that has no scenario, and fills in their defaults. */
export function checkedSettings(declared: object = {}, given: object = {}): object {
  const settings = z.strictObject(shapeOfKeys(declared as Keys, 'settings'));
  const document = new ScenarioDocument('isolate', '', { settings: given });
  return validate(document, z.object({ settings })).settings;
}

function settingsOf(controller: AnyController | undefined): Keys {
  return (controller?.settings ?? {}) as Keys;
}
