import { existsSync, mkdirSync } from 'node:fs';
import { attempt } from './environment-error.ts';

/** With all above it. One that is there is left as it is. */
export function createFolder(folder: string): void {
  attempt(`create ${folder}`, () => mkdirSync(folder, { recursive: true }));
}

/** The first that does not exist, counting from 1. */
export function unusedPath(pathOf: (number: number) => string): string {
  let number = 1;
  while (existsSync(pathOf(number))) number++;
  return pathOf(number);
}
