/** Saving a run between two instants, and going on from there: as it was, or as a what-if. */
import { createHash } from 'node:crypto';
import { stateName, statesOf } from '../../controllers/core/outline.ts';
import { toSeconds } from '../../proto/time.ts';
import { InputError } from '../errors.ts';
import { formatClock, formatNames } from '../format.ts';
import type { SavedActor } from '../links/link.ts';
import { flatten } from '../runtime/plain-data.ts';
import type { Run } from '../runtime/run.ts';
import type { ActorSpec, RunState, Twin } from '../runtime/twin.ts';
import type { Scenario } from '../scenario/load-scenario.ts';

/** What the run was of. */
export interface SnapshotTitle {
  readonly kind: string;
  readonly seed: number;
  readonly replication: number;
  readonly timeSeconds: number;
  /** A hash of all that the plant was built from. */
  readonly model: string;
  readonly actors: readonly {
    readonly name: string;
    /** A hash of its setup, its chart's states and its model's keys. */
    readonly controller: string;
    readonly solver: string;
  }[];
}

export interface Snapshot {
  readonly title: SnapshotTitle;
  readonly state: RunState;
}

/** Its state is the run's own, and no copy. */
export function takeSnapshot({ kindName, seed, replication, twin }: Scenario, run: Run): Snapshot {
  const actors = twin.actors.map((actor) => ({
    name: actor.name,
    controller: shapeOf(actor),
    solver: actor.solver!,
  }));
  const title = {
    kind: kindName,
    seed,
    replication,
    timeSeconds: toSeconds(run.nowMicros),
    model: modelOf(twin),
    actors,
  };
  return { title, state: run.persist() };
}

/** The scenario may have other solvers, controllers, faults and seed. Its plant must be the same. */
export async function resume(
  scenario: Scenario,
  { title, state }: Snapshot,
  name: string,
  isKnownToFit = false,
): Promise<Scenario> {
  const hasNewSeed = scenario.seed !== title.seed || scenario.replication !== title.replication;
  if (title.kind !== scenario.kindName) {
    throw new InputError(
      `${name} is of the kind ${title.kind}, and the scenario of ${scenario.kindName}.`,
    );
  }
  const { twin, facts } = hasNewSeed
    ? await scenario.withSeed(title.seed, title.replication)
    : scenario;
  if (!isKnownToFit && !isOfModel(twin, title)) {
    throw new InputError(
      `${name} is of another model: the plant, its data or the warm-up differ from the scenario's. ` +
        'A fork may change solvers, controllers, faults and the seed.',
    );
  }
  const { nowMicros } = state.kernel;
  if ((scenario.untilMicros ?? Infinity) < nowMicros) {
    throw new InputError(`${name} is of ${formatClock(nowMicros)}, which is after \`until\`.`);
  }

  const newActors: string[] = [];
  const switched: string[] = [];
  twin.actors.forEach((actor, index) => {
    const before = title.actors[index]!;
    const outcome =
      shapeOf(actor) === before.controller
        ? adapt(state.actors[index], actor, before.solver, hasNewSeed)
        : 'new';
    if (outcome === 'switched') switched.push(actor.name);
    if (outcome !== 'new') return;
    newActors.push(actor.name);
    state.actors[index] = null;
  });

  const changes = [
    ...(scenario.seed === title.seed ? [] : [`the seed was ${title.seed}`]),
    ...(switched.length > 0 ? [`another solver for ${formatNames(switched)}`] : []),
  ];
  const restarted = `The controller or its settings differ from those in ${name}, so these begin with no memory, on the message Restarted: ${formatNames(newActors)}.`;
  return {
    ...scenario,
    twin: { ...twin, config: scenario.twin.config },
    from: { state, newActors, hasNewSeed },
    facts: [
      // What differs by seed, such as a generated demand, is true of neither seed's run. The last names the seed.
      ...scenario.facts.filter((fact) => facts.includes(fact) || fact === scenario.facts.at(-1)),
      [`From ${name} at ${formatClock(nowMicros)}`, ...changes].join('; '),
    ],
    warnings: [...scenario.warnings, ...(newActors.length > 0 ? [restarted] : [])],
  };
}

/** The twin must be of the snapshot's seed. */
export function isOfModel(twin: Twin, title: SnapshotTitle): boolean {
  const namesOf = (actors: readonly { name: string }[]): string =>
    actors.map((actor) => actor.name).join('\0');
  return modelOf(twin) === title.model && namesOf(twin.actors) === namesOf(title.actors);
}

/** Turns that have to be taken again come out the same only with the same solver and seed. */
function adapt(
  saved: SavedActor | null | undefined,
  { solver, controller, via }: ActorSpec,
  solverBefore: string,
  hasNewSeed: boolean,
): 'kept' | 'switched' | 'new' {
  if (!saved) return 'kept';
  const { checkpoint, foreign, turns } = saved;
  if (foreign && !via) return 'new';
  if (turns.length > 0 || checkpoint === null) {
    return solver === solverBefore && !hasNewSeed ? 'kept' : 'new';
  }
  if (hasNewSeed) checkpoint.stream = null;
  if (solver === solverBefore && checkpoint.memory.solver in controller.solvers) return 'kept';
  checkpoint.memory.solver = solver!;
  return 'switched';
}

function modelOf({ config, warmupMicros }: Twin): string {
  return hashOf([config, warmupMicros]);
}

function shapeOf({ controller, setup }: ActorSpec): string {
  const states = statesOf(controller.chart).map(stateName).sort();
  return hashOf([setup, states, Object.keys(controller.model(setup) ?? {}).sort()]);
}

function hashOf(data: unknown): string {
  const hash = createHash('sha256');
  let text = '';
  for (const node of flatten([data], 'config')) {
    text += JSON.stringify(node);
    if (text.length < 2 ** 16) continue;
    hash.update(text);
    text = '';
  }
  return hash.update(text).digest('hex');
}
