import { Console } from 'node:console';
import { parseAssignment } from '../scenario/document.ts';
import { loadScenario, type Scenario } from '../scenario/load-scenario.ts';

export interface ScenarioFlags {
  readonly set?: readonly string[];
  readonly json?: boolean;
}

export interface RunFlags extends ScenarioFlags {
  readonly seed?: string;
  readonly until?: string;
  readonly out?: string;
  readonly strict?: boolean;
}

/** Loads the scenario as the flags change it, and prints its warnings. */
export async function loadWithFlags(source: string, flags: RunFlags): Promise<Scenario> {
  // What a user's controller logs must not get into the JSON.
  if (flags.json) globalThis.console = new Console(process.stderr);

  const shorthands = (['seed', 'until'] as const).flatMap((key) =>
    flags[key] === undefined ? [] : `${key}=${flags[key]}`,
  );
  const assignments = [...(flags.set ?? []), ...shorthands];
  const scenario = await loadScenario(source, assignments.map(parseAssignment));
  for (const warning of scenario.warnings) process.stderr.write(`warning: ${warning}\n`);
  return scenario;
}
