/** Puts a plant together from its parts and its own handlers. */
import type { Message } from '../../proto/message.ts';
import type {
  PlantDefinition,
  PlantMigration,
  PlantTypes,
  Simulation,
} from '../kernel/define-plant.ts';
import type { Part, PartIdentity, PartTypes } from './define-part.ts';
import { allParts, createFields, fittingsOf, having, type Fitting } from './fitting.ts';
import { mergeChecks, mergeFaults, mergeViews } from './merge.ts';
import { mergeMigrations } from './migrate-parts.ts';
import { routeCommands, routeEvents, type FlatPlant } from './routing.ts';

/** The types of the part, or the Map of parts, that a field holds. `never` for any other field. */
type TypesIn<Field> = (
  Field extends ReadonlyMap<string, infer Each> ? Each : Field
) extends infer One
  ? One extends { readonly identity: PartIdentity; readonly '~types'?: infer P extends PartTypes }
    ? P
    : never
  : never;

/** The names of the fields of a plant's state that hold parts. */
type PartFields<State> = {
  [Field in keyof State]-?: [TypesIn<State[Field]>] extends [never] ? never : Field;
}[keyof State];

/** A connected part for each field of the plant's state that holds parts. */
export type Parts<T extends PlantTypes> = {
  readonly [Field in PartFields<T['state']>]: Part<T, TypesIn<T['state'][Field]>>;
};

/** The fields of a plant's state that hold its parts. */
export type PartStates<T extends PlantTypes> = Pick<T['state'], PartFields<T['state']>>;

/** A plant's state without its parts. */
type OwnState<T extends PlantTypes> = Omit<T['state'], PartFields<T['state']>>;

type PartCommand<State> = TypesIn<State[PartFields<State>]>['command'];

/** A plant as `definePlant` takes it, but with `parts`, whose work its own handlers leave out. */
export interface PlantAssembly<T extends PlantTypes> extends Omit<
  PlantDefinition<T>,
  'start' | 'commands' | 'migrate' | 'migrateParts'
> {
  readonly parts: Parts<T>;
  /** Builds the rest of the state at time zero. The parts exist already, and start afterwards. */
  start(config: T['config'], simulation: Simulation<T>, parts: PartStates<T>): OwnState<T>;
  /** A handler for each command that no part takes. */
  readonly commands: Omit<PlantDefinition<T>['commands'], PartCommand<T['state']>['type']>;
  /** As for `definePlant`. `newParts` are freshly built, for a state that lacks some of them. */
  migrate?(saved: unknown, migration: PlantMigration<T>, newParts: PartStates<T>): T['state'];
}

/**
 * Declares a plant that is made of parts. The result is an ordinary plant, whose flat tables of
 * handlers route each command and event to its part.
 */
export function assemblePlant<T extends PlantTypes>(
  assembly: PlantAssembly<T>,
): PlantDefinition<T> {
  const { parts, ...rest } = assembly;
  const own = rest as unknown as FlatPlant;
  const fittings = fittingsOf(parts);
  const plant: FlatPlant = {
    ...own,
    start(config, simulation: Simulation<T>) {
      const state = startParts<T>(parts, config, simulation, (states) =>
        assembly.start(config, simulation, states),
      );
      if (!own.isAtRest) checkNoneIsEndless(fittings, state);
      return state;
    },
    commands: { ...routeCommands(fittings), ...own.commands },
    events: { ...own.events, ...routeEvents(fittings), ...mergeWarmup(fittings, own) },
    ...mergeReseeding(fittings, own),
    ...mergeViews(fittings, own),
    ...mergeChecks(fittings, own),
    ...mergeFaults(fittings, own),
    ...mergeMigrations(fittings, own),
  };
  return plant;
}

/**
 * Builds the parts, has `build` make the rest of the state, and starts the parts. An assembled plant
 * starts this way by itself. Call it to start one from elsewhere, such as the state of a real site.
 */
export function startParts<T extends PlantTypes>(
  parts: Parts<T>,
  config: T['config'],
  simulation: Simulation<T>,
  build: (parts: PartStates<T>) => OwnState<T>,
): T['state'] {
  const fittings = fittingsOf(parts);
  const fields = createFields(fittings, config);
  const state = Object.assign(build(fields as PartStates<T>), fields);
  for (const [fitting, part] of allParts(fittings, state)) {
    fitting.definition.start?.(part, simulation, fitting.sender(state, part, simulation));
  }
  return state;
}

/** Without `isAtRest`, a stall shows only as an empty calendar, and such a run would never end. */
function checkNoneIsEndless(fittings: readonly Fitting[], state: unknown): void {
  for (const [{ field, definition }, part] of allParts(fittings, state)) {
    if (!definition.isEndless?.(part)) continue;
    throw new Error(
      `The part \`${field}\` always has an event pending, so the plant needs \`isAtRest\`.`,
    );
  }
}

/** The parts restart their statistics before the plant's own `warmupEnded` runs. */
function mergeWarmup(fittings: readonly Fitting[], own: FlatPlant): FlatPlant['events'] {
  const restarting = having(fittings, 'restartStatistics');
  if (restarting.length === 0) return {};
  return {
    warmupEnded(state: unknown, event: Message, simulation: Simulation<PlantTypes>) {
      for (const [{ definition }, part] of allParts(restarting, state)) {
        definition.restartStatistics!(part, simulation.nowMicros);
      }
      own.events.warmupEnded?.(state, event, simulation);
    },
  };
}

/** The parts reseed before the plant's own `reseed` runs, so that it sees the new demand. */
function mergeReseeding(fittings: readonly Fitting[], own: FlatPlant): Partial<FlatPlant> {
  return {
    reseed(state, config, simulation) {
      for (const fitting of having(fittings, 'reseed')) {
        const setups = fitting.setups(config);
        for (const part of fitting.partsIn(state)) {
          fitting.definition.reseed!(part, setups.get(part.identity.name), simulation);
        }
      }
      own.reseed?.(state, config, simulation);
    },
  };
}
