import type { PlantKind } from './plant-kind.ts';

/** What the package holds that a scenario may name. The entry points hand it down. */
export interface Catalog {
  /** The bundled kinds, by their names in `plant.kind`. Only the one in use is loaded. */
  readonly kinds: Readonly<Record<string, () => Promise<PlantKind>>>;
  /** Loads what a user's module gets when it imports `twinyard`. */
  loadEntryPoint(this: void): Promise<object>;
}

export function isBundled({ kinds }: Catalog, name: string): boolean {
  return Object.hasOwn(kinds, name);
}

/** The bundled kind of this name, if there is one. */
export async function bundledKind(catalog: Catalog, name: string): Promise<PlantKind | undefined> {
  return isBundled(catalog, name) ? catalog.kinds[name]!() : undefined;
}
