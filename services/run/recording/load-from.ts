import type { Catalog } from '../../scenario/catalog.ts';
import { loadScenario } from '../../scenario/load-scenario.ts';
import type { GivenModules, Overrides, Scenario, ScenarioSource } from '../../scenario/scenario.ts';
import type { Snapshot } from './snapshot.ts';

/**
 * Loads a scenario. If `file` is given, the run resumes from that snapshot, and keeps its seed and
 * replication unless the overrides set them.
 */
export async function loadFrom(
  catalog: Catalog,
  source: ScenarioSource,
  overrides: Overrides,
  file: string | undefined,
  given?: GivenModules,
): Promise<Scenario> {
  if (file === undefined) return loadScenario(catalog, source, overrides, given);
  const snapshot = await snapshotIn(file);
  const { seed, replication } = snapshot.title;
  const inherited = Object.entries({ seed, replication });
  return resumeFrom(
    await loadScenario(catalog, source, [...inherited, ...overrides], given),
    file,
    snapshot,
  );
}

export async function resumeFrom(
  scenario: Scenario,
  file: string,
  snapshot?: Snapshot,
): Promise<Scenario> {
  const { resume } = await import('./resume.ts');
  const resumed = await resume(scenario, snapshot ?? (await snapshotIn(file)), file);
  return { ...resumed, from: { ...resumed.from!, file } };
}

async function snapshotIn(file: string): Promise<Snapshot> {
  return (await import('./snapshot-file.ts')).readSnapshot(file);
}
