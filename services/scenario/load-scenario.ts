/** Checks a scenario's keys, and loads the kind and the modules that it names. */
import { z } from 'zod';
import { chartWarnings } from '../../controllers/core/chart-warnings.ts';
import { WARMUP_ENDED } from '../../plant/kernel/kernel.ts';
import type { Module } from '../../proto/twinyard/v1/controller.ts';
import { InputError } from '../text/errors.ts';
import { quote } from '../text/format.ts';
import { suggest } from '../text/suggest.ts';
import { buildScenario, type LoadedScenario } from './build-scenario.ts';
import { isBundled, type Catalog } from './catalog.ts';
import { commonKeys, formatVersion } from './common-keys.ts';
import { readDocument, ScenarioDocument } from './document.ts';
import { gatherChecks } from './invariants.ts';
import { applyOverlays, OVERLAY_KEYS, type Overlays } from './overlays.ts';
import { loadOwnKpis } from './own-kpis.ts';
import { ownKindOf, type PlantKind } from './plant-kind.ts';
import { controllersSchema, readRoleSettings } from './role-settings.ts';
import { cast, type Casting, type RoleKeys } from './roles.ts';
import type { Blueprint, GivenModules, Overrides, Scenario, ScenarioSource } from './scenario.ts';
import { useModule } from './user-module.ts';
import { validate } from './validate.ts';
import { viaSchema } from './via.ts';

const endpointSchema = z.looseObject({ plant: z.looseObject({ endpoint: viaSchema.optional() }) });

export async function loadScenario(
  catalog: Catalog,
  source: ScenarioSource,
  overrides: Overrides,
  given: GivenModules = {},
): Promise<Scenario> {
  const document =
    typeof source === 'string'
      ? await readDocument(source)
      : new ScenarioDocument('scenario', process.cwd(), source);
  if (given.recordsDatabases) document.databases = new Map();
  const { withSeed, seed } = await blueprintOf(catalog, document, overrides, given);
  return withSeed(seed);
}

export async function blueprintOf(
  catalog: Catalog,
  document: ScenarioDocument,
  overrides: Overrides,
  given: GivenModules = {},
): Promise<Blueprint> {
  const overlays = applyOverrides(document, overrides);
  if (document.data.synthesis && !document.data.plant) {
    throw new InputError(
      `${document.name} has no plant. To make some, use \`twinyard synthesize\`.`,
    );
  }
  const { kind, modules } = await kindFor(catalog, document, given);
  for (const rivals of kind.exclusiveKeys) document.preferOverride(['plant'], rivals);
  const keys = validate(
    document,
    z.strictObject({
      ...commonKeys,
      plant: z.preprocess(withoutLoaderKeys, kind.plantSchema),
      controllers: controllersSchema(kind, (role) =>
        mayBeReplaced(document, role, given) ? undefined : kind.roles[role],
      ),
    }),
  );
  const { endpoint } = validate(document, endpointSchema).plant;
  if (keys.warmup > 0 && !(WARMUP_ENDED in kind.plant.events)) {
    const cause = `this plant has no event \`${WARMUP_ENDED}\` on which to begin its statistics anew.`;
    throw new InputError(document.problem(['warmup'], cause));
  }

  const castings = await castAll(catalog, document, kind, keys.controllers, given);
  const isChecked =
    kind.checksAlways || keys.faults.length > 0 || Boolean(keys.invariants ?? given.invariants);
  const blueprint: Blueprint = {
    catalog,
    document,
    kind,
    kindName: kind.name,
    plantKeys: keys.plant,
    seed: keys.seed,
    replication: keys.replication,
    withSeed: (seed, replication = keys.replication) =>
      buildScenario({ ...blueprint, seed, replication }, loaded),
  };
  const loaded: LoadedScenario = {
    keys,
    endpoint,
    overlays,
    modules,
    castings,
    warnings: controllerWarnings(catalog, kind, castings),
    settings: readRoleSettings(document, kind, (role) => castings.get(role)!.controller),
    checks: isChecked
      ? await gatherChecks(catalog, document, keys.invariants, kind, given.invariants)
      : undefined,
    ownKpis:
      keys.kpis &&
      (await loadOwnKpis(catalog, document, keys.kpis.module, { kind, keys: keys.plant })),
  };
  return blueprint;
}

/** What is set from outside wins over an overlay, and may also choose or change the overlays. */
export function applyOverrides(document: ScenarioDocument, overrides: Overrides): Overlays {
  if (Object.hasOwn(document.data, 'scenario') && !document.data.plant) {
    throw new InputError(`${document.name} is an experiment. Use \`twinyard experiment\`.`);
  }
  const isEarly = (path: string): boolean => OVERLAY_KEYS.includes(path.split('.')[0]!);
  for (const [path, value] of overrides) if (isEarly(path)) document.set(path, value);
  const overlays = applyOverlays(document);
  for (const [path, value] of overrides) if (!isEarly(path)) document.set(path, value);
  return overlays;
}

/** The kind decides what the rest of a scenario may hold, so it is checked first and alone. */
async function kindFor(
  catalog: Catalog,
  document: ScenarioDocument,
  { twin }: GivenModules,
): Promise<{ kind: PlantKind; modules: Module[] }> {
  const head = <Plant extends z.ZodType>(plant: Plant): z.output<Plant> =>
    (
      validate(document, z.looseObject({ twinyard: formatVersion, plant })) as {
        plant: z.output<Plant>;
      }
    ).plant;
  const { module } = head(z.looseObject({ module: z.string().min(1).optional() }));
  if (twin !== undefined) return { kind: ownKindOf(catalog, twin), modules: [] };
  if (module === undefined) {
    const { kind: name } = head(z.looseObject({ kind: z.enum(Object.keys(catalog.kinds)) }));
    return { kind: await catalog.kinds[name]!(), modules: [] };
  }
  return useModule(catalog, document, ['plant', 'module'], module, (exported, file) => ({
    kind: ownKindOf(catalog, exported),
    modules: [file],
  }));
}

/** The section `plant` without the keys that every kind has, and that are checked here. */
function withoutLoaderKeys(plant: unknown): unknown {
  const entries = Object.entries(plant as object);
  return Object.fromEntries(entries.filter(([key]) => key !== 'module' && key !== 'endpoint'));
}

/** Whether a controller that is not yet loaded may play the role, with settings of its own. */
function mayBeReplaced({ data }: ScenarioDocument, role: string, given: GivenModules): boolean {
  const roles = data.controllers as Partial<Record<string, RoleKeys>> | undefined;
  return roles?.[role]?.module !== undefined || given.controllers?.[role] !== undefined;
}

async function castAll(
  catalog: Catalog,
  document: ScenarioDocument,
  { roles }: PlantKind,
  keys: Readonly<Record<string, RoleKeys>>,
  { controllers: given = {} }: GivenModules,
): Promise<Map<string, Casting>> {
  const unknown = Object.keys(given).find((role) => !Object.hasOwn(roles, role));
  if (unknown !== undefined) {
    throw new InputError(
      `There is no role ${quote(unknown)}. ${suggest(unknown, Object.keys(roles))}`,
    );
  }
  const castings = new Map<string, Casting>();
  for (const [role, usual] of Object.entries(roles)) {
    castings.set(role, await cast(catalog, document, role, usual, keys[role] ?? {}, given[role]));
  }
  return castings;
}

/** The probable mistakes in the controllers that are not the package's own. */
function controllerWarnings(
  catalog: Catalog,
  { name, protocol: { observation, note } }: PlantKind,
  castings: ReadonlyMap<string, Casting>,
): string[] {
  const messages = observation.messageTypes?.concat(note.messageTypes ?? []);
  return [...castings]
    .filter(([, { replacedBy }]) => replacedBy !== undefined || !isBundled(catalog, name))
    .flatMap(([role, { controller }]) =>
      chartWarnings(controller, messages).map((warning) => `The controller of ${role}: ${warning}`),
    );
}
