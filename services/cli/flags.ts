import { setFlagsFromString } from 'node:v8';
import { loadFrom } from '../run/recording/load-from.ts';
import {
  overridesOf,
  prepareProcess,
  type ScenarioFlags,
  type ShorthandFlags,
} from '../scenario/scenario-flags.ts';
import type { GivenModules, Scenario } from '../scenario/scenario.ts';
import { warn } from '../text/console.ts';
import { CATALOG } from './catalog.ts';

export interface RunFlags extends ScenarioFlags, ShorthandFlags {
  readonly out?: string;
  readonly strict?: boolean;
  readonly snapshot?: string;
  readonly from?: string;
  readonly junit?: string;
  readonly speed?: string;
}

/**
 * V8 would let the heap grow to four times what is in use before it collects. Saving that memory
 * costs a tenth of the speed, so commands that make many runs do without.
 */
export function saveMemory(): void {
  setFlagsFromString('--heap-growing-percent=50');
}

/** Loads the scenario as the flags change it, and prints its warnings. */
export async function loadWithFlags(
  source: string,
  flags: RunFlags,
  given?: GivenModules,
): Promise<Scenario> {
  prepareProcess(flags);
  const scenario = await loadFrom(CATALOG, source, overridesOf(flags), flags.from, given);
  warn(scenario.warnings);
  return scenario;
}
