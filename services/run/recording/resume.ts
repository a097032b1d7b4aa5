/** Going on from a snapshot: as the run was, or as a what-if. */
import { isDeepStrictEqual } from 'node:util';
import { initialStateOf } from '../../runtime/kpis.ts';
import type { Twin } from '../../runtime/twin.ts';
import { isBundled } from '../../scenario/catalog.ts';
import { differencesOf } from '../../scenario/model-inputs.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { InputError } from '../../text/errors.ts';
import { formatClock, formatNames } from '../../text/format.ts';
import { hasFormat1Hash } from './format-1.ts';
import { plantStateIn } from './migrate-plant.ts';
import { resumeActor } from './resume-actor.ts';
import { configHashOf, type Snapshot, type SnapshotTitle } from './snapshot.ts';

/**
 * The scenario may have other solvers, controllers, faults and seed. Its plant must be the same,
 * which a caller that has seen so before may skip with `isKnownToFit`.
 */
export async function resume(
  scenario: Scenario,
  snapshot: Snapshot,
  name: string,
  isKnownToFit = false,
): Promise<Scenario> {
  const { title, state } = snapshot;
  if (title.kind !== scenario.kindName) {
    throw new InputError(
      `${name} is of the kind ${title.kind}, and the scenario of ${scenario.kindName}.`,
    );
  }
  const original = await withSeedOf(title, scenario);
  const { twin, facts } = original;
  const differences =
    'inputs' in title ? differencesOf(title.inputs, original.inputs()) : undefined;
  const hasSameInputs = differences?.length === 0;
  if (!isKnownToFit && !isOfModel(snapshot, twin, hasSameInputs, name)) {
    const cause = differences?.length
      ? listed(differences.toSorted((a, b) => Number(isSetting(a)) - Number(isSetting(b))))
      : "the plant, its data or the warm-up differ from the scenario's";
    throw new InputError(
      `${name} is of another model: ${cause}. A fork may change solvers, controllers, faults and the seed.`,
    );
  }
  const { nowMicros } = state.kernel;
  if ((scenario.untilMicros ?? Infinity) < nowMicros) {
    throw new InputError(`${name} is of ${formatClock(nowMicros)}, which is after \`until\`.`);
  }
  const plantState = plantStateIn(snapshot, twin, name);

  const hasNewSeed = original !== scenario;
  // The bundled kinds promise that the same inputs keep their meaning. A user's code may have changed it.
  const keepsMeaning = isBundled(scenario.catalog, title.kind);
  const actors = { kept: [] as string[], switched: [] as string[], new: [] as string[] };
  const unchecked: string[] = [];
  twin.actors.forEach((actor, index) => {
    const fork = { name, hasSameInputs, keepsMeaning, hasNewSeed };
    const resumed = resumeActor(state.actors[index] ?? null, title.actors[index]!, actor, fork);
    actors[resumed.outcome].push(actor.name);
    if (resumed.outcome !== 'new' && resumed.isUnchecked) unchecked.push(actor.name);
    state.actors[index] = resumed.outcome === 'new' ? null : resumed.saved;
  });

  const changes = [
    ...(scenario.seed === title.seed ? [] : [`the seed was ${title.seed}`]),
    ...(actors.switched.length > 0 ? [`another solver for ${formatNames(actors.switched)}`] : []),
  ];
  const restarted = `The controller or its settings differ from those in ${name}, so these begin with no memory, on the message Restarted: ${formatNames(actors.new)}.`;
  return {
    ...scenario,
    twin: { ...twin, config: scenario.twin.config },
    from: { state, newActors: actors.new, hasNewSeed },
    facts: [
      // What differs by seed, such as a generated demand, is true of neither seed's run. The last names the seed.
      ...scenario.facts.filter((fact) => facts.includes(fact) || fact === scenario.facts.at(-1)),
      [`From ${name} at ${formatClock(nowMicros)}`, ...changes].join('; '),
    ],
    warnings: [
      ...scenario.warnings,
      ...(isKnownToFit ? [] : layoutWarnings(twin, plantState, name)),
      ...(isKnownToFit || keepsMeaning ? [] : configWarnings(twin, title, name)),
      ...(unchecked.length > 0
        ? [
            `${name} is of format 1, and does not show whether these had the settings that they have now: ${formatNames(unchecked)}.`,
          ]
        : []),
      ...(actors.new.length > 0 ? [restarted] : []),
    ],
  };
}

/** Whether the scenario could go on from the snapshot, which may be migrated on the way. */
export async function fitsModel(
  scenario: Scenario,
  snapshot: Snapshot,
  name: string,
): Promise<boolean> {
  const { title } = snapshot;
  const { twin, inputs } = await withSeedOf(title, scenario);
  const hasSameInputs = 'inputs' in title && differencesOf(title.inputs, inputs()).length === 0;
  return isOfModel(snapshot, twin, hasSameInputs, name);
}

async function withSeedOf(
  { seed, replication }: SnapshotTitle,
  scenario: Scenario,
): Promise<Scenario> {
  const isAlike = seed === scenario.seed && replication === scenario.replication;
  return isAlike ? scenario : scenario.withSeed(seed, replication);
}

/**
 * The same inputs are the same model, whatever the code makes of them. Inputs that differ may still
 * mean the same, as `2min` and `120` do, or a table and its copy in a workbook. That shows in the
 * configuration: by its hash, or by the copy that a state keeps in its field `config`.
 */
function isOfModel(snapshot: Snapshot, twin: Twin, hasSameInputs: boolean, name: string): boolean {
  const { title, state } = snapshot;
  const namesOf = (actors: readonly { name: string }[]): string[] =>
    actors.map((each) => each.name);
  if (!isDeepStrictEqual(namesOf(twin.actors), namesOf(title.actors))) return false;
  if (hasSameInputs) return true;

  const configIn = (plant: unknown): unknown => (plant as { config?: unknown } | null)?.config;
  const saved = configIn(state.kernel.plant);
  if ('inputs' in title) {
    if (title.warmupMicros !== (twin.warmupMicros ?? 0)) return false;
    if (title.config === configHashOf(twin)) return true;
  } else {
    if (hasFormat1Hash(title, twin) || (saved && hasFormat1Hash(title, twin, saved))) return true;
    // The saved copy must be the original one, and the warm-up the same.
    if (!hasFormat1Hash(title, { ...twin, config: saved })) return false;
  }
  return (
    saved !== undefined &&
    isDeepStrictEqual(configIn(plantStateIn(snapshot, twin, name)), twin.config)
  );
}

/** The saved state holds what the earlier code built, and only a migration could change that. */
function configWarnings(twin: Twin, title: SnapshotTitle, name: string): string[] {
  const isMigrated = !('inputs' in title) || title.stateVersion !== (twin.plant.stateVersion ?? 1);
  if (isMigrated || title.config === configHashOf(twin)) return [];
  return [
    `The twin now builds another configuration from the same inputs than when ${name} was taken. ` +
      'The run goes on from the saved state, which may hold the earlier one.',
  ];
}

/** A plant whose state has gained a field would otherwise go on with `undefined` in it. */
function layoutWarnings(twin: Twin, saved: unknown, name: string): string[] {
  const missing = missingFields(initialStateOf(twin), saved);
  if (missing.length === 0) return [];
  return [
    `The plant's state in ${name} lacks what a new one has: ${formatNames(missing)}. ` +
      'Raise the `stateVersion` of the plant or the part, and add that in its `migrate`.',
  ];
}

/** The fields of a new state that the saved one lacks: the plant's own, and those of its parts. */
function missingFields(fresh: unknown, saved: unknown): string[] {
  return Object.entries(fresh ?? {}).flatMap(([field, value]: [string, unknown]) => {
    if (!Object.hasOwn(saved ?? {}, field)) return field;
    const [part, savedPart] = [value, (saved as Record<string, unknown>)[field]].map(firstIfMap);
    if (!savedPart || !Object.hasOwn(part ?? {}, 'identity')) return [];
    return missingFields(part, savedPart).map((inner) => `${field}.${inner}`);
  });
}

function firstIfMap(value: unknown): unknown {
  return value instanceof Map ? value.values().next().value : value;
}

function isSetting(difference: string): boolean {
  return /(^| )controllers\./.test(difference);
}

function listed(differences: readonly string[]): string {
  const more = differences.length > 3 ? `, and ${differences.length - 3} more` : '';
  return differences.slice(0, 3).join(', ') + more;
}
