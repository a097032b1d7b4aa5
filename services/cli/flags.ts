import { Console } from 'node:console';
import { setFlagsFromString } from 'node:v8';
import { loadFrom } from '../recording/load-from.ts';
import { parseAssignment } from '../scenario/document.ts';
import type { Overrides, Parts, Scenario } from '../scenario/load-scenario.ts';
import { warn } from './terminal.ts';

export interface ScenarioFlags {
  readonly set?: readonly string[];
  readonly overlay?: readonly string[];
  readonly json?: boolean;
}

export interface RunFlags extends ScenarioFlags {
  readonly seed?: string;
  readonly replication?: string;
  readonly until?: string;
  readonly warmup?: string;
  readonly out?: string;
  readonly strict?: boolean;
  readonly snapshot?: string;
  readonly from?: string;
  readonly junit?: string;
  readonly speed?: string;
}

/** Before any of a user's code or data is loaded. */
export function prepareProcess(flags: ScenarioFlags): void {
  // What a user's controller logs must not get into the JSON.
  if (flags.json) globalThis.console = new Console(process.stderr);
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
  parts?: Parts,
): Promise<Scenario> {
  prepareProcess(flags);
  const scenario = await loadFrom(source, overridesOf(flags), flags.from, parts);
  warn(scenario.warnings);
  return scenario;
}

export function overridesOf(flags: RunFlags): Overrides {
  const shorthands = (['seed', 'replication', 'until', 'warmup'] as const).flatMap((key) =>
    flags[key] === undefined ? [] : `${key}=${flags[key]}`,
  );
  const overrides = [...(flags.set ?? []), ...shorthands].map(parseAssignment);
  return flags.overlay ? [...overrides, ['apply', flags.overlay]] : overrides;
}
