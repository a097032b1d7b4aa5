import type { PlantKind } from './plant-kind.ts';

/** Every kind of plant, by its name in a scenario. Only the one in use is loaded. */
export const KINDS: Readonly<Record<string, () => Promise<PlantKind>>> = {
  hub: async () => (await import('./hub/hub-kind.ts')).hubKind,
  factory: async () => (await import('./factory/factory-kind.ts')).factoryKind,
  terminal: async () => (await import('./terminal/terminal-kind.ts')).terminalKind,
  flow: async () => (await import('./flow/flow-kind.ts')).flowKind,
};
