/** Joins a plant to its controllers, and checks that what is declared is whole. */
import type { PlantDefinition, PlantTypes } from '../../plant/kernel/define-plant.ts';
import { InputError } from '../text/errors.ts';
import { quote } from '../text/format.ts';
import { checkKeys, keysOf } from '../text/known-keys.ts';
import type {
  BuiltTwinDefinition,
  KeyedTwinDefinition,
  Roles,
  TwinDefinition,
  TwinOptions,
} from './twin-definition.ts';

/** A twin in any of its three forms, with its types forgotten. */
export type AnyTwin = Omit<BuiltTwinDefinition, 'keys' | 'build'> &
  Partial<Pick<BuiltTwinDefinition, 'keys' | 'build'>> & { readonly config?: unknown };

const TWIN_PARTS = keysOf<AnyTwin>({
  ...{ name: 0, plant: 0, config: 0, controllers: 0, actors: 0, demand: 0 },
  ...{ keys: 0, exclusiveKeys: 0, settings: 0, build: 0, proto: 0, observe: 0, detail: 0 },
  ...{ summary: 0, tables: 0, taskTable: 0, charts: 0, keepsTasks: 0, mainKpis: 0, trendKpis: 0 },
  ...{ lateness: 0, lateItems: 0, breaks: 0, jobOrders: 0, census: 0, forecast: 0, probes: 0 },
  ...{ mainResources: 0, invariantChecks: 0, sharesConfig: 0 },
});
const PLANT_PARTS = keysOf<PlantDefinition<PlantTypes>>({
  ...{ start: 0, commands: 0, events: 0, workLeft: 0, isAtRest: 0, deadlock: 0, kpis: 0 },
  ...{ describeWorkLeft: 0, floor: 0, resources: 0, faults: 0, invariants: 0, reseed: 0 },
  ...{ stateVersion: 0, migrate: 0, migrateParts: 0 },
});

/** Joins a plant to its controllers, with keys from which `build` works out its configuration. */
export function defineTwin<T extends PlantTypes, R extends Roles, Values, Settings>(
  twin: BuiltTwinDefinition<T, R, Values, Settings>,
): BuiltTwinDefinition<T, R, Values, Settings>;
/** Joins a plant to its controllers, with a default configuration whose keys a scenario may set. */
export function defineTwin<T extends PlantTypes, R extends Roles>(
  twin: TwinDefinition<T, R> & TwinOptions<NoInfer<T>>,
): TwinDefinition<T, R>;
/** Joins a plant to its controllers, with declared keys whose values are its configuration. */
export function defineTwin<T extends PlantTypes, R extends Roles>(
  twin: KeyedTwinDefinition<T, R>,
): KeyedTwinDefinition<T, R>;
export function defineTwin(twin: unknown): unknown {
  checkTwin(twin);
  return twin;
}

export function checkTwin(exported: unknown): asserts exported is AnyTwin {
  const twin = (exported ?? {}) as Partial<AnyTwin>;
  const { name, plant, controllers } = twin;
  need(
    typeof name === 'string' && /^[\w -]+$/.test(name),
    'a `name` of letters, digits and spaces',
  );
  for (const part of ['start', 'commands', 'events', 'workLeft'] as const) {
    need(plant && part in plant, `\`${part}\` in its \`plant\``);
  }
  checkKeys(twin, TWIN_PARTS, "twin's part");
  checkKeys(plant!, PLANT_PARTS, "plant's part");
  need(Object.keys(controllers ?? {}).length > 0, 'a controller in `controllers`');
  const { stateVersion = 1 } = plant!;
  need(Number.isInteger(stateVersion) && stateVersion > 0, 'a whole `stateVersion`, from 1');
  checkInputs(twin as AnyTwin);
  checkOutputs(twin as AnyTwin);
}

function checkInputs({ config, keys, build, settings, demand, census, proto }: AnyTwin): void {
  const declared = keys ?? config;
  need(typeof declared === 'object' && declared !== null, 'an object as its `config`, or `keys`');
  need(!keys || config === undefined, 'either `config` or `keys`, and not both');
  need(!settings || build, '`build` to make use of its `settings`');
  need(
    !Object.hasOwn(declared as object, 'endpoint'),
    `another name for the key \`endpoint\` of its \`${keys ? 'keys' : 'config'}\``,
  );
  need(!census?.message || proto, '`proto` for the `message` of its `census`');
  if (typeof demand !== 'string' || build) return;
  const work = (declared as Record<string, unknown>)[demand];
  need(
    keys ? work : Array.isArray(work) || typeof work === 'number',
    'a list or a count in the key that `demand` names',
  );
}

function checkOutputs({ tables = [], taskTable, lateness, forecast, controllers }: AnyTwin): void {
  need(Array.isArray(tables), 'a list as its `tables`');
  const taken = new Set(['tasks.csv']);
  for (const { file, columns } of [...tables, ...(taskTable ? [taskTable] : [])]) {
    const name = String(file).toLowerCase();
    need(/^\w[\w .-]*\.csv$/.test(name), `a name like parcels.csv for a table, not ${quote(name)}`);
    need(!taken.has(name), `another name for its table ${file}, which --out has already`);
    need(columns?.length > 0, `\`columns\` in its table ${file}`);
    taken.add(name);
  }
  if (lateness) {
    const { file, idColumn, secondsColumn, countedColumn = idColumn } = lateness;
    const columns = tables.find((table) => table.file === file)?.columns ?? [];
    need(
      [idColumn, secondsColumn, countedColumn].every((column) => columns.includes(column)),
      'one of its `tables`, and columns of that, in its `lateness`',
    );
  }
  need(!forecast || Object.hasOwn(controllers, forecast.role), 'one of its roles in `forecast`');
}

function need(isThere: unknown, what: string): void {
  if (!isThere) throw new InputError(`A twin, as from defineTwin, needs ${what}.`);
}
