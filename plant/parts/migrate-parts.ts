/**
 * Opening older snapshots of an assembled plant. Each part's state carries its own version, so a
 * part can change its layout without a new `stateVersion` for every plant that uses it.
 */
import type { Message } from '../../proto/message.ts';
import type { PlantMigration, PlantTypes } from '../kernel/define-plant.ts';
import { allParts, createFields, type AnyPart, type Fitting } from './fitting.ts';
import { isPartEvent, type FlatPlant } from './routing.ts';

type Migration = PlantMigration<PlantTypes>;

interface MigratingPlant {
  migrate?(saved: unknown, migration: Migration, newParts?: object): unknown;
}

export function mergeMigrations(
  fittings: readonly Fitting[],
  own: FlatPlant & MigratingPlant,
): Partial<FlatPlant> {
  const migrateParts: FlatPlant['migrateParts'] = (state, migration) => {
    own.migrateParts?.(state, migration);
    const lacking = fittings.find(({ field }) => !(field in (state as object)));
    if (lacking) {
      throw new Error(
        `it lacks the part \`${lacking.field}\`. Raise the plant's \`stateVersion\`, and add the part in its \`migrate\`.`,
      );
    }
    for (const [fitting, part] of allParts(fittings, state)) migratePart(fitting, part, migration);
  };
  if (!own.migrate) return { migrateParts };
  return {
    migrateParts,
    migrate(saved, migration) {
      const newParts = createFields(fittings, migration.config);
      for (const [{ definition }, part] of allParts(fittings, newParts)) {
        definition.restartStatistics?.(part, migration.nowMicros);
      }
      return own.migrate!(saved, withoutPartEvents(fittings, migration), newParts);
    },
  };
}

/** The plant's own `migrate` sees only the plant's own events. */
function withoutPartEvents(fittings: readonly Fitting[], migration: Migration): Migration {
  return {
    ...migration,
    replaceEvents: (replace) =>
      migration.replaceEvents((event: Message, handle) =>
        isPartEvent(fittings, event) ? event : replace(event as never, handle),
      ),
  };
}

function migratePart(
  fitting: Fitting,
  part: AnyPart,
  { nowMicros, replaceEvents }: Omit<Migration, 'fromVersion'>,
): void {
  const { definition } = fitting;
  const { stateVersion = 1 } = definition;
  const { name, stateVersion: fromVersion } = part.identity;
  if (fromVersion === stateVersion) return;

  const versions = `its part \`${name}\` has state version ${fromVersion}, and the part's \`stateVersion\` is ${stateVersion}.`;
  if (fromVersion > stateVersion) throw new Error(`${versions} It needs the newer code.`);
  if (!definition.migrate) throw new Error(`${versions} Give the part a \`migrate\` function.`);
  definition.migrate(part, {
    fromVersion,
    nowMicros,
    replaceEvents: (replace) =>
      replaceEvents((each: Message) =>
        isPartEvent([fitting], each) && each.part === part
          ? { ...each, event: replace(each.event as never) }
          : each,
      ),
  });
  part.identity.stateVersion = stateVersion;
}
