import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { skipIfQuick } from './quick.ts';

/** The path of the first of these programs that is installed. Without one, the test is skipped. */
export function installed(context, programs, debianPackage, otherFolders = []) {
  skipIfQuick();
  return findProgram(programs, otherFolders) ?? skipFor(context, programs[0], debianPackage);
}

export function findProgram(programs, otherFolders = []) {
  const folders = [...process.env.PATH.split(delimiter), ...otherFolders];
  const paths = programs.flatMap((program) => folders.map((folder) => join(folder, program)));
  return paths.find(existsSync);
}

export function skipFor(context, what, debianPackage) {
  const advice = `${what} was not found. Install it: apt-get install ${debianPackage}`;
  if (process.env.CI) throw new Error(advice);
  console.warn(`Skipped: ${advice}`);
  return context.skip(advice);
}
