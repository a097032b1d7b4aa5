/** A loaded scenario, and what it is loaded from. */
import type { Invariants } from '../../plant/kernel/invariants.ts';
import type { Resumption, Twin } from '../runtime/twin.ts';
import type { Catalog } from './catalog.ts';
import type { ScenarioDocument } from './document.ts';
import type { Expectation } from './expectations.ts';
import type { MesKeys } from './mes-keys.ts';
import type { ModelInputs } from './model-inputs.ts';
import type { Overlays } from './overlays.ts';
import type { PlantKind } from './plant-kind.ts';
import type { Timeline } from './timeline.ts';
import type { ViaKeys } from './via.ts';

/** A scenario's file or folder, the name of an example, or the scenario itself. */
export type ScenarioSource = string | Readonly<Record<string, unknown>>;

/** Values that replace the scenario's, by dotted path, in order. */
export type Overrides = readonly (readonly [path: string, value: unknown])[];

/** What a program gives as objects, in place of the modules that a scenario would name. */
export interface GivenModules {
  readonly twin?: unknown;
  /** A controller or a solver, by role. */
  readonly controllers?: Readonly<Record<string, unknown>> | undefined;
  /** Further invariants. Even an empty set has the run check the plant's own. */
  readonly invariants?: Invariants<never> | undefined;
  /** Whether to keep what databases answer, for a scenario that will be packed. */
  readonly recordsDatabases?: boolean;
}

/** A scenario whose keys are sound and whose modules are loaded. Its data has yet to be read. */
export interface Blueprint {
  readonly catalog: Catalog;
  readonly document: ScenarioDocument;
  readonly kindName: string;
  readonly kind: PlantKind;
  /** The checked keys of the section `plant`. */
  readonly plantKeys: unknown;
  readonly seed: number;
  readonly replication: number;
  /** Reads the data and builds the plant, with the modules as they have been loaded. */
  withSeed(this: void, seed: number, replication?: number): Promise<Scenario>;
}

/** A scenario that has passed every check, with its inputs read. */
export interface Scenario extends Blueprint {
  readonly twin: Twin;
  readonly untilMicros: number | undefined;
  readonly expectations: readonly Expectation[];
  readonly overlays: Overlays;
  readonly timeline: Timeline;
  /** Where the real plant and the MES are. Only commands that go live use them; `twin` is simulated. */
  readonly endpoint: ViaKeys | undefined;
  readonly mes: MesKeys;
  readonly facts: readonly string[];
  readonly warnings: readonly string[];
  /** Returns all that the plant and its actors were built from, by which a snapshot knows its model. */
  inputs(this: void): ModelInputs;
  /** The state to go on from, if that is a snapshot's. The run changes it, so it serves only one. */
  readonly from?: Resumption & { readonly file?: string | undefined };
  /** Returns the twin with no other demand than these items. */
  twinWithOnly(ids: readonly string[]): Twin;
}
