/** A scenario's data, made to work from another folder than its own. */
import { relative, resolve, sep } from 'node:path';
import type { KeyPath } from '../tables/input-document.ts';
import { jsonWithoutPasswords } from '../text/secrets.ts';
import type { ScenarioDocument } from './document.ts';

type Mapping = Record<string, unknown>;

/**
 * Returns a copy of a scenario's data with these paths in place of its own. Passwords and tokens
 * are removed, and must come from the environment.
 */
export function withPaths(
  data: unknown,
  paths: Iterable<readonly [key: KeyPath, path: string]>,
): Mapping {
  const json = jsonWithoutPasswords(data)
    .replaceAll('//***@', '//')
    .replaceAll(':***@', '@')
    .replace(/\b(password\d?|pwd)=\*\*\*&?/gi, '');
  const copy = JSON.parse(json) as Mapping;
  for (const [key, path] of paths) {
    // Text may be short for a section, as `invariants: FILE` is for `{ module: FILE }`.
    let section: Mapping | undefined = copy;
    for (const name of key) {
      if (typeof section?.[name] === 'string') [section[name], section] = [path, undefined];
      else section = section?.[name] as Mapping | undefined;
    }
    if (section) section.file = path;
  }
  return copy;
}

/** Returns a scenario's data with its paths relative to `folder`, to be saved in a file there. */
export function dataSeenFrom(folder: string, { data, paths }: ScenarioDocument): Mapping {
  return withPaths(
    data,
    [...paths.values()].map(([key, path]) => [key, pathFrom(resolve(folder), path)] as const),
  );
}

/** Returns `path` relative to `folder`, with forward slashes, which work on every system. */
export function pathFrom(folder: string, path: string): string {
  return relative(folder, path).replaceAll(sep, '/') || '.';
}
