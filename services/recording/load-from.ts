import {
  loadScenario,
  type Overrides,
  type Parts,
  type Scenario,
  type ScenarioSource,
} from '../scenario/load-scenario.ts';
import type { Snapshot } from './snapshot.ts';

/** With a file, the run goes on from that snapshot, and keeps its seed unless one is set. */
export async function loadFrom(
  source: ScenarioSource,
  overrides: Overrides,
  file: string | undefined,
  parts?: Parts,
): Promise<Scenario> {
  if (file === undefined) return loadScenario(source, overrides, parts);
  const snapshot = await snapshotIn(file);
  const { seed, replication } = snapshot.title;
  const inherited = Object.entries({ seed, replication });
  return resumeFrom(
    await loadScenario(source, [...inherited, ...overrides], parts),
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
