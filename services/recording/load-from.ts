import {
  loadScenario,
  type Overrides,
  type Parts,
  type Scenario,
  type ScenarioSource,
} from '../scenario/load-scenario.ts';

/** With a file, the run goes on from that snapshot, and keeps its seed unless one is set. */
export async function loadFrom(
  source: ScenarioSource,
  overrides: Overrides,
  file: string | undefined,
  parts?: Parts,
): Promise<Scenario> {
  if (file === undefined) return loadScenario(source, overrides, parts);
  const [{ readSnapshot }, { resume }] = await Promise.all([
    import('./snapshot-file.ts'),
    import('./snapshot.ts'),
  ]);
  const snapshot = readSnapshot(file);
  const scenario = await loadScenario(source, [['seed', snapshot.title.seed], ...overrides], parts);
  const resumed = await resume(scenario, snapshot, file);
  return { ...resumed, from: { ...resumed.from!, file } };
}
