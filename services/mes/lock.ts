import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { attempt, EnvironmentError } from '../system/environment-error.ts';

/**
 * Locks a folder against other processes on this machine, and returns a function that unlocks it.
 * The lock of a process that has died is taken over at once.
 */
export function lockFolder(folder: string): () => void {
  const path = join(folder, 'lock');
  const owner = existsSync(path) ? Number(attempt(`read ${path}`, () => readFileSync(path))) : 0;
  // In a container, each start may have the same process id.
  if (owner > 0 && owner !== process.pid && isAlive(owner)) {
    throw new EnvironmentError(
      `${folder} is in use by process ${owner}. Give another --state, or if that is no twin, delete ${path}.`,
    );
  }
  attempt(`lock ${folder}`, () => {
    rmSync(path, { force: true });
    writeFileSync(path, String(process.pid), { flag: 'wx' });
  });
  return () => rmSync(path, { force: true });
}

function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // A killed process still answers as a zombie, until its parent has reaped it.
    const stat = `/proc/${pid}/stat`;
    return !existsSync(stat) || !/\) Z /.test(readFileSync(stat, 'latin1'));
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
