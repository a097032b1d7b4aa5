/**
 * The whole state of a plant that has no census, as `serve` keeps it beside its job orders. Unlike
 * a census, it serves only the same model, and only from the moment at which it was saved.
 */
import type { PlantTypes } from '../../plant/kernel/define-plant.ts';
import type { KernelState } from '../../plant/kernel/kernel.ts';
import { decodePlainData, encodePlainData } from '../codec/plain-data.ts';
import { differencesOf, type ModelInputs } from '../scenario/model-inputs.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { migratePlant } from './recording/migrate-plant.ts';
import { configHashOf } from './recording/snapshot.ts';

interface SavedPlant {
  readonly inputs: ModelInputs;
  /** A hash of the configuration. */
  readonly config: string;
  readonly stateVersion: number;
  readonly kernel: KernelState<PlantTypes>;
}

/** A plant is saved with every change of a job, so its configuration is hashed only once. */
const configHashes = new WeakMap<object, string>();

export function encodeSavedPlant(scenario: Scenario, kernel: KernelState<PlantTypes>): Buffer {
  const { stateVersion = 1 } = scenario.twin.plant;
  const saved: SavedPlant = {
    inputs: scenario.inputs(),
    config: configOf(scenario),
    stateVersion,
    kernel,
  };
  return encodePlainData(saved, 'plant');
}

/**
 * Restores a saved plant's state. Throws if it was saved by another model, or cannot be migrated.
 */
export function decodeSavedPlant(scenario: Scenario, bytes: Uint8Array): KernelState<PlantTypes> {
  const { inputs, config, stateVersion, kernel } = decodePlainData(bytes) as Partial<SavedPlant>;
  if (!inputs || !kernel) throw new Error('it was saved as a census, which the twin no longer has');
  const differences = differencesOf(inputs, scenario.inputs());
  if (differences.length > 0) throw new Error(differences.join(', '));
  if (stateVersion === (scenario.twin.plant.stateVersion ?? 1) && config !== configOf(scenario)) {
    throw new Error(
      'the twin now builds another configuration, and its `stateVersion` is the same',
    );
  }
  migratePlant(kernel, stateVersion!, scenario.twin, 'it');
  return kernel;
}

function configOf({ twin }: Scenario): string {
  if (!configHashes.has(twin)) configHashes.set(twin, configHashOf(twin));
  return configHashes.get(twin)!;
}
