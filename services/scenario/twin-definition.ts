/** All that a twin can declare. The bundled kinds and users' own twins are defined alike. */
import type { z } from 'zod';
import type {
  ControllerDefinition,
  ControllerTypes,
} from '../../controllers/core/define-controller.ts';
import type { PlantDefinition, PlantTypes } from '../../plant/kernel/define-plant.ts';
import type { KeysFor } from '../../proto/keys.ts';
import type { BuildContext } from './build-context.ts';
import type { LiveOptions } from './live-options.ts';
import type { OutputOptions } from './output-options.ts';

/** The types of a twin's controllers, by role. */
export type Roles = Record<string, ControllerTypes>;

type ActorOf<R extends Roles> = {
  [Role in keyof R & string]: {
    readonly name: string;
    readonly role: Role;
    readonly setup: R[Role]['setup'];
  };
}[keyof R & string];

/** One actor: a running controller of a role, and what it is told before its first turn. */
export interface BuiltActor {
  readonly name: string;
  readonly role: string;
  readonly setup: unknown;
}

/** What a scenario comes to: the plant's configuration, and the actors that control it. */
export interface BuiltPlant<T extends PlantTypes> {
  readonly config: T['config'];
  /** The actors, in the order in which the outputs of their turns apply. */
  readonly actors: readonly BuiltActor[];
  /** A few lines that say what will be simulated, for `run`, `check` and the report. */
  readonly facts: readonly string[];
}

/** The work of a run as a list of items, of which `only` and `fuzz` take a part. */
export interface Demand<T extends PlantTypes> {
  /** The word for one item, such as `parcel`. */
  readonly noun: string;
  /** Lists the ids of all items, in order of arrival. */
  idsOf(this: void, config: T['config']): string[];
  /** Returns the same plant with only these items. It must not change `built`. */
  keep(this: void, built: BuiltPlant<T>, ids: ReadonlySet<string>): BuiltPlant<T>;
  /** The keys of `plant` that give this configuration's items, for a scenario that `fuzz` writes. */
  asKeys?(this: void, config: T['config']): Readonly<Record<string, unknown>>;
}

/** A twin's messages as protobuf. */
interface ProtoMessages {
  /** The text of a `.proto` file that imports no other. */
  readonly source: string;
  /**
   * The file has the messages `<prefix>Command`, `<prefix>Observation` and, if controllers tell each
   * other anything, `<prefix>Note`. Each is one `oneof` of the messages of that sort.
   */
  readonly prefix: string;
}

/** For a plant whose level of detail can change in mid-run, as the list `plant.detail` says. */
interface DetailLevels<T extends PlantTypes> {
  /** Names the components on which the viewer may focus. */
  focusable(this: void, config: T['config']): readonly string[];
  /** Checks an entry of `plant.detail` that has no time, and returns the event that brings it about. */
  event(this: void, entry: unknown, config: T['config']): T['event'];
}

/** The optional parts of a twin, beside its keys. */
export interface TwinOptions<T extends PlantTypes> extends OutputOptions<T>, LiveOptions<T> {
  /** The twin's messages as protobuf. Without this they travel as JSON. */
  readonly proto?: ProtoMessages;
  /** What tests, invariants and a scenario's own KPIs see of the plant, in place of its state. */
  observe?(this: void, state: T['state'], nowMicros: number): unknown;
  readonly detail?: DetailLevels<T>;
  /**
   * When the plant's invariants are checked. `always`, the default, is after every instant. With
   * `on-request`, which suits a large plant, it is only in a run with `invariants` or `faults`.
   */
  readonly invariantChecks?: 'always' | 'on-request';
  /**
   * A promise that the plant never changes its configuration, nor a controller its setup. Each run
   * then uses them as they are, which saves copying large ones.
   */
  readonly sharesConfig?: boolean;
}

/** A twin whose keys are those of a default configuration. */
export interface TwinDefinition<T extends PlantTypes = PlantTypes, R extends Roles = Roles> {
  /** The twin's kind, in results and journals. */
  readonly name: string;
  readonly plant: PlantDefinition<T>;
  /** The default configuration, as plain data. A scenario changes it key by key, under `plant`. */
  readonly config: T['config'];
  /** The controllers, by role. */
  readonly controllers: { readonly [Role in keyof R]: ControllerDefinition<R[Role]> };
  /** Lists the actors. Without this, each role has one actor of its own name, whose setup is `null`. */
  actors?(this: void, config: T['config']): readonly NoInfer<ActorOf<R>>[];
  /** The key of `config` that holds the work, as a list or a count. `fuzz` makes that smaller. */
  readonly demand?: keyof T['config'] & string;
}

/** What every twin with declared keys has. */
interface DeclaredTwin<T extends PlantTypes, R extends Roles>
  extends Omit<TwinDefinition<T, R>, 'config' | 'demand'>, TwinOptions<NoInfer<T>> {
  /** The work that `fuzz` makes smaller: a key of the configuration, or a `Demand`. */
  readonly demand?: (keyof T['config'] & string) | Demand<NoInfer<T>>;
  /** Sets of keys of which only one may be given. One from `--set` or an overlay removes the others. */
  readonly exclusiveKeys?: readonly (readonly string[])[];
}

/** A twin whose configuration is the values of its declared keys. */
export interface KeyedTwinDefinition<
  T extends PlantTypes = PlantTypes,
  R extends Roles = Roles,
> extends DeclaredTwin<T, R> {
  /** The keys that a scenario sets under `plant`, each made with `key`. */
  readonly keys: NoInfer<KeysFor<T['config']>>;
  readonly build?: undefined;
}

/** A twin that works its configuration out from its keys. */
export interface BuiltTwinDefinition<
  T extends PlantTypes = PlantTypes,
  R extends Roles = Roles,
  Values = unknown,
  Settings = unknown,
> extends DeclaredTwin<T, R> {
  /** The keys that a scenario sets under `plant`: each made with `key`, or all as one Zod 4 schema. */
  readonly keys: KeysFor<Values> | z.ZodType<Values>;
  /**
   * Keys under `controllers.<role>` from which `build` works out the actors' setups: by role and made
   * with `key`, or as a Zod 4 object with an object for each role.
   */
  readonly settings?:
    { readonly [Role in keyof Settings]: KeysFor<Settings[Role]> } | z.ZodType<Settings>;
  /**
   * Turns the checked keys into the plant's configuration, and perhaps actors and facts. The same
   * keys, data and seed must give the same result.
   */
  build(
    this: void,
    keys: Values,
    context: BuildContext<Settings>,
  ): BuildResult<NoInfer<T>> | Promise<BuildResult<NoInfer<T>>>;
}

type BuildResult<T extends PlantTypes> = Pick<BuiltPlant<T>, 'config'> & Partial<BuiltPlant<T>>;
