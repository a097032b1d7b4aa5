/** A user's own plant with its controllers, and how that becomes a kind like the bundled ones. */
import { z } from 'zod';
import type {
  ControllerDefinition,
  ControllerTypes,
} from '../../controllers/core/define-controller.ts';
import type { PlantDefinition, PlantTypes } from '../../plant/kernel/define-plant.ts';
import { InputError, messageOf } from '../errors.ts';
import { quote } from '../format.ts';
import { taskCharts } from '../report/task-chart.ts';
import { PLANT } from '../runtime/envelope.ts';
import { JSON_PROTOCOL } from '../runtime/json-codec.ts';
import { copyPlainData } from '../runtime/plain-data.ts';
import { KINDS } from './kinds.ts';
import { checkKeys, keysOf } from './known-keys.ts';
import { merged, shapeOf, type Config } from './own-config.ts';
import { summarizeByKpis, type BuiltPlant, type Demand, type PlantKind } from './plant-kind.ts';
import { asController, roleSchema } from './roles.ts';
import { viaSchema } from './via.ts';

export type Roles = Record<string, ControllerTypes>;

export interface TwinDefinition<T extends PlantTypes = PlantTypes, R extends Roles = Roles> {
  /** Its kind, in results and journals. */
  readonly name: string;
  readonly plant: PlantDefinition<T>;
  /** Plain data. A scenario changes it key by key, under `plant`. */
  readonly config: T['config'];
  /** By role. */
  readonly controllers: { readonly [Role in keyof R]: ControllerDefinition<R[Role]> };
  /** Without this, each role has one actor of its own name, whose setup is `null`. */
  actors?(this: void, config: T['config']): readonly NoInfer<ActorOf<R>>[];
  /** The key of `config` that holds the work, as a list or a count. `fuzz` makes that smaller. */
  readonly demand?: keyof T['config'] & string;
}

type ActorOf<R extends Roles> = {
  [Role in keyof R & string]: {
    readonly name: string;
    readonly role: Role;
    readonly setup: R[Role]['setup'];
  };
}[keyof R & string];

const TWIN_PARTS = keysOf<TwinDefinition>({
  ...{ name: 0, plant: 0, config: 0, controllers: 0, actors: 0, demand: 0 },
});
const PLANT_PARTS = keysOf<PlantDefinition<PlantTypes>>({
  ...{ start: 0, commands: 0, events: 0, workLeft: 0, isAtRest: 0, deadlock: 0, kpis: 0 },
  ...{ describeWorkLeft: 0, floor: 0, resources: 0, faults: 0, invariants: 0, reseed: 0 },
  ...{ stateVersion: 0, migrate: 0 },
});

/** Joins a plant of your own to its controllers. A scenario names the file in `plant.module`. */
export function defineTwin<T extends PlantTypes, R extends Roles>(
  twin: TwinDefinition<T, R>,
): TwinDefinition<T, R> {
  checkShape(twin);
  return twin;
}

export function kindOf(exported: unknown): { name: string; kind: PlantKind } {
  checkShape(exported);
  const twin = exported as TwinDefinition;
  const { name, plant, controllers } = twin;
  const roles = Object.keys(controllers);
  const plantKeys = z.strictObject({
    module: z.string().optional(),
    endpoint: viaSchema.optional(),
    ...shapeOf(twin.config as Config),
  });
  const kind: PlantKind = {
    // A copy, so that what one run changes is not there in the next.
    plant: {
      ...plant,
      start: (config, simulation) => plant.start(copyPlainData(config, 'config'), simulation),
    },
    roles: Object.fromEntries(roles.map((role) => [role, asController(controllers[role])])),
    schema: {
      plant: plantKeys.transform((given) => merged(twin.config as Config, given)),
      controllers: z
        .strictObject(Object.fromEntries(roles.map((role) => [role, roleSchema.prefault({})])))
        .prefault({}),
    },
    rivals: [],
    tables: [],
    demand: demandOf(twin),
    protocol: () => JSON_PROTOCOL,
    build(keys) {
      const config: Record<string, unknown> = { ...keys.plant };
      delete config.module;
      delete config.endpoint;
      return Promise.resolve(build(twin, config));
    },
    summarize: summarizeByKpis(plant),
    chartsTasks: true,
    charts: (_, endMicros, tasks) => taskCharts(endMicros, tasks),
  };
  return { name, kind };
}

function checkShape(exported: unknown): void {
  const { name, plant, config, controllers, demand } = (exported ?? {}) as Partial<TwinDefinition>;
  const need = (isThere: unknown, what: string): void => {
    if (!isThere) throw new InputError(`A twin, as from defineTwin, needs ${what}.`);
  };
  need(
    typeof name === 'string' && /^[\w -]+$/.test(name) && !Object.hasOwn(KINDS, name),
    'a `name` that no bundled kind has',
  );
  for (const part of ['start', 'commands', 'events', 'workLeft'] as const) {
    need(plant && part in plant, `\`${part}\` in its \`plant\``);
  }
  checkKeys(exported as object, TWIN_PARTS, "twin's part");
  checkKeys(plant!, PLANT_PARTS, "plant's part");
  need(typeof config === 'object' && config !== null, 'an object as its `config`');
  need(Object.keys(controllers ?? {}).length > 0, 'a controller in `controllers`');
  need(!Object.hasOwn(config!, 'endpoint'), 'another name for the key `endpoint` of its `config`');
  const work = demand === undefined ? [] : (config as Config)[demand];
  need(
    Array.isArray(work) || typeof work === 'number',
    'a list or a count in the key that `demand` names',
  );
}

function build(twin: TwinDefinition, config: Config): BuiltPlant<PlantTypes> {
  const roles = Object.keys(twin.controllers);
  try {
    const actors =
      twin.actors?.(config) ?? roles.map((role) => ({ name: role, role, setup: null }));
    const names = new Set([PLANT]);
    for (const { name, role } of actors) {
      if (!roles.includes(role)) throw new Error(`there is no role ${quote(role)}`);
      if (names.has(name)) throw new Error(`the name ${quote(name)} is taken`);
      names.add(name);
    }
    return { config, actors, facts: [`Plant: ${twin.name}`] };
  } catch (error) {
    throw new InputError(`The actors of ${twin.name}: ${messageOf(error)}.`, { cause: error });
  }
}

function demandOf(twin: TwinDefinition): Demand<PlantTypes> | undefined {
  const key: string | undefined = twin.demand;
  if (key === undefined) return undefined;
  const workOf = (config: unknown): number | unknown[] =>
    (config as Config)[key] as number | unknown[];
  return {
    noun: 'item',
    idsOf(config) {
      const work = workOf(config);
      return Array.from({ length: Array.isArray(work) ? work.length : work }, (_, n) =>
        String(n + 1),
      );
    },
    keep({ config }, ids) {
      const work = workOf(config);
      const kept = Array.isArray(work) ? work.filter((_, n) => ids.has(String(n + 1))) : ids.size;
      return build(twin, { ...(config as Config), [key]: kept });
    },
    asKeys: (config) => ({ [key]: workOf(config) }),
  };
}
