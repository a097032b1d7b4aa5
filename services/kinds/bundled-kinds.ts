/** The list of the bundled kinds. Only the entry points import it, and they hand it down. */
import type { MachineAdapters } from '../mes/machine-adapter.ts';
import type { Catalog } from '../scenario/catalog.ts';
import { kindOf, type PlantKind } from '../scenario/plant-kind.ts';
import type { SketchEditors } from '../web/sketch-editor.ts';

const KINDS: Catalog['kinds'] = {
  hub: loadedOnce(async () => (await import('./hub/hub-twin.ts')).hubTwin),
  factory: loadedOnce(async () => (await import('./factory/factory-twin.ts')).factoryTwin),
  terminal: loadedOnce(async () => (await import('./terminal/terminal-twin.ts')).terminalTwin),
  flow: loadedOnce(async () => (await import('./flow/flow-twin.ts')).flowTwin),
};

/** The kinds whose machines can be real ones behind OPC UA. */
export const MACHINE_ADAPTERS: MachineAdapters = {
  factory: async () => (await import('./factory/machines/adapter.ts')).factoryMachines,
};

/** The kinds that can be drawn in the viewer's Design tab. */
export const SKETCH_EDITORS: SketchEditors = {
  terminal: async () => (await import('./terminal/sketch-editor.ts')).terminalEditor,
};

export function catalogWith(loadEntryPoint: Catalog['loadEntryPoint']): Catalog {
  return { kinds: KINDS, loadEntryPoint };
}

function loadedOnce(loadTwin: () => Promise<unknown>): () => Promise<PlantKind> {
  let kind: Promise<PlantKind> | undefined;
  return () => (kind ??= loadTwin().then(kindOf));
}
