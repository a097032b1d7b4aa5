import { existsSync, mkdirSync } from 'node:fs';
import { attempt } from './environment-error.ts';

/** Creates a folder and any missing parents. A folder that already exists is left as it is. */
export function createFolder(folder: string): void {
  attempt(`create ${folder}`, () => mkdirSync(folder, { recursive: true }));
}

/** Returns the first of `pathOf(1)`, `pathOf(2)`, … at which nothing exists. */
export function unusedPath(pathOf: (number: number) => string): string {
  let number = 1;
  while (existsSync(pathOf(number))) number++;
  return pathOf(number);
}
