import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** The path of the first of these programs that is installed. Without one, the test is skipped. */
export function installed(context, programs, debianPackage, otherFolders = []) {
  const folders = [...process.env.PATH.split(delimiter), ...otherFolders];
  const paths = programs.flatMap((program) => folders.map((folder) => join(folder, program)));
  const path = paths.find(existsSync);
  if (path) return path;

  const advice = `${programs[0]} was not found. Install it: apt-get install ${debianPackage}`;
  if (process.env.CI) throw new Error(advice);
  console.warn(`Skipped: ${advice}`);
  return context.skip(advice);
}
