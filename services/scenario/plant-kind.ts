/** A twin as the rest of the product uses it: in one form, with every default filled in. */
import type { z } from 'zod';
import type { PlantDefinition, PlantTypes } from '../../plant/kernel/define-plant.ts';
import { JSON_PROTOCOL } from '../codec/json-codec.ts';
import { parseProto } from '../codec/parse-proto.ts';
import { copyPlainData } from '../codec/plain-data.ts';
import { protocolOf, type Protocol } from '../codec/protocol.ts';
import { PLANT } from '../runtime/envelope.ts';
import { messageOf } from '../system/environment-error.ts';
import { InputError } from '../text/errors.ts';
import { quote } from '../text/format.ts';
import { inUserCode } from '../text/user-frames.ts';
import type { BuildContext } from './build-context.ts';
import { isBundled, type Catalog } from './catalog.ts';
import { censusOf, type Census } from './census.ts';
import { checkTwin, type AnyTwin } from './define-twin.ts';
import { readInputTables } from './input-tables.ts';
import { outputsOf, type KindOutputs } from './kind-outputs.ts';
import { asController, type AnyController } from './roles.ts';
import type { BuiltActor, BuiltPlant, Demand } from './twin-definition.ts';
import { isSchema, plantSchemaOf, settingShapesOf } from './twin-keys.ts';

type Config = Readonly<Record<string, unknown>>;

export interface PlantKind
  extends
    KindOutputs,
    Pick<AnyTwin, 'name' | 'proto' | 'observe' | 'detail' | 'jobOrders' | 'forecast' | 'probes'> {
  readonly plant: PlantDefinition<PlantTypes>;
  readonly roles: Readonly<Record<string, AnyController>>;
  /** The schema of the section `plant`, without its keys `module` and `endpoint`. */
  readonly plantSchema: z.ZodType;
  /** The schemas of the twin's `settings`, by role and name. */
  readonly settingShapes: Readonly<Record<string, z.ZodRawShape>>;
  readonly exclusiveKeys: readonly (readonly string[])[];
  readonly checksAlways: boolean;
  readonly demand: Demand<PlantTypes> | undefined;
  readonly census: Census | undefined;
  readonly protocol: Protocol;
  build(keys: unknown, context: BuildContext): Promise<BuiltPlant<PlantTypes>>;
}

export function kindOf(twin: unknown): PlantKind {
  checkTwin(twin);
  const { name, plant, controllers, proto, sharesConfig } = twin;
  const root = proto && parseProto(proto, twin.census?.message ? [twin.census.message] : []);
  return {
    ...outputsOf(twin),
    name,
    proto,
    observe: twin.observe,
    detail: twin.detail,
    jobOrders: twin.jobOrders,
    forecast: twin.forecast,
    probes: twin.probes,
    plant: sharesConfig ? plant : withOwnConfig(plant),
    roles: Object.fromEntries(
      Object.entries(controllers).map(([role, controller]) => [
        role,
        sharesConfig ? controller : asController(controller),
      ]),
    ),
    plantSchema: plantSchemaOf(twin),
    settingShapes: settingShapesOf(twin),
    exclusiveKeys: twin.exclusiveKeys ?? [],
    checksAlways: twin.invariantChecks !== 'on-request',
    demand: typeof twin.demand === 'string' ? demandIn(twin, twin.demand) : twin.demand,
    census: twin.census && censusOf(twin.census, root),
    protocol: root ? protocolOf(root, proto.prefix) : JSON_PROTOCOL,
    build: (keys, context) => build(twin, keys, context),
  };
}

/** The kind of a user's twin. Journals and hosts know a kind by its name, which must so be its own. */
export function ownKindOf(catalog: Catalog, exported: unknown): PlantKind {
  const kind = kindOf(exported);
  if (!isBundled(catalog, kind.name)) return kind;
  throw new InputError('A twin, as from defineTwin, needs a `name` that no bundled kind has.');
}

/** The plant gets a copy of its configuration, so that what one run changes is not there in the next. */
function withOwnConfig(plant: PlantDefinition<PlantTypes>): PlantDefinition<PlantTypes> {
  const copy = (config: unknown): unknown => copyPlainData(config, 'config');
  return {
    ...plant,
    start: (config, simulation) => plant.start(copy(config), simulation),
    ...(plant.migrate && {
      migrate: (saved, migration) =>
        plant.migrate!(saved, { ...migration, config: copy(migration.config) }),
    }),
  };
}

async function build(
  twin: AnyTwin,
  keys: unknown,
  context: BuildContext,
): Promise<BuiltPlant<PlantTypes>> {
  const declared = twin.keys && !isSchema(twin.keys) ? twin.keys : {};
  const { values, facts: read } = await readInputTables(declared, keys as Config, context);
  const built = twin.build
    ? await inUserCode("The twin's `build`", () => twin.build!(values, context))
    : { config: values };
  if (built?.config === undefined) {
    throw new InputError("The twin's `build` must return an object with the plant's `config`.");
  }
  const { config, actors, facts = [`Plant: ${twin.name}`, ...read] } = built;
  return { config, actors: actorsOf(twin, config, actors), facts };
}

function actorsOf(
  twin: AnyTwin,
  config: unknown,
  given: readonly BuiltActor[] | undefined,
): readonly BuiltActor[] {
  const roles = Object.keys(twin.controllers);
  try {
    const actors =
      given ?? twin.actors?.(config) ?? roles.map((role) => ({ name: role, role, setup: null }));
    const names = new Set([PLANT]);
    for (const { name, role } of actors) {
      if (!roles.includes(role)) throw new Error(`there is no role ${quote(role)}`);
      if (names.has(name)) throw new Error(`the name ${quote(name)} is taken`);
      names.add(name);
    }
    return actors;
  } catch (error) {
    throw new InputError(`The actors of ${twin.name}: ${messageOf(error)}.`, { cause: error });
  }
}

/** The demand that is a list or a count in this key of the configuration. Its items are numbered from 1. */
function demandIn(twin: AnyTwin, key: string): Demand<PlantTypes> {
  const workOf = (config: unknown): number | unknown[] => {
    const work = (config as Config)[key];
    if (Array.isArray(work) || typeof work === 'number') return work;
    throw new InputError(`The twin's \`demand\` names ${quote(key)}, which is no list or count.`);
  };
  // A declared key may be written in other terms than its value has, as a duration is.
  const isAsWritten = !twin.keys && !twin.build;
  return {
    noun: 'item',
    idsOf(config) {
      const work = workOf(config);
      const length = Array.isArray(work) ? work.length : work;
      return Array.from({ length }, (_, index) => String(index + 1));
    },
    keep(built, ids) {
      const work = workOf(built.config);
      const kept = Array.isArray(work) ? work.filter((_, n) => ids.has(String(n + 1))) : ids.size;
      const config = { ...(built.config as Config), [key]: kept };
      const actors = actorsOf(twin, config, twin.actors ? undefined : built.actors);
      return { ...built, config, actors };
    },
    ...(isAsWritten && { asKeys: (config) => ({ [key]: workOf(config) }) }),
  };
}
