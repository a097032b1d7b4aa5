/** Decides whether an actor goes on with its saved memory, and migrates that where it has to. */
import { isDeepStrictEqual } from 'node:util';
import { migrateMemory, misfitOf } from '../../../controllers/core/migrate-memory.ts';
import type { SavedActor } from '../../runtime/link.ts';
import type { ActorSpec } from '../../runtime/twin.ts';
import { hashOfData } from '../../scenario/model-inputs.ts';
import { InputError } from '../../text/errors.ts';
import { withUserFrames } from '../../text/user-frames.ts';
import { format1HashOf } from './format-1.ts';
import { layoutOf, type ActorTitle, type Format1Title } from './snapshot.ts';

/** What is known of the fork as a whole. */
export interface Fork {
  /** The snapshot's name, for messages. */
  readonly name: string;
  readonly hasSameInputs: boolean;
  /** Whether the same inputs are sure to mean the same setups, whatever their layout. */
  readonly keepsMeaning: boolean;
  readonly hasNewSeed: boolean;
}

/** How an actor goes on. One that is `new` starts with no memory, on the message `Restarted`. */
export type ResumedActor =
  | {
      readonly outcome: 'kept' | 'switched';
      readonly saved: SavedActor | null;
      /** Whether the snapshot cannot show that the actor's setup is the same. */
      readonly isUnchecked?: boolean;
    }
  | { readonly outcome: 'new' };

const NEW = { outcome: 'new' } as const;

export function resumeActor(
  saved: SavedActor | null,
  before: ActorTitle | Format1Title['actors'][number],
  actor: ActorSpec,
  fork: Fork,
): ResumedActor {
  const isCurrent = 'layout' in before;
  const fitted = isCurrent ? fit(saved, before, actor, fork) : fitFormat1(saved, before, actor);
  if (fitted === undefined) return NEW;
  if (fitted === null) return { outcome: 'kept', saved: null };

  const { checkpoint, foreign, turns } = fitted;
  const { solver, controller, via, settings = {} } = actor;
  if (foreign && !via) return NEW;
  if (turns.length > 0 || checkpoint === null) {
    // Turns that have to be taken again come out the same only with the same solver, settings and seed.
    const hasSameSettings = !isCurrent || before.settings === hashOfData(settings);
    const isSame = solver === before.solver && hasSameSettings && !fork.hasNewSeed;
    const isUnchecked = !isCurrent && !checkpoint && format1HashOf(actor) !== before.controller;
    return isSame ? { outcome: 'kept', saved: fitted, isUnchecked } : NEW;
  }
  if (fork.hasNewSeed) checkpoint.stream = null;
  const isKept = solver === before.solver && checkpoint.memory.solver in controller.solvers;
  if (!isKept) checkpoint.memory.solver = solver!;
  return { outcome: isKept ? 'kept' : 'switched', saved: fitted };
}

/** The saved actor in today's layout, or `undefined` if it is of another controller or setup. */
function fit(
  saved: SavedActor | null,
  before: ActorTitle,
  actor: ActorSpec,
  { name, hasSameInputs, keepsMeaning }: Fork,
): SavedActor | null | undefined {
  const { stateVersion = 1 } = actor.controller;
  const isOnlyLayout = hasSameInputs && (keepsMeaning || before.stateVersion !== stateVersion);
  if (!isOnlyLayout && hashOfData(actor.setup) !== before.setup) return undefined;
  if (before.stateVersion === stateVersion) {
    return hashOfData(layoutOf(actor)) === before.layout ? saved : undefined;
  }

  // The versions of two different controllers say nothing of each other.
  const isSameController = before.module === actor.replacedBy;
  if (!isSameController && !actor.hasUsualMigration) return undefined;
  const migrated = migrate(saved, before.stateVersion, actor);
  if (typeof migrated !== 'string') return migrated;
  if (!isSameController || !actor.controller.migrate) return undefined;
  throw new InputError(
    `${name} has ${actor.name} in state version ${before.stateVersion}, and the controller's ` +
      `\`stateVersion\` is ${stateVersion}. It cannot be migrated: ${migrated}`,
  );
}

/**
 * Where the hash of format 1 differs, that may be for another setup or only for another layout of it.
 * A model that keeps its setup in the field `setup` shows which.
 */
function fitFormat1(
  saved: SavedActor | null,
  before: Format1Title['actors'][number],
  actor: ActorSpec,
): SavedActor | null | undefined {
  const hasSameHash = format1HashOf(actor) === before.controller;
  const isNewer = (actor.controller.stateVersion ?? 1) > 1;
  if (hasSameHash && !isNewer) return saved;
  if (!isNewer && actor.replacedBy !== undefined) return undefined;
  if (!saved?.checkpoint) return hasSameHash || isNewer ? saved : undefined;

  const fitted = isNewer ? migrate(saved, 1, actor) : saved;
  if (typeof fitted === 'string') return undefined;
  const { memory } = fitted!.checkpoint!;
  const { setup } = (memory.model ?? {}) as { setup?: unknown };
  const hasSameSetup = setup === undefined ? isNewer : isDeepStrictEqual(setup, actor.setup);
  return hasSameSetup && !misfitOf(actor.controller, memory, actor.setup) ? fitted : undefined;
}

/** The migrated actor, or why there is none. */
function migrate(
  saved: SavedActor | null,
  fromVersion: number,
  { controller, setup }: ActorSpec,
): SavedActor | null | string {
  if (!saved?.checkpoint) return saved;
  if (fromVersion > (controller.stateVersion ?? 1)) return 'it needs the newer code.';
  if (!controller.migrate) return 'the controller has no `migrate` function.';
  try {
    const memory = migrateMemory(controller, saved.checkpoint.memory, { fromVersion, setup });
    const misfit = misfitOf(controller, memory, setup);
    return misfit ? `${misfit}.` : { ...saved, checkpoint: { ...saved.checkpoint, memory } };
  } catch (error) {
    return withUserFrames(error);
  }
}
