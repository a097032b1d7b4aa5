/** The flags of every command that takes a scenario. */
import { Console } from 'node:console';
import { parseAssignment } from './document.ts';
import type { Overrides } from './scenario.ts';

export interface ScenarioFlags {
  readonly set?: readonly string[];
  readonly overlay?: readonly string[];
  readonly json?: boolean;
}

/** The flags that are short for `--set` of the key of the same name. */
const SHORTHANDS = ['seed', 'replication', 'until', 'warmup'] as const;

export type ShorthandFlags = { readonly [Name in (typeof SHORTHANDS)[number]]?: string };

/** Before any of a user's code or data is loaded. */
export function prepareProcess(flags: ScenarioFlags): void {
  // What a user's controller logs must not get into the JSON.
  if (flags.json) globalThis.console = new Console(process.stderr);
}

export function overridesOf(flags: ScenarioFlags & ShorthandFlags): Overrides {
  const shorthands = SHORTHANDS.flatMap((key) =>
    flags[key] === undefined ? [] : `${key}=${flags[key]}`,
  );
  const overrides = [...(flags.set ?? []), ...shorthands].map(parseAssignment);
  return flags.overlay ? [...overrides, ['apply', flags.overlay]] : overrides;
}
