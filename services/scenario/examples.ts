import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../system/package-root.ts';

const EXAMPLES = join(PACKAGE_ROOT, 'examples');

/** What a scenario is called when only its folder is named. */
export const SCENARIO_FILE = 'scenario.yaml';

export function exampleNames(): string[] {
  return readdirSync(EXAMPLES).filter((name) => existsSync(join(EXAMPLES, name, SCENARIO_FILE)));
}

export function exampleFolder(name: string): string | undefined {
  return exampleNames().includes(name) ? join(EXAMPLES, name) : undefined;
}
