/** Saving a run between two instants, together with what it was a run of. */
import { ownFieldsOf } from '../../../controllers/core/extend-controller.ts';
import { stateName, statesOf } from '../../../controllers/core/outline.ts';
import { toSeconds } from '../../../proto/time.ts';
import type { Run } from '../../runtime/run.ts';
import type { ActorSpec, RunState, Twin } from '../../runtime/twin.ts';
import { hashOfData, type ModelInputs } from '../../scenario/model-inputs.ts';
import type { Scenario } from '../../scenario/scenario.ts';

/** What a snapshot says of one actor. */
export interface ActorTitle {
  readonly name: string;
  readonly solver: string;
  /** The controller's `stateVersion`. */
  readonly stateVersion: number;
  /** The file of the controller, where the scenario has put one in place of the twin's own. */
  readonly module?: string | undefined;
  /** A hash of the chart's states and the model's fields, by which another controller is noticed. */
  readonly layout: string;
  /** Hashes of the actor's setup, and of the values of its controller's `settings`. */
  readonly setup: string;
  readonly settings: string;
}

/** What all format versions say of a run. */
interface RunTitle {
  readonly kind: string;
  readonly seed: number;
  readonly replication: number;
  readonly timeSeconds: number;
}

/** What a snapshot of the present format version says of its run. */
interface CurrentTitle extends RunTitle {
  readonly inputs: ModelInputs;
  /** A hash of the built configuration, by which other spellings of the same inputs are recognised. */
  readonly config: string;
  readonly warmupMicros: number;
  /** The plant's `stateVersion`. */
  readonly stateVersion: number;
  readonly actors: readonly ActorTitle[];
}

/** What a snapshot of format version 1 says of its run. format-1.ts explains its hashes. */
export interface Format1Title extends RunTitle {
  readonly model: string;
  readonly actors: readonly {
    readonly name: string;
    readonly solver: string;
    readonly controller: string;
  }[];
}

export type SnapshotTitle = CurrentTitle | Format1Title;

export interface Snapshot {
  readonly title: SnapshotTitle;
  readonly state: RunState;
}

/** The snapshot holds the live state, not a copy. Serialise it before the run takes another step. */
export function takeSnapshot(scenario: Scenario, run: Run): Snapshot {
  const { kindName, seed, replication, twin } = scenario;
  const title: CurrentTitle = {
    kind: kindName,
    seed,
    replication,
    timeSeconds: toSeconds(run.nowMicros),
    inputs: scenario.inputs(),
    config: configHashOf(twin),
    warmupMicros: twin.warmupMicros ?? 0,
    stateVersion: twin.plant.stateVersion ?? 1,
    actors: twin.actors.map((actor) => ({
      name: actor.name,
      solver: actor.solver!,
      stateVersion: actor.controller.stateVersion ?? 1,
      module: actor.replacedBy,
      layout: hashOfData(layoutOf(actor)),
      setup: hashOfData(actor.setup),
      settings: hashOfData(actor.settings ?? {}),
    })),
  };
  return { title, state: run.persist() };
}

export function configHashOf({ config }: Twin): string {
  return hashOfData(config);
}

/** The names of the states of an actor's chart, of the fields of its model, and of an extension's own. */
export function layoutOf({
  controller,
  setup,
}: ActorSpec): [states: string[], fields: string[], ownFields: string[]] {
  const states = statesOf(controller.chart).map(stateName);
  const model = controller.model(setup);
  return [states.sort(), Object.keys(model ?? {}).sort(), ownFieldsOf(model)];
}
