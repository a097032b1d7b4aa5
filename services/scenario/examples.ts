import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../system/package-root.ts';

const EXAMPLES = join(PACKAGE_ROOT, 'examples');

/** The name of the scenario's file within a folder, for when only the folder is given. */
export const SCENARIO_FILE = 'scenario.yaml';

export function exampleNames(): string[] {
  return readdirSync(EXAMPLES).filter((name) => existsSync(join(EXAMPLES, name, SCENARIO_FILE)));
}

export function exampleFolder(name: string): string | undefined {
  return exampleNames().includes(name) ? join(EXAMPLES, name) : undefined;
}
