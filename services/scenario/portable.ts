/** A scenario's data, made to work from another folder than its own. */
import { relative, sep } from 'node:path';
import { jsonWithoutPasswords } from '../secrets.ts';
import type { KeyPath } from './document.ts';

type Mapping = Record<string, unknown>;

/** A copy with these paths in place of its own. A database's password is left to the environment. */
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
    const parent = key
      .slice(0, -1)
      .reduce<Mapping | undefined>((at, name) => at?.[name] as Mapping | undefined, copy);
    const value = parent?.[key.at(-1)!];
    if (typeof value === 'string') parent![key.at(-1)!] = path;
    else if (value) (value as Mapping).file = path;
  }
  return copy;
}

/** With forward slashes, which work on every system. */
export function pathFrom(folder: string, path: string): string {
  return relative(folder, path).replaceAll(sep, '/') || '.';
}
